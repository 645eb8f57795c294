//! Reads one directory, and remembers what it has read so that no call scans it again.
//!
//! A search first asks the index, and then goes on with the survey from where it last stopped. Of
//! a directory too large for the index's memory, the rest is scanned.

use super::chain::{Chain, Location};
use super::name_index::{NameHash, NameIndex};
use super::naming::flagged_name;
use super::slot_map::SlotMap;
use super::store::Store;
use crate::dirent::{self, MAX_SLOTS, SLOTS_PER_SECTOR, ShortEntry, SlotKind};
use crate::{Cluster, long_name};
use alloc::string::String;
use core::ops::Range;
use vfs::{Area, CodePage, Damage, DirId, Error, Lba, Name, Result, ShortName, fold_case};

pub const SECTOR_SLOTS: u32 = SLOTS_PER_SECTOR as u32;
pub const DOT_DOT_SLOT: u32 = 1;

/// A file or subdirectory, with the slots that it takes.
pub struct Item {
    pub slots: Range<u32>,
    pub entry: ShortEntry,
    /// The name in its long-name slots.
    pub long_name: Option<String>,
}

impl Item {
    /// The slot of the entry itself.
    pub fn slot(&self) -> u32 {
        self.slots.end - 1
    }

    /// The name that Windows shows, if it is not the short name.
    #[inline]
    pub fn take_shown_name(&mut self, code_page: CodePage) -> Option<String> {
        if self.long_name.is_none() && self.entry.case == 0 {
            return None;
        }
        self.take_other_name(code_page)
    }

    fn take_other_name(&mut self, code_page: CodePage) -> Option<String> {
        let shown = self.long_name.take().or_else(|| flagged_name(&self.entry, code_page))?;
        (!shown.chars().eq(letters(&self.entry.short_name(), code_page))).then_some(shown)
    }

    #[inline]
    fn answers_to(&self, name: Name, code_page: CodePage) -> bool {
        let short = self.entry.short_name();
        match name {
            Name::Short(wanted) => short == wanted,
            Name::Long(wanted) | Name::Real(wanted) => {
                self.long_name.as_ref().is_some_and(|long| vfs::same_long_name(long, wanted))
                    || letters(&short, code_page).map(fold_case).eq(wanted.chars().map(fold_case))
            }
        }
    }
}

fn letters(name: &ShortName, code_page: CodePage) -> impl Iterator<Item = char> {
    name.bytes().map(move |byte| code_page.decode(byte))
}

pub struct Directory {
    pub id: DirId,
    /// The root of FAT12 and FAT16 has none.
    pub chain: Option<Chain>,
    pub code_page: CodePage,
    pub names: NameIndex,
    pub map: SlotMap,
    /// The slots before this are in `map` and, up to its limit, in `names`.
    pub surveyed: u32,
    /// Whether the survey has reached the end.
    complete: bool,
    pub label_slot: Option<u32>,
    /// The first slot of the sector last read, and where that is.
    last_sector: Option<(u32, Lba)>,
}

impl Directory {
    /// `first` is the directory's first cluster, or [`Cluster::NONE`] for a root that has none.
    pub fn load(store: &mut Store, id: DirId, first: Cluster, code_page: CodePage) -> Result<Self> {
        let budget = store.state.budget;
        let chain = (first != Cluster::NONE).then(|| Chain::load(store, first, budget.extents));
        let mut directory = Self {
            id,
            chain: chain.transpose()?,
            code_page,
            names: NameIndex::new(budget.index_bytes),
            map: SlotMap::default(),
            surveyed: 0,
            complete: false,
            label_slot: None,
            last_sector: None,
        };
        if id == DirId::ROOT || directory.is_subdirectory(store)? {
            Ok(directory)
        } else if store.regions().holds(first) {
            Err(Error::NotFound)
        } else {
            Err(Error::Damaged(Damage::ClusterOutOfRange))
        }
    }

    /// Tells a directory from a cluster that is free or holds something else.
    fn is_subdirectory(&mut self, store: &mut Store) -> Result<bool> {
        Ok(self.capacity(store) > 0
            && (self.has_dot(store, 0, ShortName::DOT)?
                || self.has_dot(store, DOT_DOT_SLOT, ShortName::DOT_DOT)?))
    }

    pub fn has_dot(&mut self, store: &mut Store, slot: u32, name: ShortName) -> Result<bool> {
        Ok(self.slot(store, slot)?.is_some_and(|entry| entry.is_dir() && entry.name == name.0))
    }

    #[inline]
    pub fn heap_bytes(&self) -> usize {
        let chain = self.chain.as_ref().map_or(0, Chain::heap_bytes);
        size_of::<Self>() + chain + self.names.heap_bytes() + self.map.heap_bytes()
    }

    /// The slots that it has without growing.
    pub fn capacity(&self, store: &Store) -> u32 {
        let Some(chain) = &self.chain else { return store.regions().root_slots };
        chain
            .clusters()
            .saturating_mul(store.regions().cluster_sectors * SECTOR_SLOTS)
            .min(MAX_SLOTS)
    }

    pub fn locate(&mut self, store: &mut Store, slot: u32) -> Result<Location> {
        let (sector, regions) = (slot / SECTOR_SLOTS, store.regions());
        match &mut self.chain {
            Some(chain) => chain.locate(store, sector),
            None => Ok(Location {
                lba: regions.root + sector.into(),
                extent: regions.root..regions.data,
            }),
        }
    }

    /// The slots of the sector that holds `slot`, if the directory has that many.
    #[inline]
    fn sector<'s>(&mut self, store: &'s mut Store, slot: u32) -> Result<Option<&'s [ShortEntry]>> {
        let first = slot - slot % SECTOR_SLOTS;
        let (lba, count) = match self.last_sector {
            Some((known, lba)) if known == first && store.state.metadata.select(lba) => {
                (lba, SECTOR_SLOTS)
            }
            _ => match self.fetch_sector(store, slot)? {
                Some(sector) => sector,
                None => return Ok(None),
            },
        };
        Ok(Some(&dirent::slots(store.state.metadata.selected(lba))[..count as usize]))
    }

    /// Selects the sector of a slot in the cache. Returns it, and how many slots it has.
    fn fetch_sector(&mut self, store: &mut Store, slot: u32) -> Result<Option<(Lba, u32)>> {
        let (first, capacity) = (slot - slot % SECTOR_SLOTS, self.capacity(store));
        if slot >= capacity {
            let damage = self.chain.as_ref().and_then(Chain::damage);
            return damage.map_or(Ok(None), |damage| Err(Error::Damaged(damage)));
        }
        let Location { lba, extent } = self.locate(store, slot)?;
        store.metadata(Area::Directory, lba, extent)?;
        let count = SECTOR_SLOTS.min(capacity - first);
        self.last_sector = (count == SECTOR_SLOTS).then_some((first, lba));
        Ok(Some((lba, count)))
    }

    /// Reads a slot, if the directory has that many.
    pub fn slot(&mut self, store: &mut Store, slot: u32) -> Result<Option<ShortEntry>> {
        Ok(self.sector(store, slot)?.map(|slots| slots[(slot % SECTOR_SLOTS) as usize]))
    }

    /// Whether the survey has found the directory to end before a slot.
    fn ends_before(&self, slot: u32) -> bool {
        self.complete && slot >= self.surveyed
    }

    /// Completes the entry in `slot` with its long name.
    fn item(&mut self, store: &mut Store, slot: u32, entry: ShortEntry) -> Result<Item> {
        let mut outcome = Ok(());
        let before = (0..slot).rev().map_while(|slot| {
            self.slot(store, slot).inspect_err(|&error| outcome = Err(error)).ok()?
        });
        let long = long_name::decode(&entry, before);
        let first = slot - long.as_ref().map_or(0, |(_, slots)| *slots);
        outcome.map(|()| Item {
            slots: first..slot + 1,
            entry,
            long_name: long.map(|(name, _)| name),
        })
    }

    /// The file or subdirectory whose entry is in `slot`.
    #[inline]
    pub fn item_at(&mut self, store: &mut Store, slot: u32) -> Result<Option<Item>> {
        self.first_item(store, slot..slot.saturating_add(1))
    }

    /// The first file or subdirectory whose entry is in `slot` or after it.
    #[inline]
    pub fn next_item(&mut self, store: &mut Store, slot: u32) -> Result<Option<Item>> {
        self.first_item(store, slot..u32::MAX)
    }

    fn first_item(&mut self, store: &mut Store, among: Range<u32>) -> Result<Option<Item>> {
        for slot in among {
            if self.ends_before(slot) {
                break;
            }
            let Some(slots) = self.sector(store, slot)? else { break };
            let (before, [entry, ..]) = slots.split_at((slot % SECTOR_SLOTS) as usize) else {
                break;
            };
            match entry.kind() {
                SlotKind::End => break,
                SlotKind::Named
                    if before.last().is_some_and(|last| last.kind() != SlotKind::LongName) =>
                {
                    return Ok(Some(Item {
                        slots: slot..slot + 1,
                        entry: *entry,
                        long_name: None,
                    }));
                }
                SlotKind::Named => {
                    let entry = *entry;
                    return self.item(store, slot, entry).map(Some);
                }
                SlotKind::Deleted | SlotKind::LongName | SlotKind::Label => {}
            }
        }
        Ok(None)
    }

    pub fn find(&mut self, store: &mut Store, name: Name) -> Result<Option<Item>> {
        let code_page = self.code_page;
        let hash = match name {
            Name::Short(short) => NameHash::of_short(&short, code_page),
            Name::Long(long) | Name::Real(long) => NameHash::of(long.chars()),
        };
        let mut candidate = None;
        while let Some(slot) = self.names.candidate(hash, candidate) {
            match self.next_item(store, slot)? {
                Some(item) if item.answers_to(name, code_page) => return Ok(Some(item)),
                _ => candidate = Some(slot),
            }
        }
        let mut slot = self.surveyed.min(self.names.limit());
        while let Some(item) = self.survey_from(store, slot)? {
            if item.answers_to(name, code_page) {
                return Ok(Some(item));
            }
            slot = item.slots.end;
        }
        Ok(None)
    }

    pub fn finish_survey(&mut self, store: &mut Store) -> Result<()> {
        while self.survey_from(store, self.surveyed)?.is_some() {}
        Ok(())
    }

    /// As [`Self::next_item`], and takes note of every slot that the survey has not seen.
    fn survey_from(&mut self, store: &mut Store, mut slot: u32) -> Result<Option<Item>> {
        while !self.ends_before(slot)
            && let Some(entry) = self.slot(store, slot)?
            && entry.kind() != SlotKind::End
        {
            let named = entry.kind() == SlotKind::Named;
            let item = named.then(|| self.item(store, slot, entry)).transpose()?;
            if slot == self.surveyed {
                self.note(slot, &entry, item.as_ref().and_then(|item| item.long_name.as_deref()));
            }
            if named {
                return Ok(item);
            }
            slot += 1;
        }
        self.complete = true;
        Ok(None)
    }

    /// Takes note of what a slot holds.
    pub fn note(&mut self, slot: u32, entry: &ShortEntry, long_name: Option<&str>) {
        self.surveyed = self.surveyed.max(slot + 1);
        match entry.kind() {
            SlotKind::End | SlotKind::Deleted => return,
            SlotKind::Label => self.label_slot = self.label_slot.or(Some(slot)),
            SlotKind::Named if slot < self.names.limit() => {
                self.names.insert(slot, NameHash::of_short(&entry.short_name(), self.code_page));
                if let Some(long_name) = long_name {
                    self.names.insert(slot - 1, NameHash::of(long_name.chars()));
                }
            }
            SlotKind::Named | SlotKind::LongName => {}
        }
        self.map.occupy(slot);
    }

    /// Takes note that an entry is gone.
    pub fn forget(&mut self, slots: Range<u32>) {
        slots.clone().rev().take(2).for_each(|slot| self.names.remove(slot));
        self.label_slot.take_if(|slot| slots.contains(slot));
        self.map.vacate(slots);
    }
}
