//! What the five programs do alike: help, complaints and exit codes.

use alloc::vec::Vec;
use boot_install::Error as InstallError;
use dos::arguments::Arguments;
use dos::text::Text;
use dos::{Dos, Drive, Error, Output};
use vfs::DeviceError;

/// Why a program stops, in words for its user.
#[derive(Debug, PartialEq, Eq)]
pub struct Complaint(pub Vec<u8>);

pub type Result<T> = core::result::Result<T, Complaint>;

pub fn complaint(text: impl Text) -> Complaint {
    Complaint(text.to_bytes())
}

pub fn say(dos: &impl Dos, text: impl Text) {
    say_any(dos, &text);
}

/// One copy of this serves every type of text, which keeps the programs small.
#[inline(never)]
fn say_any(dos: &impl Dos, text: &dyn Text) {
    Output::stdout(dos).line(text);
}

/// Answers `/?`, or runs the program. Its complaint goes to standard error, with this exit code.
pub fn run(
    dos: &impl Dos,
    help: &str,
    failure_code: u8,
    program: impl FnOnce(Arguments) -> Result<u8>,
) -> u8 {
    let mut arguments = Arguments::parse(&dos.command_tail());
    if arguments.flag("?") {
        say(dos, help);
        return 0;
    }
    program(arguments).unwrap_or_else(|Complaint(text)| {
        Output::stderr(dos).line(text);
        failure_code
    })
}

/// The drive that a word such as `C:` names.
pub fn parse_drive(word: &[u8]) -> Result<Drive> {
    let drive = dos::path::drive(word).filter(|_| matches!(word[2..], [] | [b'\\']));
    drive.ok_or_else(|| complaint(("Invalid parameter - ", word)))
}

/// Refuses a drive that does not exist or has no sectors, such as a folder of the host.
pub fn require_local(dos: &impl Dos, drive: Drive, program: &str) -> Result<()> {
    const REMOTE_OR_SUBSTITUTED: u16 = 0x9000;
    let mut regs = dos::Regs { ebx: drive.number().into(), ..dos::Regs::with_ax(0x4409) };
    dos.int21(&mut regs)?;
    if regs.dx() & REMOTE_OR_SUBSTITUTED != 0 {
        return Err(complaint(("Cannot ", program, " a network drive")));
    }
    Ok(())
}

/// DOS's code for each way in which a device fails.
pub const DEVICE_ERRORS: [(DeviceError, Error); 6] = [
    (DeviceError::WriteProtected, Error::WRITE_PROTECTED),
    (DeviceError::NotReady, Error::NOT_READY),
    (DeviceError::MediaChanged, Error::INVALID_DISK_CHANGE),
    (DeviceError::BadData, Error::DATA_ERROR),
    (DeviceError::Seek, Error::SEEK_ERROR),
    (DeviceError::SectorNotFound, Error::SECTOR_NOT_FOUND),
];

impl From<Error> for Complaint {
    fn from(error: Error) -> Self {
        complaint(error)
    }
}

impl From<DeviceError> for Complaint {
    fn from(error: DeviceError) -> Self {
        let known = DEVICE_ERRORS.iter().find(|pair| pair.0 == error);
        known.map_or(Error::GENERAL_FAILURE, |pair| pair.1).into()
    }
}

impl From<vfs::Error> for Complaint {
    fn from(error: vfs::Error) -> Self {
        match error {
            vfs::Error::Device(fault) => fault.error.into(),
            _ => Error::INVALID_MEDIA.into(),
        }
    }
}

impl From<InstallError> for Complaint {
    fn from(error: InstallError) -> Self {
        match error {
            InstallError::Device(error) => error.into(),
            _ => complaint("Unable to write BOOT"),
        }
    }
}
