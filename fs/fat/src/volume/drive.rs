//! One drive over time: which disk is mounted, and which have left with files open.

use super::budget::Budget;
use super::mount::{DiskId, Mounted, Parked};
use super::tree::Tree;
use alloc::boxed::Box;
use alloc::vec::Vec;
use vfs::{BlockDevice, CodePage, Error, FileId, Media, Result};

pub struct DriveHistory {
    budget: Budget,
    pub code_page: CodePage,
    pub ignore_data_errors: bool,
    pub mounted: Option<Box<Mounted>>,
    parked: Vec<Parked>,
    /// Whether [`Self::refresh`] has told of the mounted volume.
    announced: bool,
    /// The disk that the caller's entries and directories are of.
    addressed: Option<DiskId>,
    last_number: u32,
}

impl DriveHistory {
    pub fn new(cache_bytes: usize) -> Self {
        Self {
            budget: Budget::new(cache_bytes),
            code_page: CodePage::default(),
            ignore_data_errors: false,
            mounted: None,
            parked: Vec::new(),
            announced: false,
            addressed: None,
            last_number: 0,
        }
    }

    /// A number for a file or a disk, which no other has.
    pub fn next_number(&mut self) -> u32 {
        self.last_number = self.last_number.wrapping_add(1);
        self.last_number
    }

    #[inline]
    pub fn notice_change(&mut self, device: &mut dyn BlockDevice) {
        if device.media_changed() {
            self.parked.iter_mut().for_each(|parked| parked.stayed = false);
            self.unmount(false);
        }
    }

    /// Gets ready for a tool to use the device itself.
    pub fn lend(&mut self, device: &mut dyn BlockDevice) {
        // The device tells of a change only once, and the tool might be the one to ask.
        self.notice_change(device);
        if let Some(mounted) = &mut self.mounted {
            mounted.was_lent = true;
        }
    }

    fn unmount(&mut self, stayed: bool) {
        self.announced = false;
        self.parked.extend(self.mounted.take().map(|mounted| mounted.park(stayed)));
    }

    pub fn invalidate(&mut self) {
        self.unmount(true);
        self.addressed = None;
    }

    /// The disk that is in the drive now.
    #[inline]
    pub fn mount(&mut self, device: &mut dyn BlockDevice) -> Result<&mut Mounted> {
        self.notice_change(device);
        match self.mounted {
            Some(ref mut mounted) => Ok(mounted),
            None => self.mount_afresh(device).map(|mounted| &mut **self.mounted.insert(mounted)),
        }
    }

    #[cold]
    fn mount_afresh(&mut self, device: &mut dyn BlockDevice) -> Result<Box<Mounted>> {
        let id = DiskId(self.next_number());
        let mut mounted = Mounted::read(device, id, self.budget, self.code_page)?;
        for parked in self.parked.iter_mut().rev() {
            if mounted.files.open.is_empty() && mounted.resembles(parked) {
                mounted.resume(device, parked)?;
            }
        }
        let awaited =
            |parked: &Parked| Some(parked.id) == self.addressed && parked.id != mounted.id;
        self.parked
            .retain(|parked| !parked.stayed && (!parked.files.open.is_empty() || awaited(parked)));
        Ok(mounted)
    }

    pub fn refresh(&mut self, device: &mut dyn BlockDevice) -> Result<Media> {
        self.addressed = Some(self.mount(device)?.id);
        Ok(if core::mem::replace(&mut self.announced, true) { Media::Same } else { Media::Changed })
    }

    /// For a call on an open file, or on whatever disk is there.
    #[inline]
    pub fn tree<'a>(&'a mut self, device: &'a mut dyn BlockDevice) -> Result<Tree<'a>> {
        let ignore_data_errors = self.ignore_data_errors;
        Ok(self.mount(device)?.tree(device, ignore_data_errors))
    }

    /// For a call with an entry or a directory, which mean nothing on another disk.
    #[inline]
    pub fn addressed_tree<'a>(&'a mut self, device: &'a mut dyn BlockDevice) -> Result<Tree<'a>> {
        let (id, ignore_data_errors) = (self.mount(device)?.id, self.ignore_data_errors);
        let addressed = *self.addressed.get_or_insert(id);
        let mounted = self.mounted.as_mut().filter(|_| addressed == id).ok_or(Error::WrongDisk)?;
        Ok(mounted.tree(device, ignore_data_errors))
    }

    /// Whether a file of a disk that is not mounted has something to write.
    pub fn has_parked_changes(&self) -> bool {
        self.parked.iter().any(|parked| parked.files.have_changes())
    }

    /// False for a file that is known to have nothing to write, wherever its disk is.
    pub fn may_have_changes(&self, file: FileId) -> bool {
        let mounted = self.mounted.iter().map(|mounted| &mounted.files);
        let files = mounted.chain(self.parked.iter().map(|parked| &parked.files));
        files
            .flat_map(|files| &files.open)
            .find(|open| open.id == file)
            .is_none_or(|open| open.is_dirty())
    }

    /// Commits the files of the disk that is in the drive, if any are open.
    pub fn write_back(&mut self, device: &mut dyn BlockDevice) -> Result<()> {
        self.notice_change(device);
        if self.has_parked_changes() {
            // An empty drive or a blank disk only means that those files stay parked.
            let _ = self.mount(device);
        }
        let Some(mounted) = self.mounted.as_mut().filter(|mounted| mounted.has_changes()) else {
            return Ok(());
        };
        let mut tree = mounted.tree(device, self.ignore_data_errors);
        tree.store.settle()?;
        tree.files.commit_all(&mut tree.store)
    }

    /// Closes a file, whether or not its disk is there.
    pub fn close(&mut self, device: &mut dyn BlockDevice, file: FileId) {
        self.notice_change(device);
        let mut parked = self.parked.iter().flat_map(|parked| &parked.files.open);
        if parked.any(|open| open.id == file && open.removed) {
            // If its disk is back, a removed file's clusters can still be freed.
            let _ = self.mount(device);
        }
        for parked in &mut self.parked {
            parked.files.release(file);
        }
        if let Some(mounted) = &mut self.mounted {
            let mut tree = mounted.tree(device, false);
            tree.files.close(&mut tree.store, file);
        }
    }
}
