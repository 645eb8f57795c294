//! Why a file-system call failed.

use crate::DeviceError;
use core::fmt;

/// A failure for which DOS has no better word.
pub const BROKEN: Error =
    Error::Device(Fault { error: DeviceError::Failed, area: Area::Data, writing: false });

pub type Result<T> = core::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    NotFound,
    AlreadyExists,
    InvalidName,
    IsDirectory,
    NotDirectory,
    NotEmpty,
    /// A directory cannot move to a place inside itself.
    IntoItself,
    DirectoryFull,
    DiskFull,
    /// A file holds at most 4 GiB - 1 bytes.
    TooLarge,
    /// The host refuses, or the volume was given read-only.
    Denied,
    /// Another machine has the file open, in a mode that forbids this.
    InUse,
    /// Another machine has locked these bytes.
    Locked,
    /// The file was opened on a disk that is no longer in the drive.
    WrongDisk,
    /// The heap is too small for the job.
    OutOfMemory,
    /// The device holds no usable volume.
    Invalid(Invalid),
    Damaged(Damage),
    Device(Fault),
}

/// What is wrong with a boot sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invalid {
    SectorSize,
    ClusterSize,
    ReservedSectors,
    FatCount,
    FatSize,
    RootDirectory,
    /// The reserved sectors, FATs and root directory leave no room for data.
    Regions,
    LargerThanDevice,
    /// A FAT32 version other than 0.0.
    Version,
}

/// What is wrong with a chain of clusters, or with the whole volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    Loop,
    /// It leads to a free, bad or reserved cluster.
    ReservedCluster,
    ClusterOutOfRange,
    ShorterThanFile,
    /// The checker's verdict on a volume that it will not repair.
    Layout(Doubt),
}

/// What speaks against the layout in a boot sector that is valid in itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Backup,
    Fats,
    Size,
    ClusterSize,
    Root,
    Directories,
}

/// A failed transfer, with what INT 24h wants to know of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub error: DeviceError,
    pub area: Area,
    pub writing: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    Boot = 0,
    Fat = 1,
    Directory = 2,
    Data = 3,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotFound => "no such file or directory",
            Self::AlreadyExists => "that name is taken",
            Self::InvalidName => "not a valid file name",
            Self::IsDirectory => "is a directory",
            Self::NotDirectory => "is not a directory",
            Self::NotEmpty => "the directory is not empty",
            Self::IntoItself => "a directory cannot move into itself",
            Self::DirectoryFull => "the directory is full",
            Self::DiskFull => "the disk is full",
            Self::TooLarge => "a file must be smaller than 4 GiB",
            Self::Denied => "access denied",
            Self::InUse => "another program has the file open",
            Self::Locked => "another program has locked that part of the file",
            Self::WrongDisk => "the disk was changed",
            Self::OutOfMemory => "there is not enough memory",
            Self::Invalid(invalid) => return write!(f, "not a FAT volume: {invalid}"),
            Self::Damaged(damage) => return write!(f, "the volume is damaged: {damage}"),
            Self::Device(fault) => return fault.error.fmt(f),
        })
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SectorSize => "its sector size is not 512, 1024, 2048 or 4096",
            Self::ClusterSize => "its cluster size is not a power of two",
            Self::ReservedSectors => "it has no reserved sector",
            Self::FatCount => "its number of FATs is impossible",
            Self::FatSize => "its FAT is too small for its clusters",
            Self::RootDirectory => "it has no valid root directory",
            Self::Regions => "its regions leave no room for data",
            Self::LargerThanDevice => "it is larger than the disk that holds it",
            Self::Version => "its FAT32 version is unknown",
        })
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Loop => "a cluster chain loops",
            Self::ReservedCluster => "a cluster chain leads to a free or reserved cluster",
            Self::ClusterOutOfRange => "a cluster chain leaves the volume",
            Self::ShorterThanFile => "a cluster chain is shorter than its file",
            Self::Layout(doubt) => return write!(f, "its layout is in doubt: {doubt}"),
        })
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Backup => "the boot sector and its backup disagree",
            Self::Fats => "the FATs are not where the boot sector says",
            Self::Size => "the FAT is for another number of clusters than the boot sector gives",
            Self::ClusterSize => "the files have another cluster size than the boot sector gives",
            Self::Root => "the root directory does not start or end where the boot sector says",
            Self::Directories => "the directories are not where the boot sector says",
        })
    }
}

impl core::error::Error for Error {}
