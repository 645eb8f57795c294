//! The proofs of the FAT volume, on disks in memory.

mod changes;
mod damage;
mod device_errors;
mod layout;
mod media;
mod model;
mod names;
mod ordinary;
mod power_cut;
mod requests;
mod scale;
mod support;
