//! Why a call did not finish.

use crate::drives::Letter;
use abi::{FarPtr, arena};
use vfs::{Area, DeviceError};

pub use abi::error::{Code, Locus};

pub type Result<T> = core::result::Result<T, Stop>;

/// A handler that stops has changed nothing, or has noted how far it got in its call's progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Error(Code),
    /// There is no input yet.
    Wait,
    /// The user pressed Ctrl-C.
    Break,
    Critical(Critical),
}

pub fn device_code(error: DeviceError, writing: bool) -> Code {
    match error {
        DeviceError::WriteProtected => Code::WriteProtected,
        DeviceError::NotReady => Code::NotReady,
        DeviceError::MediaChanged => Code::WrongDisk,
        DeviceError::BadData => Code::DataError,
        DeviceError::Seek => Code::SeekError,
        DeviceError::SectorNotFound => Code::SectorNotFound,
        DeviceError::Failed if writing => Code::WriteFault,
        DeviceError::Failed => Code::ReadFault,
    }
}

pub fn device_error(code: Code) -> DeviceError {
    match code {
        Code::WriteProtected => DeviceError::WriteProtected,
        Code::NotReady => DeviceError::NotReady,
        Code::WrongDisk => DeviceError::MediaChanged,
        Code::DataError => DeviceError::BadData,
        Code::SeekError => DeviceError::Seek,
        Code::SectorNotFound => DeviceError::SectorNotFound,
        _ => DeviceError::Failed,
    }
}

/// A failure that INT 24h gets to hear of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Critical {
    pub code: Code,
    pub writing: bool,
    pub culprit: Culprit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Culprit {
    Disk(Letter, Area),
    /// The header of a character device.
    Device(FarPtr),
}

impl Stop {
    pub fn from_file_system(error: vfs::Error, drive: Letter) -> Self {
        use vfs::Error::*;
        let critical = |code, writing, area| {
            Self::Critical(Critical { code, writing, culprit: Culprit::Disk(drive, area) })
        };
        Self::Error(match error {
            NotFound => Code::FileNotFound,
            InvalidName | NotDirectory => Code::PathNotFound,
            AlreadyExists | IsDirectory | NotEmpty | IntoItself | TooLarge | Denied => {
                Code::AccessDenied
            }
            InUse => Code::SharingViolation,
            Locked => Code::LockViolation,
            DirectoryFull => Code::CannotMake,
            DiskFull => Code::DiskFull,
            OutOfMemory => Code::OutOfMemory,
            Damaged(_) => Code::InvalidData,
            WrongDisk => return critical(Code::WrongDisk, false, Area::Fat),
            Invalid(_) => return critical(Code::UnknownMedia, false, Area::Boot),
            Device(fault) => {
                let code = device_code(fault.error, fault.writing);
                return critical(code, fault.writing, fault.area);
            }
        })
    }

    /// The code for a caller that hears of no critical error.
    pub fn code(self) -> Code {
        match self {
            Self::Error(code) | Self::Critical(Critical { code, .. }) => code,
            Self::Wait | Self::Break => Code::NotReady,
        }
    }
}

impl From<Code> for Stop {
    fn from(code: Code) -> Self {
        Self::Error(code)
    }
}

impl From<arena::Error> for Stop {
    fn from(error: arena::Error) -> Self {
        Self::Error(match error {
            arena::Error::Destroyed => Code::ArenaDestroyed,
            arena::Error::TooSmall(_) => Code::OutOfMemory,
            arena::Error::NotABlock => Code::InvalidBlock,
        })
    }
}

/// Fails with `code` unless the condition holds.
pub fn require(condition: bool, code: Code) -> Result<()> {
    if condition { Ok(()) } else { Err(code.into()) }
}

pub trait ResultExt<T> {
    /// Reports one error as another.
    fn replacing(self, code: Code, with: Code) -> Result<T>;

    /// Takes one error for "there is none".
    fn unless(self, code: Code) -> Result<Option<T>>;
}

impl<T> ResultExt<T> for Result<T> {
    fn replacing(self, code: Code, with: Code) -> Result<T> {
        self.map_err(|stop| if stop == code.into() { with.into() } else { stop })
    }

    fn unless(self, code: Code) -> Result<Option<T>> {
        if self.as_ref().err() == Some(&code.into()) { Ok(None) } else { self.map(Some) }
    }
}
