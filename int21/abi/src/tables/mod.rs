//! DOS's tables, in MS-DOS's layouts.
//!
//! Programs read these and write some, so real-mode memory holds the only copy and the kernel
//! trusts nothing in it.

mod devices;
mod drives;
mod files;
mod process;
mod system;

const _: () = assert!(cfg!(target_endian = "little"), "the tables have the PC's byte order");

pub use devices::*;
pub use drives::*;
pub use files::*;
pub use process::*;
pub use system::*;
