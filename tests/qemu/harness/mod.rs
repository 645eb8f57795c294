//! Builds disks, boots them in QEMU and inspects what is left.
//!
//! ```text
//! let (a, c) = (Disk::system(), Disk::hard(Fat16));
//! a.asm("HELLO.COM", include_str!("hello.asm"));
//! let pc = PcSetup::boot(&a).ide(&c).run(&["HELLO > C:\\OUT.TXT", "ECHO done"]);
//! assert_eq!(c.text("OUT.TXT"), "Hello\r\n");
//! assert!(pc.screen().contains("done"));
//! c.assert_clean();
//! ```
//!
//! [`PcSetup::start`] gives a machine to type at instead. The disks are made and judged by mkfs.fat,
//! sfdisk, mtools and fsck.fat. A test that fails while it holds a [`Machine`] prints the screen,
//! the serial output and the debug port's.

mod disk;
mod keys;
mod machine;
mod setup;
mod tools;

pub use disk::Disk;
pub use machine::{Ending, Machine};
pub use setup::PcSetup;
pub use tools::{assemble, compile_c, ferrodos};
pub use vfs::FatType::{self, Fat12, Fat16, Fat32};
