//! Searching a directory: by long names, or else by the classic calls.

use super::{RealDos, regs};
use crate::buffers;
use crate::stub::LowMemory;
use abi::{Memory, Regs};
use alloc::vec::Vec;
use dos::text::until_zero;
use dos::{Attributes, Date, Entry, Error, Result, Time, Timestamp};
use static_assertions::{assert_eq_size, const_assert};
use zerocopy::{FromBytes, IntoBytes};

/// What functions 714Eh and 714Fh fill in, with times in DOS's format.
#[derive(FromBytes, IntoBytes)]
#[repr(C, packed)]
struct LongRecord {
    attributes: u32,
    created_and_accessed: [u8; 16],
    time: u16,
    date: u16,
    unused: u32,
    size_high: u32,
    size: u32,
    reserved: [u8; 8],
    name: [u8; 260],
    /// Empty if the other name is short already.
    short_name: [u8; 14],
}
assert_eq_size!(LongRecord, [u8; 318]);
const_assert!(size_of::<LongRecord>() <= buffers::SECOND_SIZE);

/// What functions 4Eh and 4Fh leave in the disk transfer area.
#[derive(FromBytes, IntoBytes)]
#[repr(C, packed)]
struct ClassicRecord {
    state: [u8; 21],
    attributes: u8,
    time: u16,
    date: u16,
    size: u32,
    name: [u8; 13],
}
assert_eq_size!(ClassicRecord, [u8; 43]);

fn entry(name: &[u8], short_name: &[u8], attributes: u8, modified: [u16; 2], size: u32) -> Entry {
    let (name, short_name) = (until_zero(name), until_zero(short_name));
    Entry {
        name: name.to_vec(),
        short_name: if short_name.is_empty() { name } else { short_name }.to_vec(),
        attributes: Attributes::from_bits_retain(attributes),
        modified: Timestamp { date: Date(modified[0]), time: Time(modified[1]) },
        size,
    }
}

fn long_entry() -> Entry {
    let it: LongRecord = LowMemory.get(buffers::second());
    entry(&it.name, &it.short_name, it.attributes as u8, [it.date, it.time], it.size)
}

fn classic_entry() -> Entry {
    let it: ClassicRecord = LowMemory.get(buffers::second());
    entry(&it.name, &[], it.attributes, [it.date, it.time], it.size)
}

impl RealDos {
    pub(super) fn find_long(self, pattern: &[u8], include: Attributes) -> Result<Vec<Entry>> {
        const DOS_TIMES: u32 = 1;
        let mut request = Regs { esi: DOS_TIMES, ..regs(0x714E, 0, include.bits().into(), 0) };
        request.set_ds_dx(buffers::path(pattern)?);
        request.set_es_di(buffers::second());
        let Some(first) = self.call_long(request) else {
            return self.find_classic(pattern, include);
        };
        let search = first.map_or(0, |answer| answer.ax());
        let next = Regs { eax: 0x714F, ebx: search.into(), ..request };
        let entries = self.collect(first, next, long_entry);
        if first.is_ok() {
            self.insist(&mut regs(0x71A1, search, 0, 0))?;
        }
        entries
    }

    pub(super) fn find_classic(self, pattern: &[u8], include: Attributes) -> Result<Vec<Entry>> {
        let mut request = Regs::with_ax(0x1A00);
        request.set_ds_dx(buffers::second());
        self.ask(request);
        let mut request = regs(0x4E00, 0, include.bits().into(), 0);
        request.set_ds_dx(buffers::path(pattern)?);
        self.collect(self.call(request), Regs::with_ax(0x4F00), classic_entry)
    }

    fn collect(self, first: Result<Regs>, next: Regs, read: fn() -> Entry) -> Result<Vec<Entry>> {
        let (mut entries, mut found) = (Vec::new(), first);
        loop {
            match found {
                Ok(_) => entries.push(read()),
                Err(Error::FILE_NOT_FOUND | Error::NO_MORE_FILES) => return Ok(entries),
                Err(error) => return Err(error),
            }
            found = self.call(next);
        }
    }
}
