//! The fake's drives, and how paths lead into them.

use crate::text::Text;
use crate::{Attributes, CodePage, Drive, Entry, Error, Result, path};
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;
use vfs::ShortName;

pub type Shared = Rc<RefCell<Node>>;

#[derive(Default)]
pub struct Node {
    pub entry: Entry,
    pub data: Vec<u8>,
    pub children: Vec<Shared>,
    pub is_unreadable: bool,
}

impl Node {
    pub fn child(&self, name: &[u8]) -> Option<Shared> {
        let name = name.strip_suffix(b".").unwrap_or(name);
        let has_name = |entry: &Entry| {
            entry.name.eq_ignore_ascii_case(name) || entry.short_name.eq_ignore_ascii_case(name)
        };
        self.children.iter().find(|child| has_name(&child.borrow().entry)).cloned()
    }

    /// Gives a node its names and makes it the last child.
    pub fn adopt(&mut self, name: &[u8], node: Shared) {
        let name = name.strip_suffix(b".").unwrap_or(name);
        let short_name = self.short_name_for(name);
        let entry = Entry { name: name.to_vec(), short_name, ..node.borrow().entry.clone() };
        node.borrow_mut().entry = entry;
        self.children.push(node);
    }

    fn short_name_for(&self, name: &[u8]) -> Vec<u8> {
        let exact = ShortName::exact(&super::decode(name), CodePage::Cp437);
        if let Some(exact) = exact.filter(|_| !name.contains(&b' ')) {
            return exact.to_vec();
        }
        let squeeze = |part: &[u8], length| -> Vec<u8> {
            let kept = part.iter().filter(|&&byte| byte != b' ' && ShortName::allows(byte));
            kept.take(length).map(u8::to_ascii_uppercase).collect()
        };
        let (base, extension) = path::split_extension(name);
        let extension = extension.map(|extension| (".", squeeze(extension, 3)));
        let candidates = (1u32..).map(|n| (squeeze(base, 6), "~", n, &extension).to_bytes());
        candidates.into_iter().find(|name| self.child(name).is_none()).expect("numbers never end")
    }

    fn used(&self) -> usize {
        self.data.len() + self.children.iter().map(|child| child.borrow().used()).sum::<usize>()
    }
}

pub struct Volume {
    pub root: Shared,
    pub current: Vec<Vec<u8>>,
    pub label: Option<Vec<u8>>,
    pub capacity: usize,
    pub refusal: Option<Error>,
}

impl Volume {
    fn new(capacity: usize) -> Self {
        let entry = Entry { attributes: Attributes::DIRECTORY, ..Entry::default() };
        let root = Rc::new(RefCell::new(Node { entry, ..Node::default() }));
        Self { root, current: Vec::new(), label: None, capacity, refusal: None }
    }

    pub fn used(&self) -> usize {
        self.root.borrow().used()
    }
}

/// A full path.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub drive: Drive,
    pub names: Vec<Vec<u8>>,
}

impl Text for Place {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        (self.drive.root(), self.names.join(&b'\\')).append_to(bytes);
    }
}

/// Where a name is, or would be.
pub struct Slot {
    pub drive: Drive,
    pub parent: Shared,
    pub name: Vec<u8>,
    pub node: Option<Shared>,
}

impl Slot {
    pub fn unlink(&self, node: &Shared) {
        self.parent.borrow_mut().children.retain(|child| !Rc::ptr_eq(child, node));
    }
}

pub struct Tree {
    pub volumes: BTreeMap<Drive, Volume>,
    pub drive: Drive,
}

impl Tree {
    pub fn new() -> Self {
        let volumes = [(Drive(0), Volume::new(1_457_664)), (Drive(2), Volume::new(32 << 20))];
        Self { volumes: volumes.into(), drive: Drive(2) }
    }

    pub fn volume(&self, drive: Drive) -> Result<&Volume> {
        self.volumes.get(&drive).ok_or(Error::INVALID_DRIVE)
    }

    pub fn volume_mut(&mut self, letter: char) -> &mut Volume {
        let drive = Drive::from_letter(letter as u8);
        drive.and_then(|drive| self.volumes.get_mut(&drive)).expect("the drives are A and C")
    }

    pub fn check_writable(&self, drive: Drive) -> Result<()> {
        self.volume(drive)?.refusal.map_or(Ok(()), Err)
    }

    pub fn resolve(&self, given: &[u8]) -> Result<Place> {
        let (drive, rest) = (path::drive(given).unwrap_or(self.drive), path::without_drive(given));
        let mut names = self.volume(drive).or(Err(Error::PATH_NOT_FOUND))?.current.clone();
        if rest.first().is_some_and(|&first| path::is_separator(first)) {
            names.clear();
        }
        for name in rest.split(|&byte| path::is_separator(byte)) {
            match name {
                b"" | b"." => {}
                b".." => drop(names.pop().ok_or(Error::PATH_NOT_FOUND)?),
                _ => names.push(name.to_vec()),
            }
        }
        Ok(Place { drive, names })
    }

    /// The nodes along a path, from the root on.
    pub fn follow(&self, place: &Place) -> Result<Vec<Shared>> {
        let mut nodes = alloc::vec![self.volume(place.drive)?.root.clone()];
        for (index, name) in place.names.iter().enumerate() {
            let parent = nodes[index].clone();
            let is_file_name = index + 1 == place.names.len() && parent.borrow().entry.is_dir();
            let missing = if is_file_name { Error::FILE_NOT_FOUND } else { Error::PATH_NOT_FOUND };
            nodes.push(parent.borrow().child(name).ok_or(missing)?);
        }
        Ok(nodes)
    }

    pub fn lookup(&self, given: &[u8]) -> Result<Shared> {
        Ok(self.follow(&self.resolve(given)?)?.pop().expect("there is a root"))
    }

    pub fn directory(&self, place: &Place) -> Result<Shared> {
        let last = self.follow(place).ok().and_then(|mut nodes| nodes.pop());
        last.filter(|node| node.borrow().entry.is_dir()).ok_or(Error::PATH_NOT_FOUND)
    }

    pub fn slot(&self, given: &[u8]) -> Result<Slot> {
        let mut place = self.resolve(given)?;
        let name = place.names.pop().ok_or(Error::ACCESS_DENIED)?;
        let parent = self.directory(&place)?;
        if name.iter().any(|byte| b"*?\"<>|:".contains(byte)) {
            return Err(Error::FILE_NOT_FOUND);
        }
        let node = parent.borrow().child(&name);
        Ok(Slot { drive: place.drive, parent, name, node })
    }
}
