//! Searching by long name. Unlike the classic search, it has a handle that must be closed.

use super::times;
use crate::calls::Call;
use crate::dos::{Dos, zero_padded};
use crate::drives::Letter;
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use crate::path::{Named, Part, Spot, matches_long_pattern};
use crate::search::is_wanted;
use abi::Segment;
use abi::tables::LongFindResult;
use alloc::string::String;
use vfs::{Attributes, DirId, Entry, Name, ShortName};

/// A program that walks a tree has one for each level.
const MOST_SEARCHES: usize = 256;

#[derive(Clone)]
pub struct LongSearch {
    pub owner: Segment,
    drive: Letter,
    dir: DirId,
    pattern: String,
    allowed: Attributes,
    required: Attributes,
    wants_label: bool,
    /// None once it has ended.
    next_slot: Option<u32>,
}

impl<M: Machine> Dos<M> {
    /// A search for the path at DS:DX. CL has the attributes allowed, and CH those required.
    fn long_search(&mut self, call: &Call) -> Result<(LongSearch, Option<Entry>)> {
        let [allowed, required] = call.cx().to_le_bytes().map(Attributes::from_bits_truncate);
        let path = self.literal_path_at(call.ds_dx(), call)?;
        require(!path.ends_in_separator, Code::FileNotFound)?;
        let (owner, drive, pattern) = (self.process(), path.drive, String::new());
        let ended = LongSearch {
            owner,
            drive,
            dir: DirId::ROOT,
            pattern,
            allowed,
            required,
            wants_label: false,
            next_slot: None,
        };
        Ok(match self.locate(path)? {
            Spot::Name(Named { dir, part: Part::Long(pattern), .. }) => {
                let wants_label =
                    dir == DirId::ROOT && (allowed | required).contains(Attributes::LABEL);
                (LongSearch { dir, pattern, wants_label, next_slot: Some(0), ..ended }, None)
            }
            Spot::Device(header) => {
                (ended, Some(self.device_entry(header.name().get(&self.machine))))
            }
            // A path that ends in the current directory, whose parts are short.
            Spot::Name(Named { dir, part: Part::Short(name), .. }) => (
                LongSearch {
                    dir,
                    pattern: name.decode(self.locale.code_page),
                    next_slot: Some(0),
                    ..ended
                },
                None,
            ),
            Spot::Root => (ended, None),
        })
    }

    fn next_long(&mut self, search: &mut LongSearch) -> Result<Option<Entry>> {
        let (code_page, LongSearch { drive, dir, allowed, required, .. }) =
            (self.locale.code_page, &*search);
        let (drive, dir, allowed, required, pattern) =
            (*drive, *dir, *allowed, *required, search.pattern.as_str());
        let fits = |short: &ShortName, long: Option<&str>| {
            long.is_some_and(|long| matches_long_pattern(long, pattern))
                || matches_long_pattern(&short.decode(code_page), pattern)
        };
        if core::mem::take(&mut search.wants_label)
            && let Some(label) =
                self.label_entry(drive)?.filter(|label| fits(&label.short_name, None))
        {
            return Ok(Some(label));
        }
        while let Some(slot) = search.next_slot.take() {
            let found = if pattern.contains(['*', '?']) {
                let found = self.on(drive, |files| files.next_match(dir, slot, &fits))?;
                search.next_slot = found.as_ref().and_then(|entry| entry.slot.checked_add(1));
                found
            } else {
                self.on(drive, |files| files.lookup(dir, Name::Long(pattern)))
                    .unless(Code::FileNotFound)?
            };
            if found.as_ref().is_some_and(|entry| {
                is_wanted(entry, allowed | required) && entry.metadata.attributes.contains(required)
            }) {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// 714Eh.
    pub(crate) fn long_find_first(&mut self, call: &mut Call) -> Result<()> {
        let free = self.searches.iter().position(Option::is_none).unwrap_or(self.searches.len());
        require(free < MOST_SEARCHES, Code::TooManyOpenFiles)?;
        let (mut search, device) = self.long_search(call)?;
        let entry = self.next_long(&mut search)?.or(device).ok_or(Code::FileNotFound)?;
        self.put_long_found(call, &entry);
        self.searches.resize(self.searches.len().max(free + 1), None);
        self.searches[free] = Some(search);
        call.set_ax(free as u16 + 1);
        Ok(())
    }

    fn search_by_handle(&mut self, handle: u16) -> Result<&mut Option<LongSearch>> {
        let search = self.searches.get_mut(usize::from(handle.wrapping_sub(1)));
        search.filter(|search| search.is_some()).ok_or(Code::InvalidHandle.into())
    }

    /// 714Fh.
    pub(crate) fn long_find_next(&mut self, call: &mut Call) -> Result<()> {
        let mut search = self.search_by_handle(call.bx())?.clone().ok_or(Code::InvalidHandle)?;
        let found = self.next_long(&mut search)?;
        *self.search_by_handle(call.bx())? = Some(search);
        self.put_long_found(call, &found.ok_or(Code::NoMoreFiles)?);
        Ok(())
    }

    /// 71A1h.
    pub(crate) fn long_find_close(&mut self, call: &mut Call) -> Result<()> {
        self.search_by_handle(call.bx()).map(|search| *search = None)
    }

    /// A letter that the code page lacks becomes `_`, and bit 0 of CX says so.
    fn put_long_found(&mut self, call: &mut Call, entry: &Entry) {
        let code_page = self.locale.code_page;
        let is_lossy = entry
            .long_name
            .iter()
            .any(|name| name.chars().any(|letter| code_page.encode(letter).is_none()));
        let name = entry.long_name.clone().map_or(Part::Short(entry.short_name), Part::Long);
        let result = LongFindResult {
            attributes: entry.metadata.attributes.bits().into(),
            times: times::all_three(&entry.metadata, call.si() == 1),
            size: entry.size,
            long_name: zero_padded(name.bytes(code_page)),
            short_name: zero_padded(entry.short_name.bytes().filter(|_| entry.long_name.is_some())),
            ..LongFindResult::default()
        };
        self.machine.put(call.es_di(), result);
        call.set_cx(is_lossy.into());
    }

    /// 7141h with wildcards.
    pub(crate) fn delete_matching(&mut self, call: &mut Call) -> Result<()> {
        let (search, _) = self.long_search(call)?;
        let mut search = LongSearch { wants_label: false, ..search };
        let mut refusal = None;
        while let Some(entry) = self.next_long(&mut search)? {
            match self.delete_entry(search.drive, &entry) {
                _ if entry.is_dir() => {}
                Ok(()) => call.progress.done += 1,
                Err(Stop::Error(code)) => refusal = Some(code),
                Err(stop) => return Err(stop),
            }
        }
        refusal.map_or(require(call.progress.done > 0, Code::FileNotFound), |code| Err(code.into()))
    }
}
