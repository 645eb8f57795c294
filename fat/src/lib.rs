//! FAT12, FAT16 and FAT32 over a [`vfs::BlockDevice`].

#![no_std]
#![forbid(unsafe_code)]
