//! The fake's calls on names and drives.

use super::Fake;
use super::files::Target;
use super::tree::{Place, Shared};
use crate::text::Text;
use crate::walk::EVERYTHING;
use crate::{Attributes, Directories, Drive, Entry, Error, Result, Space, Spelling, path};
use alloc::rc::Rc;
use alloc::vec::Vec;

/// What a search gives for a device.
const DEVICE: Attributes = Attributes::from_bits_retain(0x40);

fn dot_entry(name: &[u8], dir: &Shared) -> Entry {
    Entry { name: name.to_vec(), short_name: name.to_vec(), ..dir.borrow().entry.clone() }
}

impl Fake {
    fn spelled(&self, given: &[u8], spelling: Spelling) -> Result<Place> {
        let tree = self.tree.borrow();
        let mut place = tree.resolve(given)?;
        if spelling != Spelling::AsGiven {
            let entries = tree.follow(&place)?.into_iter().map(|node| node.borrow().entry.clone());
            let name = |it: Entry| if spelling == Spelling::Long { it.name } else { it.short_name };
            place.names = entries.skip(1).map(name).collect();
        }
        Ok(place)
    }

    /// Takes a node out of its directory, if `check` has no objection.
    fn unlink(&self, given: &[u8], check: impl Fn(&Shared) -> Result<()>) -> Result<Shared> {
        let slot = self.tree.borrow().slot(given)?;
        let node = slot.node.clone().ok_or(Error::FILE_NOT_FOUND)?;
        check(&node)?;
        self.tree.borrow().check_writable(slot.drive)?;
        slot.unlink(&node);
        Ok(node)
    }
}

fn deny_if(is_denied: bool) -> Result<()> {
    if is_denied { Err(Error::ACCESS_DENIED) } else { Ok(()) }
}

impl Directories for Fake {
    fn find(&self, pattern: &[u8], include: Attributes) -> Result<Vec<Entry>> {
        let (dir, pattern) = path::split(pattern);
        let place = self.tree.borrow().resolve(dir)?;
        let dir = self.tree.borrow().directory(&place)?;
        if Target::device(pattern).is_some() {
            return Ok(alloc::vec![Entry { attributes: DEVICE, ..dot_entry(pattern, &dir) }]);
        }
        deny_if(dir.borrow().is_unreadable)?;
        let mut entries = Vec::new();
        if !place.names.is_empty() {
            entries.extend([dot_entry(b".", &dir), dot_entry(b"..", &dir)]);
        }
        entries.extend(dir.borrow().children.iter().map(|child| child.borrow().entry.clone()));
        entries.retain(|entry| {
            include.contains(entry.attributes & EVERYTHING)
                && [&entry.name, &entry.short_name].iter().any(|name| path::matches(pattern, name))
        });
        Ok(entries)
    }

    fn remove(&self, path: &[u8]) -> Result<()> {
        let kept = Attributes::DIRECTORY | Attributes::READ_ONLY;
        self.unlink(path, |node| deny_if(node.borrow().entry.attributes.intersects(kept))).map(drop)
    }

    fn rename(&self, from: &[u8], to: &[u8]) -> Result<()> {
        let tree = self.tree.borrow();
        let target = tree.slot(to)?;
        if tree.resolve(from)?.drive != target.drive {
            return Err(Error::NOT_SAME_DEVICE);
        }
        let above = tree.follow(&tree.resolve(path::split(to).0)?)?;
        let node = self.unlink(from, |node| {
            let is_taken = target.node.as_ref().is_some_and(|other| !Rc::ptr_eq(other, node));
            deny_if(is_taken || above.iter().any(|dir| Rc::ptr_eq(dir, node)))
        })?;
        target.parent.borrow_mut().adopt(&target.name, node);
        Ok(())
    }

    fn attributes(&self, path: &[u8]) -> Result<Attributes> {
        Ok(self.tree.borrow().lookup(path)?.borrow().entry.attributes)
    }

    fn set_attributes(&self, path: &[u8], attributes: Attributes) -> Result<()> {
        let tree = self.tree.borrow();
        let node = tree.lookup(path)?;
        deny_if(attributes.intersects(Attributes::DIRECTORY | Attributes::LABEL))?;
        tree.check_writable(tree.resolve(path)?.drive)?;
        let entry = &mut node.borrow_mut().entry;
        entry.attributes = entry.attributes & Attributes::DIRECTORY | attributes;
        Ok(())
    }

    fn make_dir(&self, path: &[u8]) -> Result<()> {
        let slot = self.tree.borrow().slot(path)?;
        deny_if(slot.node.is_some())?;
        self.create(&slot, Attributes::DIRECTORY).map(drop)
    }

    fn remove_dir(&self, path: &[u8]) -> Result<()> {
        let place = self.spelled(path, Spelling::Long).or(Err(Error::PATH_NOT_FOUND))?;
        self.tree.borrow().directory(&place)?;
        if self.current_dir(place.drive)? == place.to_bytes() {
            return Err(Error::CURRENT_DIRECTORY);
        }
        self.unlink(path, |node| deny_if(!node.borrow().children.is_empty())).map(drop)
    }

    fn change_dir(&self, path: &[u8]) -> Result<()> {
        let place = self.spelled(path, Spelling::Long).or(Err(Error::PATH_NOT_FOUND))?;
        let mut tree = self.tree.borrow_mut();
        tree.directory(&place)?;
        tree.volume_mut(place.drive.letter().into()).current = place.names;
        Ok(())
    }

    fn current_dir(&self, drive: Drive) -> Result<Vec<u8>> {
        Ok(Place { drive, names: self.tree.borrow().volume(drive)?.current.clone() }.to_bytes())
    }

    fn true_name(&self, path: &[u8], spelling: Spelling) -> Result<Vec<u8>> {
        Ok(self.spelled(path, spelling)?.to_bytes())
    }

    fn current_drive(&self) -> Drive {
        self.tree.borrow().drive
    }

    fn set_drive(&self, drive: Drive) -> Result<()> {
        self.is_removable(drive)?;
        self.tree.borrow_mut().drive = drive;
        Ok(())
    }

    fn is_removable(&self, drive: Drive) -> Result<bool> {
        self.tree.borrow().volume(drive).and(Ok(drive.0 < 2))
    }

    fn space(&self, drive: Drive) -> Result<Space> {
        let tree = self.tree.borrow();
        let volume = tree.volume(drive)?;
        let (total, used) = (volume.capacity as u32, volume.used() as u32);
        Ok(Space { bytes_per_cluster: 1, free_clusters: total - used, total_clusters: total })
    }

    fn label(&self, drive: Drive) -> Result<Option<Vec<u8>>> {
        Ok(self.tree.borrow().volume(drive)?.label.clone())
    }

    fn serial_number(&self, drive: Drive) -> Result<u32> {
        self.is_removable(drive).and(Ok(0x1234_ABCD))
    }

    fn flush_disks(&self) {}
}
