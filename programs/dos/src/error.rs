//! An error as a program gets it, with any number, and MS-DOS's words for those of [`Code`].

use crate::text::Text;
use abi::error::Code;
use alloc::vec::Vec;
use vfs::DeviceError;

pub type Result<T> = core::result::Result<T, Error>;

/// An extended error code, as INT 21h function 59h gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(pub u16);

macro_rules! errors {
    ($($(#[$doc:meta])* $name:ident = $code:ident $message:literal;)*) => {
        impl Error {
            $($(#[$doc])* pub const $name: Error = Error(Code::$code as u16);)*
        }

        /// One line for each of `CODES`: far smaller than a table of strings.
        const MESSAGES: &str = concat!($($message, "\n"),*);
        const CODES: &[u8] = &[$(Code::$code as u8),*];
    };
}

errors! {
    INVALID_FUNCTION = InvalidFunction "Invalid function";
    FILE_NOT_FOUND = FileNotFound "File not found";
    PATH_NOT_FOUND = PathNotFound "Path not found";
    TOO_MANY_OPEN_FILES = TooManyOpenFiles "Too many open files";
    ACCESS_DENIED = AccessDenied "Access denied";
    INVALID_HANDLE = InvalidHandle "Invalid handle";
    ARENA_DESTROYED = ArenaDestroyed "Memory control blocks destroyed";
    NO_MEMORY = OutOfMemory "Insufficient memory";
    INVALID_BLOCK = InvalidBlock "Invalid memory block address";
    INVALID_ENVIRONMENT = BadEnvironment "Invalid Environment";
    INVALID_FORMAT = BadFormat "Invalid format";
    INVALID_ACCESS = InvalidAccess "Invalid function parameter";
    INVALID_DATA = InvalidData "Invalid data";
    INVALID_DRIVE = InvalidDrive "Invalid drive specification";
    CURRENT_DIRECTORY = CurrentDirectory "Attempt to remove current directory";
    NOT_SAME_DEVICE = NotSameDevice "Not same device";
    NO_MORE_FILES = NoMoreFiles "No more files";
    WRITE_PROTECTED = WriteProtected "Write protect error";
    INVALID_UNIT = UnknownUnit "Invalid unit";
    NOT_READY = NotReady "Not ready";
    INVALID_REQUEST = UnknownCommand "Invalid device request";
    DATA_ERROR = DataError "Data error";
    INVALID_REQUEST_PARAMETERS = BadRequest "Invalid device request parameters";
    SEEK_ERROR = SeekError "Seek error";
    INVALID_MEDIA = UnknownMedia "Invalid media type";
    SECTOR_NOT_FOUND = SectorNotFound "Sector not found";
    OUT_OF_PAPER = OutOfPaper "Printer out of paper error";
    WRITE_FAULT = WriteFault "Write fault error";
    READ_FAULT = ReadFault "Read fault error";
    GENERAL_FAILURE = GeneralFailure "General failure";
    SHARING_VIOLATION = SharingViolation "Sharing violation";
    LOCK_VIOLATION = LockViolation "Lock violation";
    INVALID_DISK_CHANGE = WrongDisk "Invalid disk change";
    DISK_FULL = DiskFull "Insufficient disk space";
    FILE_EXISTS = FileExists "File exists";
    CANNOT_MAKE = CannotMake "Cannot make directory entry";
    CRITICAL_FAILURE = Failed "Fail on INT 24";
    INVALID_PARAMETER = InvalidParameter "Invalid parameter";
    /// Ctrl-C ended the call. Only a program that catches Ctrl-C sees this.
    INTERRUPTED = Interrupted "Interrupted";
    INVALID_NAME = InvalidName "Invalid file name";
    NAME_TOO_LONG = NameTooLong "Path too long";
}

impl Error {
    pub fn message(self) -> Option<&'static [u8]> {
        let index = CODES.iter().position(|&code| u16::from(code) == self.0)?;
        MESSAGES.as_bytes().split(|&byte| byte == b'\n').nth(index)
    }
}

impl Text for Error {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        match self.message() {
            Some(message) => message.append_to(bytes),
            None => ("Extended Error ", self.0).append_to(bytes),
        }
    }
}

/// DOS's code for each way in which a device fails.
const DEVICE_ERRORS: [(DeviceError, Error); 6] = [
    (DeviceError::WriteProtected, Error::WRITE_PROTECTED),
    (DeviceError::NotReady, Error::NOT_READY),
    (DeviceError::MediaChanged, Error::INVALID_DISK_CHANGE),
    (DeviceError::BadData, Error::DATA_ERROR),
    (DeviceError::Seek, Error::SEEK_ERROR),
    (DeviceError::SectorNotFound, Error::SECTOR_NOT_FOUND),
];

impl Error {
    pub fn of_device(error: DeviceError) -> Self {
        DEVICE_ERRORS
            .iter()
            .find(|pair| pair.0 == error)
            .map_or(Self::GENERAL_FAILURE, |pair| pair.1)
    }

    /// What this says of a device whose sectors were asked for.
    pub fn for_device(self) -> DeviceError {
        DEVICE_ERRORS.iter().find(|pair| pair.1 == self).map_or(DeviceError::Failed, |pair| pair.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_without_words_shows_its_number() {
        assert_eq!(Error::DISK_FULL.to_bytes(), b"Insufficient disk space");
        assert_eq!(Error(200).to_bytes(), b"Extended Error 200");
    }
}
