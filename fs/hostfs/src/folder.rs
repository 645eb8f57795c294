//! The drive as DOS sees it.

use crate::Link;
use crate::contents::OpenFile;
use crate::message::{Attempted, Opened, Request, Step};
use crate::searches::{Batches, FIRST_BATCH};
use crate::wire::Wire;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;
use vfs::{Achieved, BROKEN, CodePage, Deed, DirId, Entry, Error, FileId, FileSystem, Gathering};
use vfs::{HostFile, Media, Metadata, Modes, Name, Pattern, Remote, Result, ShortName, Space};
use vfs::{Timestamp, VolumeInfo};

/// A lookup that the last attempt has answered.
struct Foreseen {
    dir: DirId,
    name: core::result::Result<ShortName, String>,
    answer: Result<Entry>,
}

pub struct Folder {
    pub(crate) link: Rc<RefCell<Link>>,
    /// Its number among the folders.
    pub(crate) drive: u8,
    /// DOS's idea of the present.
    pub(crate) clock: fn() -> Timestamp,
    is_mounted: bool,
    pub(crate) is_shared: bool,
    /// Whether the host's disk had room to spare at the last reply.
    pub(crate) is_roomy: bool,
    pub(crate) files: Vec<OpenFile>,
    /// These two last until the next DOS call that has a path, or the next change.
    foreseen: Vec<Foreseen>,
    opened_ahead: Option<Opened>,
    batches: Batches,
}

impl Folder {
    pub fn new(link: Rc<RefCell<Link>>, drive: u8, clock: fn() -> Timestamp) -> Self {
        let (files, foreseen, opened_ahead, batches) = Default::default();
        let (is_mounted, is_shared, is_roomy) = (false, false, false);
        Self {
            link,
            drive,
            clock,
            is_mounted,
            is_shared,
            is_roomy,
            files,
            foreseen,
            opened_ahead,
            batches,
        }
    }

    pub(crate) fn call<T: for<'a> Wire<'a>>(&mut self, request: &Request<'_>) -> Result<T> {
        let mut link = self.link.borrow_mut();
        let (is_roomy, mut reply) = link.exchange(self.drive, request)?;
        self.is_roomy = is_roomy;
        reply.take().ok_or(BROKEN)
    }

    /// For a request that may make what was fetched ahead untrue.
    pub(crate) fn change<T: for<'a> Wire<'a>>(&mut self, request: &Request<'_>) -> Result<T> {
        self.forget_foreseen();
        self.batches.forget();
        self.call(request)
    }

    fn forget_foreseen(&mut self) {
        self.foreseen.clear();
        self.keep_opened(None);
    }

    fn keep_opened(&mut self, opened: Option<Opened>) {
        if let Some(unused) = core::mem::replace(&mut self.opened_ahead, opened) {
            self.release(unused.file, false);
        }
    }

    fn foreseen(&self, dir: DirId, name: Name<'_>) -> Option<&Result<Entry>> {
        let is_it = |it: &&Foreseen| {
            it.dir == dir
                && match (&it.name, name) {
                    (Ok(own), Name::Short(other)) => *own == other,
                    (Err(own), Name::Long(other)) => own == other,
                    _ => false,
                }
        };
        self.foreseen.iter().find(is_it).map(|it| &it.answer)
    }

    /// Whether every lookup along the path has its answer.
    fn knows(&self, path: &[Name<'_>]) -> bool {
        let mut dir = DirId::ROOT;
        for &name in path {
            match self.foreseen(dir, name).map(|answer| answer.as_ref().ok()?.dir()) {
                Some(Some(next)) => dir = next,
                answer => return answer.is_some(),
            }
        }
        true
    }

    /// Returns the directory that the way ends in.
    fn foresee(&mut self, path: &[Name<'_>], way: Vec<Result<Entry>>) -> DirId {
        let mut dir = DirId::ROOT;
        for (name, answer) in path.iter().zip(way) {
            let name = match *name {
                Name::Short(short) => Ok(short),
                Name::Long(long) => Err(long.into()),
                Name::Real(_) => break,
            };
            let next = answer.as_ref().ok().and_then(Entry::dir);
            self.foreseen.push(Foreseen { dir, name, answer });
            dir = next.unwrap_or(dir);
        }
        dir
    }
}

impl Remote for Folder {
    fn attempt(&mut self, path: &[Name<'_>], deed: Deed<'_>) -> Option<Achieved> {
        let step = match deed {
            Deed::Look if self.knows(path) => return None,
            Deed::Look => Step::Look,
            Deed::Open => Step::Open { slot: self.link.borrow_mut().vacant_slot() },
            Deed::Search(wanted) => Step::Search { wanted, most: FIRST_BATCH },
            Deed::Create { metadata, replaces } => {
                Step::Create { metadata, replaces, now: (self.clock)() }
            }
            Deed::Delete => Step::Delete,
            Deed::SetAttributes(attributes) => Step::SetAttributes { attributes },
            Deed::Rename(to) => Step::Rename { to: to.to_vec() },
        };
        let slot = if let Step::Open { slot } = step { Some(slot) } else { None };
        let request = Request::Attempt { path: path.to_vec(), deed: step };
        let Attempted { way, achieved, opened, matches } = self.call(&request).ok()?;
        if achieved.is_some() {
            self.forget_foreseen();
            self.batches.forget();
        }
        let dir = self.foresee(path, way);
        if let Some(opened) = opened {
            self.keep_opened(Some(opened));
            slot.inspect(|&slot| self.note_ahead(&opened, slot));
        }
        if let (Deed::Search(wanted), Some(matches)) = (deed, matches) {
            self.batches.keep(dir, 0, wanted, matches);
        }
        achieved
    }

    fn is_shared(&self) -> bool {
        self.is_shared
    }

    fn share(&mut self, file: FileId, held: Modes, refused: Modes) -> Result<()> {
        self.call(&Request::Share { file, held, refused })
    }

    fn lock(&mut self, file: FileId, bytes: Range<u64>) -> Result<()> {
        self.call(&Request::Lock { file, bytes })
    }

    fn unlock(&mut self, file: FileId, bytes: Range<u64>) -> Result<()> {
        self.call(&Request::Unlock { file, bytes })
    }

    fn note_gathering(&mut self, gathering: Option<Gathering>) {
        self.link.borrow_mut().note_gathering(self.drive, gathering);
    }
}

impl FileSystem for Folder {
    fn refresh(&mut self) -> Result<Media> {
        self.forget_foreseen();
        self.batches.forget_unstarted();
        if self.is_mounted {
            return Ok(Media::Same);
        }
        self.is_shared = self.call(&Request::Mount)?;
        self.is_mounted = true;
        Ok(Media::Changed)
    }

    fn lookup(&mut self, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.foreseen(dir, name)
            .cloned()
            .unwrap_or_else(|| self.call(&Request::Lookup { dir, name }))
    }

    fn next_entry(&mut self, dir: DirId, slot: u32) -> Result<Option<Entry>> {
        self.next_match(dir, slot, Pattern::ALL)
    }

    fn next_match(&mut self, dir: DirId, slot: u32, wanted: Pattern<'_>) -> Result<Option<Entry>> {
        self.batches.next(dir, slot, wanted).or_else(|most| {
            let matches = self.call(&Request::Search { dir, slot, wanted, most })?;
            self.batches.keep(dir, slot, wanted, matches);
            self.batches.next(dir, slot, wanted).or(Err(BROKEN))
        })
    }

    fn real_name(&mut self, entry: &Entry) -> Result<Option<String>> {
        match &entry.long_name {
            // Only a name with other characters could need stand-ins.
            Some(long) if long.is_ascii() => Ok(Some(long.clone())),
            _ => self.call(&Request::RealName { entry: entry.clone() }),
        }
    }

    fn has_twin(&mut self, entry: &Entry) -> Result<bool> {
        self.call(&Request::HasTwin { entry: entry.clone() })
    }

    fn host_file(&mut self, entry: &Entry) -> Result<Option<HostFile>> {
        self.call(&Request::Identify { entry: entry.clone() })
    }

    fn create(&mut self, dir: DirId, name: Name<'_>, metadata: Metadata) -> Result<Entry> {
        let (entry, opened) =
            self.change(&Request::Create { dir, name, metadata, now: (self.clock)() })?;
        self.keep_opened(opened);
        Ok(entry)
    }

    fn remove(&mut self, entry: &Entry) -> Result<()> {
        self.change(&Request::Remove { entry: entry.clone() })
    }

    fn purge(&mut self, entry: &Entry) -> Result<()> {
        self.change(&Request::Purge { entry: entry.clone() })
    }

    fn rename(&mut self, entry: &Entry, dir: DirId, name: Name<'_>) -> Result<Entry> {
        self.change(&Request::Rename { entry: entry.clone(), dir, name })
    }

    fn rename_over(&mut self, entry: &Entry, old: &Entry) -> Result<()> {
        self.change(&Request::RenameOver { entry: entry.clone(), old: old.clone() })
    }

    fn set_metadata(&mut self, entry: &Entry, metadata: Metadata) -> Result<()> {
        self.change::<()>(&Request::SetMetadata { entry: entry.clone(), metadata })?;
        if let Some(file) = self.opened(entry) {
            self.file(file)?.known.metadata = metadata;
        }
        Ok(())
    }

    fn open(&mut self, entry: &Entry) -> Result<FileId> {
        if let Some(opened) =
            self.opened_ahead.take_if(|opened| opened.node == entry.node && !entry.is_dir())
        {
            return Ok(self.adopt(opened));
        }
        let slot = self.link.borrow_mut().vacant_slot();
        let opened = self.call(&Request::Open { entry: entry.clone(), slot })?;
        self.note_ahead(&opened, slot);
        Ok(self.adopt(opened))
    }

    fn open_successor(&mut self, old: &Entry) -> Result<FileId> {
        self.call(&Request::OpenSuccessor { old: old.clone() }).map(|opened| self.adopt(opened))
    }

    fn succeed(&mut self, file: FileId, old: &Entry, metadata: Metadata) -> Result<()> {
        self.change::<()>(&Request::Succeed {
            file,
            old: old.clone(),
            metadata,
            now: (self.clock)(),
        })?;
        if let Some(open) = self.opened(old) {
            self.link.borrow_mut().free_slot_of((self.drive, open));
            self.file(open)?.known.size = self.file(file)?.known.size;
        }
        Ok(())
    }

    fn opened(&self, entry: &Entry) -> Option<FileId> {
        let file = self.files.iter().find(|file| file.known.node == entry.node);
        file.filter(|_| !entry.is_dir()).map(|file| file.known.file)
    }

    fn size(&mut self, file: FileId) -> Result<u32> {
        if self.is_shared {
            self.call(&Request::Size { file })
        } else {
            Ok(self.file(file)?.known.size)
        }
    }

    fn read(&mut self, file: FileId, offset: u32, buffer: &mut [u8]) -> Result<usize> {
        self.read_file(file, offset, buffer)
    }

    fn write(&mut self, file: FileId, offset: u32, data: &[u8]) -> Result<()> {
        self.write_file(file, offset, data)
    }

    /// Others share the host's disk, so this is no promise. Near its end, each write must be tried.
    fn room(&mut self, file: FileId, offset: u32, wanted: u32) -> Result<u32> {
        Ok(if self.may_post(file)? { wanted.min(u32::MAX - offset) } else { 0 })
    }

    fn set_size(&mut self, file: FileId, size: u32) -> Result<()> {
        self.resize_file(file, size)
    }

    fn file_metadata(&mut self, file: FileId) -> Result<Metadata> {
        Ok(self.file(file)?.known.metadata)
    }

    fn commit(&mut self, file: FileId, metadata: Option<Metadata>) -> Result<()> {
        self.commit_file(file, metadata)
    }

    fn close(&mut self, file: FileId) -> Result<()> {
        self.close_file(file)
    }

    fn flush(&mut self) -> Result<()> {
        if self.files.is_empty() { Ok(()) } else { self.call(&Request::Flush) }
    }

    fn space(&mut self) -> Result<Space> {
        self.call(&Request::Space)
    }

    fn info(&mut self) -> Result<VolumeInfo> {
        Ok(VolumeInfo { serial: self.call(&Request::Serial)?, label: None })
    }

    fn set_label(&mut self, _label: Option<ShortName>, _now: Timestamp) -> Result<()> {
        Err(Error::Denied)
    }

    fn set_code_page(&mut self, code_page: CodePage) {
        self.forget_foreseen();
        self.batches.forget();
        self.link.borrow_mut().post(self.drive, &Request::SetCodePage { code_page });
    }

    fn remote(&mut self) -> Option<&mut dyn Remote> {
        Some(self)
    }
}
