//! Why a call did not finish.

use crate::drives::Letter;
use abi::{FarPtr, arena};
use vfs::{Area, DeviceError};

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

/// Declares each code with its text and with what 59h says of it: class, action and locus.
macro_rules! codes {
    ($($name:ident = $number:literal, $text:literal, $advice:expr;)*) => {
        /// MS-DOS's error codes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $($name = $number,)*
        }

        impl Code {
            pub fn from_number(number: u16) -> Option<Self> {
                match number {
                    $($number => Some(Self::$name),)*
                    _ => None,
                }
            }

            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }

            pub(crate) fn advice(self) -> (Class, Action, Locus) {
                use {Action::*, Class::*, Locus::*};
                match self {
                    $(Self::$name => $advice,)*
                }
            }
        }
    };
}

pub enum Class {
    Exhausted = 1,
    Temporary = 2,
    Forbidden = 3,
    Internal = 4,
    Hardware = 5,
    Program = 7,
    Missing = 8,
    Format = 9,
    Locked = 10,
    Media = 11,
    Exists = 12,
    Other = 13,
}

pub enum Action {
    Retry = 1,
    RetryLater = 2,
    AskUser = 3,
    Abort = 4,
    Panic = 5,
    Intervene = 7,
}

pub enum Locus {
    Unknown = 1,
    Disk = 2,
    Serial = 4,
    Memory = 5,
}

codes! {
    InvalidFunction = 0x01, "invalid function", (Program, Abort, Unknown);
    FileNotFound = 0x02, "file not found", (Missing, AskUser, Disk);
    PathNotFound = 0x03, "path not found", (Missing, AskUser, Disk);
    TooManyOpenFiles = 0x04, "too many open files", (Exhausted, Abort, Unknown);
    AccessDenied = 0x05, "access denied", (Forbidden, AskUser, Disk);
    InvalidHandle = 0x06, "invalid handle", (Program, Abort, Unknown);
    ArenaDestroyed = 0x07, "memory control blocks destroyed", (Program, Panic, Memory);
    OutOfMemory = 0x08, "insufficient memory", (Exhausted, Abort, Memory);
    InvalidBlock = 0x09, "invalid memory block", (Program, Abort, Memory);
    BadEnvironment = 0x0A, "invalid environment", (Program, Abort, Memory);
    BadFormat = 0x0B, "invalid format", (Format, AskUser, Unknown);
    InvalidAccess = 0x0C, "invalid access mode", (Program, Abort, Unknown);
    InvalidData = 0x0D, "invalid data", (Format, Abort, Unknown);
    InvalidDrive = 0x0F, "invalid drive", (Missing, AskUser, Disk);
    CurrentDirectory = 0x10, "it is the current directory", (Forbidden, AskUser, Disk);
    NotSameDevice = 0x11, "not the same drive", (Other, AskUser, Disk);
    NoMoreFiles = 0x12, "no more files", (Missing, AskUser, Disk);
    WriteProtected = 0x13, "write-protected", (Media, Intervene, Disk);
    UnknownUnit = 0x14, "unknown unit", (Internal, Panic, Unknown);
    NotReady = 0x15, "not ready", (Hardware, Intervene, Disk);
    UnknownCommand = 0x16, "unknown command", (Internal, Panic, Unknown);
    DataError = 0x17, "data error", (Media, Abort, Disk);
    BadRequest = 0x18, "bad request length", (Internal, Panic, Unknown);
    SeekError = 0x19, "seek error", (Hardware, Retry, Disk);
    UnknownMedia = 0x1A, "invalid media type", (Media, Intervene, Disk);
    SectorNotFound = 0x1B, "sector not found", (Media, Abort, Disk);
    OutOfPaper = 0x1C, "out of paper", (Temporary, Intervene, Serial);
    WriteFault = 0x1D, "write fault", (Hardware, Abort, Disk);
    ReadFault = 0x1E, "read fault", (Hardware, Abort, Disk);
    GeneralFailure = 0x1F, "general failure", (Other, Abort, Disk);
    SharingViolation = 0x20, "sharing violation", (Locked, RetryLater, Disk);
    LockViolation = 0x21, "lock violation", (Locked, RetryLater, Disk);
    WrongDisk = 0x22, "invalid disk change", (Media, Intervene, Disk);
    TooManyLocks = 0x24, "too many locks", (Exhausted, Abort, Memory);
    DiskFull = 0x27, "disk full", (Exhausted, Abort, Unknown);
    FileExists = 0x50, "file exists", (Exists, AskUser, Disk);
    CannotMake = 0x52, "cannot make the directory entry", (Exhausted, Abort, Disk);
    Failed = 0x53, "fail on INT 24h", (Other, Abort, Unknown);
    InvalidParameter = 0x57, "invalid parameter", (Format, AskUser, Unknown);
}

impl Code {
    /// What a function puts in AX. The old calls keep to the codes that DOS 2 had for them, and
    /// leave the exact one to 59h.
    pub(crate) fn in_ax_of(self, function: u8) -> Self {
        use Code::*;
        match (function, self) {
            (0x3B, _) => PathNotFound,
            (0x47, _) => InvalidDrive,
            (0x4E, FileNotFound | PathNotFound) | (0x44 | 0x5C | 0x69 | 0x73, _) => self,
            (0x4E | 0x4F, _) => NoMoreFiles,
            (_, SharingViolation | LockViolation | InvalidData | DiskFull | CannotMake) => {
                AccessDenied
            }
            _ => self,
        }
    }

    /// Where two general errors happened depends on the call, which is in `ax`.
    pub(crate) fn locus_in(self, ax: u16) -> Locus {
        match (self, ax) {
            (Self::AccessDenied, 0x3F00..=0x40FF) => Locus::Unknown,
            (Self::InvalidFunction, 0x4402 | 0x4403 | 0x440C) => Locus::Serial,
            (Self::InvalidFunction, 0x4404 | 0x4405 | 0x440D) => Locus::Disk,
            (Self::InvalidFunction, 0x5800..=0x58FF) => Locus::Memory,
            _ => self.advice().2,
        }
    }

    /// From the low byte of a driver's status, or of DI for INT 24h.
    pub(crate) fn from_driver(number: u8) -> Self {
        let code = Self::from_number(Self::WriteProtected as u16 + u16::from(number));
        code.filter(|_| number <= 0x0F).unwrap_or(Self::GeneralFailure)
    }

    pub(crate) fn for_driver(self) -> u8 {
        (self as u8).wrapping_sub(Self::WriteProtected as u8)
    }

    pub(crate) fn from_device(error: DeviceError, writing: bool) -> Self {
        match error {
            DeviceError::WriteProtected => Self::WriteProtected,
            DeviceError::NotReady => Self::NotReady,
            DeviceError::MediaChanged => Self::WrongDisk,
            DeviceError::BadData => Self::DataError,
            DeviceError::Seek => Self::SeekError,
            DeviceError::SectorNotFound => Self::SectorNotFound,
            DeviceError::Failed if writing => Self::WriteFault,
            DeviceError::Failed => Self::ReadFault,
        }
    }

    pub(crate) fn to_device(self) -> DeviceError {
        match self {
            Self::WriteProtected => DeviceError::WriteProtected,
            Self::NotReady => DeviceError::NotReady,
            Self::WrongDisk => DeviceError::MediaChanged,
            Self::DataError => DeviceError::BadData,
            Self::SeekError => DeviceError::Seek,
            Self::SectorNotFound => DeviceError::SectorNotFound,
            _ => DeviceError::Failed,
        }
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
            DirectoryFull => Code::CannotMake,
            DiskFull => Code::DiskFull,
            OutOfMemory => Code::OutOfMemory,
            Damaged(_) => Code::InvalidData,
            WrongDisk => return critical(Code::WrongDisk, false, Area::Fat),
            Invalid(_) => return critical(Code::UnknownMedia, false, Area::Boot),
            Device(fault) => {
                let code = Code::from_device(fault.error, fault.writing);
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
