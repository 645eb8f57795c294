//! The disks.

mod pc;

pub use pc::Pc;
