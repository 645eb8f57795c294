//! `ferrodos image`, run as a user runs it, with mtools, fsck.fat and sfdisk as the judges.

#[allow(dead_code, reason = "the QEMU tests use the rest")]
#[path = "../qemu/harness/disk.rs"]
mod disk;
#[path = "../qemu/harness/tools.rs"]
mod tools;

mod editing;
mod get;
mod new;
mod opening;
mod put;
mod reports;
mod user;
