//! The state of DOS that programs cannot see. What they can see is in `abi::tables`.

use crate::calls::Suspended;
use crate::calls::{FcbFiles, Launch, LongSearch};
use crate::country::Locale;
use crate::drives::{Letter, Mounted};
use crate::error::{Code, Result};
use crate::machine::{Activity, Device, Machine, Stubs};
use crate::open_files::Backing;
use crate::sharing::Lock;
use crate::standard_io::Keyboard;
use crate::supervision::Supervisor;
use crate::windows::Unwritten;
use abi::map::DOS;
use abi::tables::SDA;
use abi::{FarPtr, Segment};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Date, ShortName, Time, Timestamp};
use zerocopy::{Immutable, IntoBytes};

pub struct Dos<M> {
    pub(crate) machine: M,
    pub(crate) stubs: Stubs,
    pub(crate) drives: [Option<Mounted>; Letter::COUNT],
    pub(crate) scratch_drive: Option<Letter>,
    /// What stands behind each entry of the file table, by its index.
    pub(crate) backings: Vec<Option<Backing>>,
    /// Likewise, whether its file has been committed since it last changed.
    pub(crate) is_committed: [bool; 256],
    pub(crate) streams: Vec<Box<dyn Device>>,
    pub(crate) locks: Vec<Lock>,
    pub(crate) fcbs: FcbFiles,
    pub(crate) searches: Vec<Option<LongSearch>>,
    pub(crate) suspended: Vec<Suspended>,
    pub(crate) launches: Vec<Launch>,
    pub(crate) keyboard: Keyboard,
    pub(crate) locale: Locale,
    /// The programs that are told of another version.
    pub(crate) versions: Vec<(ShortName, u16)>,
    /// The file-table index and the end of the last read.
    pub(crate) last_read: (u8, u32),
    /// The last day that was turned into a date, which takes a while.
    pub(crate) today: (Option<u16>, Date),
    pub(crate) unwritten: Vec<Unwritten>,
    /// What the root process passes to its children.
    pub(crate) root_environment: Vec<u8>,
    pub(crate) start_up_buffer: FarPtr,
    /// What is left of the first page.
    pub(crate) low_pool: Range<u16>,
    /// What the call in progress says about its program.
    pub(crate) activity: Activity,
    pub(crate) supervisor: Option<Supervisor>,
    pub(crate) tracer: Option<fn(&str)>,
}

impl<M: Machine> Dos<M> {
    pub(crate) fn process(&self) -> Segment {
        SDA.psp().get(&self.machine)
    }

    pub(crate) fn dta(&self) -> FarPtr {
        SDA.dta().get(&self.machine)
    }

    pub(crate) fn timestamp(&mut self) -> Timestamp {
        let now = self.now();
        if self.today.0 != Some(now.days) {
            self.today = (Some(now.days), Date::from_days(now.days));
        }
        Timestamp { date: self.today.1, time: Time::from_seconds(now.centiseconds / 100) }
    }

    pub(crate) fn bytes(&self, at: FarPtr, length: usize) -> Vec<u8> {
        let mut bytes = alloc::vec![0; length];
        self.machine.read(at, &mut bytes);
        bytes
    }

    /// The bytes before `terminator`, or `limit` bytes if it has not come by then.
    pub(crate) fn bytes_until(&self, at: FarPtr, terminator: u8, limit: usize) -> Vec<u8> {
        let is_end = |&index: &usize| self.machine.get::<u8>(at.plus(index)) == terminator;
        let length = (0..limit).find(is_end).unwrap_or(limit);
        let before_wrap = length.min(0x1_0000 - usize::from(at.offset));
        let mut bytes = self.bytes(at, length);
        self.machine.read(at.plus(before_wrap), &mut bytes[before_wrap..]);
        bytes
    }

    pub(crate) fn put_string(&mut self, at: FarPtr, text: &[u8]) {
        self.machine.write(at, text);
        self.machine.put(at.plus(text.len()), 0u8);
    }

    /// Writes only the words that differ. A program's buffer often shares a page with its code,
    /// and under QEMU each write there costs as much as a hundred reads.
    pub(crate) fn overwrite<T: IntoBytes + Immutable>(&mut self, at: FarPtr, value: T) {
        const { assert!(size_of::<T>() >= 4) };
        let (data, last) = (value.as_bytes(), size_of::<T>() - 4);
        for offset in (0..last).step_by(4).chain([last]) {
            let (place, word) = (at.plus(offset), &data[offset..offset + 4]);
            if self.machine.get::<[u8; 4]>(place) != word {
                self.machine.write(place, word);
            }
        }
    }

    /// Zeroed room for a table that stays for good: in the first page, or else in the HMA.
    pub(crate) fn allocate_table(&mut self, bytes: usize) -> Result<FarPtr> {
        let table = if bytes <= self.low_pool.len() {
            self.low_pool.start += bytes as u16;
            DOS.at(self.low_pool.start - bytes as u16)
        } else {
            self.machine.take_high(bytes as u16).ok_or(Code::OutOfMemory)?
        };
        self.machine.write(table, &alloc::vec![0; bytes]);
        Ok(table)
    }

    /// Keeps an error for 59h.
    pub(crate) fn record_error(&mut self, code: Code) {
        let (class, action, locus) = code.advice();
        SDA.error().set(&mut self.machine, code as u16);
        SDA.error_class().set(&mut self.machine, class as u8);
        SDA.error_action().set(&mut self.machine, action as u8);
        SDA.error_locus().set(&mut self.machine, locus as u8);
    }
}

/// `text` in a field of zeros, cut to leave one.
pub fn zero_padded<const SIZE: usize>(text: impl IntoIterator<Item = u8>) -> [u8; SIZE] {
    let mut field = [0; SIZE];
    field[..SIZE - 1].iter_mut().zip(text).for_each(|(place, byte)| *place = byte);
    field
}

/// The text in a field that ends at its first zero.
pub fn before_zero(field: &[u8]) -> &[u8] {
    field.split(|&byte| byte == 0).next().unwrap_or(field)
}
