//! Searching a directory, by an 8.3 pattern or by a long one.
//!
//! The classic search lives in the caller's memory. The long one has a handle that must be closed.

use super::Files;
use crate::drives::{Letter, Named, Part, Path, Search, Spot};
use crate::drives::{is_wanted, pseudo_entry};
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use abi::Segment;
use alloc::string::String;
use alloc::vec::Vec;
use vfs::{Attributes, DirId, Entry, Name, Pattern, ShortName};

/// What a search reports as the attributes of a device.
const DEVICE: Attributes = Attributes::from_bits_retain(0x40);
/// A program that walks a tree has one for each level.
const MOST_SEARCHES: usize = 256;

/// The attributes that a long search allows, and those that it requires.
#[derive(Clone, Copy)]
pub struct Filter {
    pub allowed: Attributes,
    pub required: Attributes,
}

#[derive(Clone)]
struct LongSearch {
    owner: Segment,
    drive: Letter,
    dir: DirId,
    pattern: String,
    filter: Filter,
    wants_label: bool,
    /// None once it has ended.
    next_slot: Option<u32>,
}

/// Each has the handle that is one more than its index.
#[derive(Default)]
pub struct LongSearches(Vec<Option<LongSearch>>);

impl LongSearches {
    fn slot(&mut self, handle: u16) -> Result<&mut Option<LongSearch>> {
        let search = self.0.get_mut(usize::from(handle.wrapping_sub(1)));
        search.filter(|search| search.is_some()).ok_or(Code::InvalidHandle.into())
    }

    pub fn close_owned_by(&mut self, process: Segment) {
        for search in &mut self.0 {
            search.take_if(|search| search.owner == process);
        }
    }
}

impl<M: Machine> Files<M> {
    pub fn device_entry(&mut self, name: [u8; 8]) -> Entry {
        let mut padded = [b' '; 11];
        padded[..8].copy_from_slice(&name);
        pseudo_entry(ShortName(padded), DEVICE, self.timestamp())
    }

    /// A search for an 8.3 pattern that can stand for no device.
    pub(super) fn search(&mut self, path: Path, wanted: u8) -> Result<Search> {
        Ok(self.search_or_device(path, wanted)?.0)
    }

    fn search_or_device(&mut self, path: Path, wanted: u8) -> Result<(Search, Option<[u8; 8]>)> {
        self.drives.search_ahead(&path);
        Ok(match self.drives.locate(path)? {
            Spot::Name(Named { drive, dir, part: Part::Short(pattern) }) => {
                (Search::new(drive, dir, pattern, wanted), None)
            }
            Spot::Device(header) => (Search::finished(), Some(header.name().get(&self.machine))),
            _ => (Search::finished(), None),
        })
    }

    /// The first match of an 8.3 pattern, and the search that finds the rest.
    pub fn find_first(&mut self, path: Path, wanted: u8) -> Result<(Search, Entry)> {
        let (mut search, device) = self.search_or_device(path, wanted)?;
        let entry = match device {
            Some(name) => self.device_entry(name),
            None => self.find_next(&mut search)?,
        };
        Ok((search, entry))
    }

    #[inline]
    pub fn find_next(&mut self, search: &mut Search) -> Result<Entry> {
        self.drives.advance(search)
    }

    /// The search, and the device that the path names if it does.
    fn long_search(&mut self, path: Path, filter: Filter) -> Result<(LongSearch, Option<Entry>)> {
        require(!path.ends_in_separator, Code::FileNotFound)?;
        let ended = LongSearch {
            owner: self.process(),
            drive: path.drive,
            dir: DirId::ROOT,
            pattern: String::new(),
            filter,
            wants_label: false,
            next_slot: None,
        };
        self.drives.search_ahead(&path);
        Ok(match self.drives.locate(path)? {
            Spot::Name(Named { dir, part: Part::Long(pattern), .. }) => {
                let wants_label = dir == DirId::ROOT
                    && (filter.allowed | filter.required).contains(Attributes::LABEL);
                (LongSearch { dir, pattern, wants_label, next_slot: Some(0), ..ended }, None)
            }
            Spot::Device(header) => {
                (ended, Some(self.device_entry(header.name().get(&self.machine))))
            }
            // A path that ends in the current directory, whose parts are short.
            Spot::Name(Named { dir, part: Part::Short(name), .. }) => (
                LongSearch {
                    dir,
                    pattern: name.decode(self.volumes().code_page()),
                    next_slot: Some(0),
                    ..ended
                },
                None,
            ),
            Spot::Root => (ended, None),
        })
    }

    fn next_long(&mut self, search: &mut LongSearch) -> Result<Option<Entry>> {
        let LongSearch { drive, dir, filter: Filter { allowed, required }, .. } = *search;
        let code_page = self.volumes().code_page();
        let pattern = search.pattern.as_str();
        let wanted = Pattern::Long(pattern, code_page);
        if core::mem::take(&mut search.wants_label)
            && let Some(label) =
                self.drives.label_entry(drive)?.filter(|label| wanted.fits(&label.short_name, None))
        {
            return Ok(Some(label));
        }
        while let Some(slot) = search.next_slot.take() {
            let found = if pattern.contains(['*', '?']) {
                let found = self.volumes().next_match(drive, dir, slot, wanted)?;
                search.next_slot = found.as_ref().and_then(|entry| entry.slot.checked_add(1));
                found
            } else {
                self.volumes().lookup(drive, dir, Name::Long(pattern)).unless(Code::FileNotFound)?
            };
            if found.as_ref().is_some_and(|entry| {
                is_wanted(entry, allowed | required) && entry.metadata.attributes.contains(required)
            }) {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The first match of a long pattern, and the handle of the search that finds the rest.
    pub fn long_find_first(&mut self, path: Path, filter: Filter) -> Result<(u16, Entry)> {
        let free =
            self.searches.0.iter().position(Option::is_none).unwrap_or(self.searches.0.len());
        require(free < MOST_SEARCHES, Code::TooManyOpenFiles)?;
        let (mut search, device) = self.long_search(path, filter)?;
        let entry = self.next_long(&mut search)?.or(device).ok_or(Code::FileNotFound)?;
        self.searches.0.resize(self.searches.0.len().max(free + 1), None);
        self.searches.0[free] = Some(search);
        Ok((free as u16 + 1, entry))
    }

    pub fn long_find_next(&mut self, handle: u16) -> Result<Entry> {
        let mut search = self.searches.slot(handle)?.clone().ok_or(Code::InvalidHandle)?;
        let found = self.next_long(&mut search)?;
        *self.searches.slot(handle)? = Some(search);
        found.ok_or(Code::NoMoreFiles.into())
    }

    pub fn long_find_close(&mut self, handle: u16) -> Result<()> {
        self.searches.slot(handle).map(|search| *search = None)
    }

    /// Deletes the files that fit a long pattern, and adds to `done` for each.
    pub fn long_delete_matching(
        &mut self,
        path: Path,
        filter: Filter,
        done: &mut usize,
    ) -> Result<()> {
        let (search, _) = self.long_search(path, filter)?;
        let mut search = LongSearch { wants_label: false, ..search };
        let mut refusal = None;
        while let Some(entry) = self.next_long(&mut search)? {
            match self.delete_entry(search.drive, &entry) {
                _ if entry.is_dir() => {}
                Ok(()) => *done += 1,
                Err(Stop::Error(code)) => refusal = Some(code),
                Err(stop) => return Err(stop),
            }
        }
        refusal.map_or(require(*done > 0, Code::FileNotFound), |code| Err(code.into()))
    }
}
