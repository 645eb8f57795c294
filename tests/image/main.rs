//! `ferrodos image`, run as a user runs it, with mtools, fsck.fat and sfdisk as the judges.

#[allow(dead_code, reason = "the QEMU tests use the rest")]
#[path = "../qemu/harness/disk.rs"]
mod disk;
#[path = "../run/signal.rs"]
mod signal;
#[path = "../qemu/harness/tools.rs"]
mod tools;

mod editing;
mod get;
mod new;
mod opening;
mod put;
mod random;
mod replacing;
mod reports;
mod signals;
mod user;
