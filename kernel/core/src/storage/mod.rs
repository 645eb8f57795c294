//! The disks.
