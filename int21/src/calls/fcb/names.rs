//! The FCB calls that work on a directory: search, delete, rename and size.

use super::{EXTENDED, Given};
use crate::calls::Call;
use crate::dos::Dos;
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use crate::path::{Named, Part};
use crate::search::Search;
use abi::Place;
use abi::tables::{FcbFindResult, SearchState};
use alloc::vec::Vec;
use vfs::{Attributes, Entry, ShortName};

/// Where 17h finds the new name.
const NEW_NAME: usize = 0x11;

impl<M: Machine> Dos<M> {
    pub(super) fn fcb_search(&mut self, given: Given) -> Result<Search> {
        let (drive, dir, pattern) = self.fcb_place(given)?;
        Ok(Search::new(drive, dir, pattern, given.attributes.unwrap_or(0)))
    }

    /// 11h.
    pub(crate) fn fcb_find_first(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        let device = self.fcb_device(given).and_then(|port| port.header());
        if let Some(header) = device.filter(|_| given.attributes != Some(Attributes::LABEL.bits()))
        {
            let entry = self.device_entry(header.name().get(&self.machine));
            self.put_fcb_found(given, &Search::finished(), &entry);
            return Ok(());
        }
        let search = self.fcb_search(given)?;
        self.fcb_find(given, search)
    }

    /// 12h. The search lives in the FCB: its own drive and name, and the rest after them.
    pub(crate) fn fcb_find_next(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        let place = Place::<SearchState>::new(given.fcb.pointer());
        let state = place.get(&self.machine);
        let (drive, pattern) = (self.machine.get(place.end()), self.fcb_name(state.pattern)?.0);
        self.fcb_find(given, Search::load(SearchState { drive, pattern, ..state }))
    }

    fn fcb_find(&mut self, given: Given, mut search: Search) -> Result<()> {
        let entry = self.advance(&mut search)?;
        self.put_fcb_found(given, &search, &entry);
        Ok(())
    }

    fn put_fcb_found(&mut self, given: Given, search: &Search, entry: &Entry) {
        let (place, state) = (Place::<SearchState>::new(given.fcb.pointer()), search.store());
        let SearchState { drive, pattern, .. } = place.get(&self.machine);
        place.set(&mut self.machine, SearchState { drive, pattern, ..state });
        self.machine.put(place.end(), state.drive);
        let mut at = self.dta();
        if let Some(attributes) = given.attributes {
            self.machine.put(at, [EXTENDED, 0, 0, 0, 0, 0, attributes]);
            at = at.plus(7);
        }
        let found = FcbFindResult {
            drive: self.numbered(drive).0.wrapping_add(1),
            name: entry.short_name.0,
            attributes: entry.metadata.attributes.bits(),
            reserved: [0; 8],
            cluster_high: (entry.node >> 16) as u16,
            time: entry.metadata.modified.time.0,
            date: entry.metadata.modified.date.0,
            cluster: entry.node as u16,
            size: entry.size,
        };
        self.overwrite(at, found);
    }

    /// 13h. It succeeds if it deletes anything, and takes read-only files only if it names that bit.
    pub(crate) fn fcb_delete(&mut self, call: &mut Call) -> Result<()> {
        let mut search = self.fcb_search(self.given_fcb(call))?;
        let (drive, mut refusal) = (search.drive, Code::FileNotFound);
        while let Some(mut entry) = self.advance(&mut search).unless(Code::NoMoreFiles)? {
            entry.metadata.attributes -= search.wanted & Attributes::READ_ONLY;
            let deleted = if !is_label(&entry) {
                self.delete_entry(drive, &entry)
            } else if search.wants_only_label() {
                self.on(drive, |files| files.set_label(None, entry.metadata.modified))
            } else {
                continue;
            };
            match deleted {
                Ok(()) => call.progress.done += 1,
                Err(Stop::Error(code)) => refusal = code,
                Err(stop) => return Err(stop),
            }
        }
        require(call.progress.done > 0, refusal)
    }

    /// 17h. A `?` in the new name keeps that byte of the old.
    pub(crate) fn fcb_rename(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        let (mut search, template) = (
            self.fcb_search(given)?,
            self.fcb_name(self.machine.get(given.fcb.pointer().plus(NEW_NAME)))?,
        );
        require(!template.is_dot(), Code::AccessDenied)?;
        let (drive, dir) = (search.drive, search.dir);
        // A renamed file may land further on in the directory, so all are found first.
        let mut found = Vec::new();
        while let Some(entry) = self.advance(&mut search).unless(Code::NoMoreFiles)? {
            let is_meant =
                is_label(&entry) == search.wants_only_label() && !entry.short_name.is_dot();
            found.extend(is_meant.then_some(entry.short_name));
        }
        require(!found.is_empty(), Code::FileNotFound)?;
        for old in found {
            let new = ShortName(core::array::from_fn(|index| {
                if template.0[index] == b'?' { old.0[index] } else { template.0[index] }
            }));
            // After a Retry, the files that are done may fit the pattern again.
            if new == old && call.progress.resumed {
                continue;
            }
            if search.wants_only_label() {
                let now = self.timestamp();
                return self.on(drive, |files| files.set_label(Some(new), now));
            }
            require(
                new.0.first_chunk().is_none_or(|&name| self.find_device(name).is_none()),
                Code::AccessDenied,
            )?;
            let entry = self.lookup(&Named { drive, dir, part: Part::Short(old) })?;
            self.rename_entry(drive, &entry, &Named { drive, dir, part: Part::Short(new) })?;
        }
        Ok(())
    }

    /// 23h: the size in records goes into the random record field.
    pub(crate) fn fcb_file_size(&mut self, call: &mut Call) -> Result<()> {
        let given = self.given_fcb(call);
        let mut search = self.fcb_search(given)?;
        let size = self.advance(&mut search).replacing(Code::NoMoreFiles, Code::FileNotFound)?.size;
        let record_size = self.record_size(given);
        self.set_random_record(given, size.div_ceil(record_size));
        Ok(())
    }
}

fn is_label(entry: &Entry) -> bool {
    entry.metadata.attributes.contains(Attributes::LABEL)
}
