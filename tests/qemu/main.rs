//! Scenarios that boot Ferrodos in QEMU, then inspect its output and its disks.

pub mod harness;

mod boot;
mod devices;
mod disk_tools;
mod images;
mod programs;
mod shell;
mod storage;
