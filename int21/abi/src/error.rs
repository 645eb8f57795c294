//! DOS's error codes, for the kernel and for programs.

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

            pub fn advice(self) -> (Class, Action, Locus) {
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
    Interrupted = 0x5F, "interrupted", (Other, Abort, Unknown);
    InvalidName = 0x7B, "invalid name", (Format, AskUser, Disk);
    NameTooLong = 0xCE, "name too long", (Format, AskUser, Disk);
}

impl Code {
    /// From the low byte of a driver's status, or of DI for INT 24h.
    pub fn from_driver(number: u8) -> Self {
        let code = Self::from_number(Self::WriteProtected as u16 + u16::from(number));
        code.filter(|_| number <= 0x0F).unwrap_or(Self::GeneralFailure)
    }

    pub fn for_driver(self) -> u8 {
        (self as u8).wrapping_sub(Self::WriteProtected as u8)
    }
}
