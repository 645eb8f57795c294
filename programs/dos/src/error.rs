//! DOS's error codes, and MS-DOS's words for them.

use crate::text::Text;
use alloc::vec::Vec;

pub type Result<T> = core::result::Result<T, Error>;

/// An extended error code, as INT 21h function 59h gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(pub u16);

macro_rules! errors {
    ($($(#[$doc:meta])* $name:ident = $code:literal $message:literal;)*) => {
        impl Error {
            $($(#[$doc])* pub const $name: Error = Error($code);)*
        }

        /// One line for each of `CODES`: far smaller than a table of strings.
        const MESSAGES: &str = concat!($($message, "\n"),*);
        const CODES: &[u8] = &[$($code),*];
    };
}

errors! {
    INVALID_FUNCTION = 0x01 "Invalid function";
    FILE_NOT_FOUND = 0x02 "File not found";
    PATH_NOT_FOUND = 0x03 "Path not found";
    TOO_MANY_OPEN_FILES = 0x04 "Too many open files";
    ACCESS_DENIED = 0x05 "Access denied";
    INVALID_HANDLE = 0x06 "Invalid handle";
    ARENA_DESTROYED = 0x07 "Memory control blocks destroyed";
    NO_MEMORY = 0x08 "Insufficient memory";
    INVALID_BLOCK = 0x09 "Invalid memory block address";
    INVALID_ENVIRONMENT = 0x0A "Invalid Environment";
    INVALID_FORMAT = 0x0B "Invalid format";
    INVALID_ACCESS = 0x0C "Invalid function parameter";
    INVALID_DATA = 0x0D "Invalid data";
    INVALID_DRIVE = 0x0F "Invalid drive specification";
    CURRENT_DIRECTORY = 0x10 "Attempt to remove current directory";
    NOT_SAME_DEVICE = 0x11 "Not same device";
    NO_MORE_FILES = 0x12 "No more files";
    WRITE_PROTECTED = 0x13 "Write protect error";
    INVALID_UNIT = 0x14 "Invalid unit";
    NOT_READY = 0x15 "Not ready";
    INVALID_REQUEST = 0x16 "Invalid device request";
    DATA_ERROR = 0x17 "Data error";
    INVALID_REQUEST_PARAMETERS = 0x18 "Invalid device request parameters";
    SEEK_ERROR = 0x19 "Seek error";
    INVALID_MEDIA = 0x1A "Invalid media type";
    SECTOR_NOT_FOUND = 0x1B "Sector not found";
    OUT_OF_PAPER = 0x1C "Printer out of paper error";
    WRITE_FAULT = 0x1D "Write fault error";
    READ_FAULT = 0x1E "Read fault error";
    GENERAL_FAILURE = 0x1F "General failure";
    SHARING_VIOLATION = 0x20 "Sharing violation";
    LOCK_VIOLATION = 0x21 "Lock violation";
    INVALID_DISK_CHANGE = 0x22 "Invalid disk change";
    DISK_FULL = 0x27 "Insufficient disk space";
    FILE_EXISTS = 0x50 "File exists";
    CANNOT_MAKE = 0x52 "Cannot make directory entry";
    CRITICAL_FAILURE = 0x53 "Fail on INT 24";
    INVALID_PARAMETER = 0x57 "Invalid parameter";
    /// Ctrl-C ended the call. Only a program that catches Ctrl-C sees this.
    INTERRUPTED = 0x5F "Interrupted";
    INVALID_NAME = 0x7B "Invalid file name";
    NAME_TOO_LONG = 0xCE "Path too long";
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_without_words_shows_its_number() {
        assert_eq!(Error::DISK_FULL.to_bytes(), b"Insufficient disk space");
        assert_eq!(Error(200).to_bytes(), b"Extended Error 200");
    }
}
