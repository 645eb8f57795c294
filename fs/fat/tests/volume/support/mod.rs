//! What the tests share: disks to start from, a volume driven by paths, and outside judges.

pub mod driver;
pub mod heap;
pub mod images;
pub mod judges;
pub mod reference;
pub mod snapshot;

pub use driver::{Driver, Op, SMALL_CACHE, pattern};
pub use images::Shape;
