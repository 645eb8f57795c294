//! A host folder as a drive, through the kernel's end and the server, in the test's own process.

#![cfg(unix)]

mod aliases;
mod data;
mod links;
mod listings;
mod metadata;
mod names;
mod sharing;
mod trips;
mod untrusted;
mod wiring;

use hostfs::{Folder, Link};
use hostlink::Zone;
use serve::{Options, Server};
use std::cell::RefCell;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{SystemTime, UNIX_EPOCH};
use vfs::{Attributes, CodePage, DirId, Entry, FileSystem, Metadata, Name, ShortName, Timestamp};
use wiring::{Bell, Host};

const ROOT: DirId = DirId::ROOT;

/// A folder named `drive` in a temporary one, mounted.
struct Served {
    fs: Folder,
    host: Rc<RefCell<Host>>,
    root: PathBuf,
    outside: Rc<tempfile::TempDir>,
}

fn now() -> Timestamp {
    Timestamp::from_unix(SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() as i64)
}

/// A DOS clock that has fallen a little behind, as they do.
fn clock() -> Timestamp {
    Timestamp::from_unix(now().to_unix() - 20)
}

fn short(name: &str) -> Name<'static> {
    Name::Short(ShortName::exact(name, CodePage::Cp437).unwrap())
}

fn spelling(entry: &Entry) -> String {
    entry.short_name.decode(CodePage::Cp437)
}

fn options(root: &Path) -> Options {
    Options {
        host_path: root.as_os_str().as_bytes().to_vec(),
        read_only: false,
        is_shared: false,
        umask: 0o027,
        zone: Zone::default(),
        memory: 1 << 20,
    }
}

impl Served {
    /// Each file holds its own path.
    fn with(files: &[&str]) -> Self {
        let drive = Self::mount(Rc::new(tempfile::tempdir().unwrap()), |_| {});
        files.iter().for_each(|file| drive.put(file));
        drive
    }

    fn mount(outside: Rc<tempfile::TempDir>, adjust: impl FnOnce(&mut Options)) -> Self {
        let root = outside.path().canonicalize().unwrap().join("drive");
        fs::create_dir_all(&root).unwrap();
        let mut options = options(&root);
        adjust(&mut options);
        let server = Server::new(vec![serve::Folder::new(os::Root::new(&root).unwrap(), options)]);
        let host = Rc::new(RefCell::new(Host { server, trips: 0, is_stopping: false }));
        let link = Link::new(Box::new(Bell(host.clone())));
        let mut fs = Folder::new(Rc::new(link.into()), 0, clock);
        fs.refresh().unwrap();
        Self { fs, host, root, outside }
    }

    /// The same folder in another run.
    fn again(&self, adjust: impl FnOnce(&mut Options)) -> Self {
        Self::mount(self.outside.clone(), adjust)
    }

    fn put(&self, path: &str) {
        let file = self.root.join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, path).unwrap();
    }

    fn on_host(&self) -> Vec<String> {
        let names = fs::read_dir(&self.root).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn find(&mut self, path: &str) -> vfs::Result<Entry> {
        let (dir, name) = match path.rsplit_once('/') {
            Some((dir, name)) => (self.find(dir)?.dir().unwrap(), name),
            None => (ROOT, path),
        };
        self.fs.lookup(dir, Name::Long(name))
    }

    fn contents(&mut self, entry: &Entry) -> String {
        let file = self.fs.open(entry).unwrap();
        let mut buffer = [0; 300];
        let count = self.fs.read(file, 0, &mut buffer).unwrap();
        self.fs.close(file).unwrap();
        String::from_utf8_lossy(&buffer[..count]).into_owned()
    }

    fn read(&mut self, name: Name<'_>) -> vfs::Result<String> {
        self.fs.lookup(ROOT, name).map(|entry| self.contents(&entry))
    }

    fn entries(&mut self, dir: DirId) -> Vec<Entry> {
        let first = self.fs.next_entry(dir, 0).unwrap();
        let next = |entry: &Entry| self.fs.next_entry(dir, entry.slot + 1).unwrap();
        std::iter::successors(first, next).collect()
    }

    fn list(&mut self, dir: DirId) -> Vec<String> {
        self.entries(dir).iter().map(spelling).collect()
    }

    fn create(&mut self, name: Name<'_>) -> vfs::Result<Entry> {
        self.fs.create(ROOT, name, Metadata::new(Attributes::ARCHIVE, clock()))
    }

    fn trips(&self) -> usize {
        self.host.borrow().trips
    }
}
