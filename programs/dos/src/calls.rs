//! The calls, one trait for each family. [`Dos`] is all of them.
//!
//! Every path may hold long names. On a DOS without them, the classic calls answer instead.
//! The calls that only Ferrodos has fail with `INVALID_FUNCTION` elsewhere.

use crate::{
    Attributes, Clock, CodePage, Country, Date, DeviceInfo, Drive, Entry, Error, Exit, FarPtr,
    Handle, Key, Memory, Open, Regs, Result, Seek, Segment, Space, Spelling, Timestamp, Version,
};
use abi::extension::{Identity, Namesake};
use alloc::vec::Vec;

pub trait Dos: Files + Directories + Console + Process + System + Machine {}

impl<D: Files + Directories + Console + Process + System + Machine> Dos for D {}

/// Calls on handles. [`crate::File`] wraps them and closes by itself.
pub trait Files {
    fn open(&self, path: &[u8], mode: Open) -> Result<Handle>;
    fn close(&self, handle: Handle) -> Result<()>;
    /// Fills the buffer, unless the file ends or a device has no more for now.
    fn read(&self, handle: Handle, buffer: &mut [u8]) -> Result<usize>;
    /// Writes less than all when the disk is full, or a device meets Ctrl-Z. No data does nothing.
    fn write(&self, handle: Handle, data: &[u8]) -> Result<usize>;
    /// Ends the file at its current position.
    fn truncate(&self, handle: Handle) -> Result<()>;
    fn seek(&self, handle: Handle, to: Seek) -> Result<u32>;
    fn commit(&self, handle: Handle) -> Result<()>;
    fn duplicate(&self, handle: Handle) -> Result<Handle>;
    /// Closes `handle` and makes it a duplicate of `to`.
    fn redirect(&self, handle: Handle, to: Handle) -> Result<()>;
    fn modified(&self, handle: Handle) -> Result<Timestamp>;
    fn set_modified(&self, handle: Handle, when: Timestamp) -> Result<()>;
    fn device_info(&self, handle: Handle) -> Result<DeviceInfo>;
    /// Makes a device pass all bytes as they are, or stop doing so.
    fn set_raw(&self, handle: Handle, raw: bool) -> Result<()>;

    /// Opens a file without a name, for new contents of the one at `path`. See [`crate::replace_file`].
    fn open_successor(&self, _path: &[u8]) -> Result<Handle> {
        Err(Error::INVALID_FUNCTION)
    }

    /// Gives the file at `path` its successor's contents and time.
    fn succeed(&self, _successor: Handle, _path: &[u8]) -> Result<()> {
        Err(Error::INVALID_FUNCTION)
    }

    fn is_device(&self, handle: Handle) -> bool {
        self.device_info(handle).is_ok_and(|info| info.contains(DeviceInfo::DEVICE))
    }
}

/// Calls on names and drives.
pub trait Directories {
    /// All that fits the pattern, in the directory's order, `.` and `..` included. Hidden and
    /// system files and directories appear only if `include` has their attributes. No match is
    /// an empty list; no such directory is an error.
    fn find(&self, pattern: &[u8], include: Attributes) -> Result<Vec<Entry>>;
    /// Deletes one file.
    fn remove(&self, path: &[u8]) -> Result<()>;
    fn rename(&self, from: &[u8], to: &[u8]) -> Result<()>;
    fn attributes(&self, path: &[u8]) -> Result<Attributes>;
    fn set_attributes(&self, path: &[u8], attributes: Attributes) -> Result<()>;
    fn make_dir(&self, path: &[u8]) -> Result<()>;
    fn remove_dir(&self, path: &[u8]) -> Result<()>;
    fn change_dir(&self, path: &[u8]) -> Result<()>;
    /// With its drive, and in long names: `C:\My Files`.
    fn current_dir(&self, drive: Drive) -> Result<Vec<u8>>;
    /// The full path, without `.` and `..`.
    fn true_name(&self, path: &[u8], spelling: Spelling) -> Result<Vec<u8>>;
    fn current_drive(&self) -> Drive;
    fn set_drive(&self, drive: Drive) -> Result<()>;
    /// Touches no disk. `INVALID_DRIVE` says that there is no such drive.
    fn is_removable(&self, drive: Drive) -> Result<bool>;
    fn space(&self, drive: Drive) -> Result<Space>;
    /// Without padding or a dot.
    fn label(&self, drive: Drive) -> Result<Option<Vec<u8>>>;
    fn serial_number(&self, drive: Drive) -> Result<u32>;
    /// Writes out all that DOS holds back.
    fn flush_disks(&self);

    /// Works on the name that the pattern at the end of `target` makes of the real name of `source`,
    /// and gives its short form. See [`crate::copies::Target`].
    fn namesake(
        &self,
        _source: &[u8],
        _target: &[u8],
        _action: Namesake,
        _is_exact: bool,
    ) -> Result<Vec<u8>> {
        Err(Error::INVALID_FUNCTION)
    }

    fn identify(&self, _path: &[u8]) -> Result<Identity> {
        Err(Error::INVALID_FUNCTION)
    }

    /// See [`crate::copies::purge`].
    fn purge(&self, _path: &[u8]) -> Result<()> {
        Err(Error::INVALID_FUNCTION)
    }

    /// Moves a file to the name and the place of another, in one step.
    fn rename_over(&self, _from: &[u8], _to: &[u8]) -> Result<()> {
        Err(Error::INVALID_FUNCTION)
    }

    fn exists(&self, path: &[u8]) -> bool {
        self.attributes(path).is_ok() || self.is_dir(path)
    }

    /// Also true of a root, of `C:` and of a path that ends with a backslash.
    fn is_dir(&self, path: &[u8]) -> bool {
        let Ok(full) = self.true_name(crate::path::trim_separator(path), Spelling::AsGiven) else {
            return false;
        };
        crate::path::is_root(&full)
            || self.attributes(&full).is_ok_and(|found| found.contains(Attributes::DIRECTORY))
    }
}

/// Keys from standard input. [`crate::prompt`] also copes with its end.
pub trait Console {
    /// Waits for a key and does not echo it. Ctrl-C interrupts.
    fn read_key(&self) -> Result<Key>;
    /// The same, but Ctrl-C is a key like any other.
    fn read_raw_key(&self) -> Key;
    /// Ctrl-C interrupts.
    fn key_ready(&self) -> Result<bool>;
    /// Lets the machine rest until the next interrupt.
    fn idle(&self);
    /// Columns and rows.
    fn screen_size(&self) -> (usize, usize);
}

pub trait Process {
    fn psp(&self) -> Segment;
    /// What followed the program's name, with its leading blank and without the carriage return.
    fn command_tail(&self) -> Vec<u8>;
    /// The `NAME=value` strings, each ended by a zero. See [`crate::environment`].
    fn environment(&self) -> Vec<u8>;
    /// The full name of this program's file.
    fn program_path(&self) -> Vec<u8>;
    /// Runs a program to its end, with a copy of `environment`, or else of this program's.
    /// A tail holds at most 126 bytes; a longer one is `INVALID_PARAMETER`.
    fn exec(&self, program: &[u8], tail: &[u8], environment: Option<Segment>) -> Result<Exit>;
    /// Takes conventional memory, by DOS's current strategy.
    fn allocate(&self, paragraphs: u16) -> Result<Segment>;
    fn free(&self, block: Segment) -> Result<()>;
    /// From now on Ctrl-C does not end this program, but fails its call with `INTERRUPTED`.
    fn catch_ctrl_c(&self);
    /// From now on nobody is asked to Abort, Retry or Fail: the call fails.
    fn fail_critical_errors(&self);

    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        crate::environment::get(&self.environment(), name).map(<[u8]>::to_vec)
    }
}

/// The clock and DOS's settings.
pub trait System {
    fn date(&self) -> Date;
    fn set_date(&self, date: Date) -> Result<()>;
    fn time(&self) -> Clock;
    fn set_time(&self, time: Clock) -> Result<()>;
    fn country(&self) -> Country;
    fn code_page(&self) -> u16;
    fn set_code_page(&self, number: u16) -> Result<()>;
    fn version(&self) -> Version;
    fn verify(&self) -> bool;
    fn set_verify(&self, on: bool);
    /// BREAK: whether every call looks for Ctrl-C.
    fn break_checks(&self) -> bool;
    fn set_break_checks(&self, on: bool);

    fn now(&self) -> Timestamp {
        self.time().on(self.date())
    }

    /// The current code page, for its capitals.
    fn characters(&self) -> CodePage {
        CodePage::from_number(self.code_page()).unwrap_or_default()
    }
}

/// Real mode itself, for all that the other families lack.
pub trait Machine {
    /// Does INT `vector`, with the carry flag as in `regs`. SS:SP and CS:IP are ignored, and a
    /// handler may leave words on the stack, as those of INT 25h and 26h do.
    fn interrupt(&self, vector: u8, regs: &mut Regs);
    fn call_far(&self, target: FarPtr, regs: &mut Regs);
    fn read_memory(&self, at: FarPtr, buffer: &mut [u8]);
    fn write_memory(&self, at: FarPtr, data: &[u8]);
    /// Conventional memory for a call's data: at least `bytes`, which is at most 65,520. It
    /// starts at offset 0, and lasts until the next call other than one of this family.
    fn transfer_buffer(&self, bytes: usize) -> Result<FarPtr>;

    /// Does INT 21h with the carry flag set, and takes a carry that comes back as an error.
    fn int21(&self, regs: &mut Regs) -> Result<()> {
        regs.set_carry(true);
        self.interrupt(0x21, regs);
        if regs.carry() { Err(Error(regs.ax())) } else { Ok(()) }
    }

    /// Lets the interrupts that are due be served. They are off while a program computes, so a
    /// long computation calls this now and then, or the clock falls behind.
    fn breathe(&self) {
        const EQUIPMENT_LIST: u8 = 0x11;
        self.interrupt(EQUIPMENT_LIST, &mut Regs::default());
    }

    /// For typed access: `dos.memory().get::<u16>(at)`.
    fn memory(&self) -> RealMemory<'_, Self> {
        RealMemory(self)
    }

    /// The bytes up to the first zero, but at most `limit`.
    fn read_string(&self, at: FarPtr, limit: usize) -> Vec<u8> {
        let mut text = alloc::vec![0; limit];
        self.read_memory(at, &mut text);
        crate::text::until_zero(&text).to_vec()
    }
}

pub struct RealMemory<'a, M: ?Sized>(&'a M);

impl<M: Machine + ?Sized> Memory for RealMemory<'_, M> {
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        self.0.read_memory(at, buffer);
    }

    fn write(&mut self, at: FarPtr, data: &[u8]) {
        self.0.write_memory(at, data);
    }
}
