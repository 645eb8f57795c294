//! The volume's label and serial number, in the root directory and in the boot sector.

use super::journal::Step;
use super::store::Store;
use super::tree::Tree;
use crate::Cluster;
use crate::bpb::{self, Identity, Sector};
use crate::dirent::{END_MARK, ShortEntry};
use vfs::{Area, Attributes, DirId, Error, Lba, Metadata, Result, ShortName, Timestamp};

/// The serial number in a boot sector. Disks from before DOS 4 have none.
pub fn serial_in(sector: &mut Sector) -> Option<u32> {
    let fat_type = bpb::parse(sector).ok()?.fat_type;
    let identity = Identity::within(sector, fat_type);
    identity.has_serial().then(|| identity.serial.get())
}

/// Edits the boot sector, and FAT32's spare one, if they have a serial number.
pub fn stage_identity(store: &mut Store, edit: &dyn Fn(&mut Identity)) -> Result<()> {
    let fat_type = store.regions().fat_type;
    for lba in [Some(Lba(0)), store.regions().backup_boot].into_iter().flatten() {
        let mut sector = store.metadata(Area::Boot, lba, lba..lba + 1)?.as_chunks().0[0];
        if serial_in(&mut sector).is_some() {
            edit(Identity::within(store.edit(Step::Summary, Area::Boot, lba)?, fat_type));
        }
    }
    Ok(())
}

impl Tree<'_> {
    fn label_slot(&mut self) -> Result<Option<u32>> {
        let root = self.directories.get(&mut self.store, DirId::ROOT)?;
        if root.label_slot.is_none() {
            root.finish_survey(&mut self.store)?;
        }
        Ok(root.label_slot)
    }

    pub fn label(&mut self) -> Result<Option<(ShortName, Timestamp)>> {
        let Some(slot) = self.label_slot()? else { return Ok(None) };
        let entry =
            self.directories.get(&mut self.store, DirId::ROOT)?.slot(&mut self.store, slot)?;
        Ok(entry.map(|entry| (entry.short_name(), entry.metadata().modified)))
    }

    pub fn set_label(&mut self, label: Option<ShortName>, now: Timestamp) -> Result<()> {
        if label.is_some_and(|label| label.0[0] == END_MARK) {
            return Err(Error::InvalidName);
        }
        let metadata = Metadata::new(Attributes::LABEL, now);
        let entry = label.map(|label| ShortEntry::new(label, metadata, Cluster::NONE, 0));
        let old_slot = self.label_slot()?;
        self.change(|store, directories| {
            let root = directories.get(store, DirId::ROOT)?;
            match (old_slot, entry) {
                (Some(slot), Some(entry)) => *root.edit(store, Step::Entry, slot)? = entry,
                (Some(slot), None) => {
                    root.stage_erase(store, slot..slot + 1)?;
                    // A fresh survey finds any second label.
                    directories.forget(DirId::ROOT);
                }
                (None, Some(entry)) => {
                    let room = root.find_room(store, 1, 0)?;
                    root.stage_insert(store, room.start, &[entry], None)?;
                }
                (None, None) => {}
            }
            stage_identity(store, &|identity| {
                if identity.has_label() {
                    identity.label = label.map_or(Identity::NO_LABEL, |label| label.0);
                }
            })
        })
    }
}
