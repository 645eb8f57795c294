//! A file system too simple to be wrong, and random calls to try on it and on the real one.

use super::driver::{HANDLES, Op, pattern};
use super::snapshot::Snapshot;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRng, TestRunner};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use vfs::{Error, Result, ShortName};

type Contents = Rc<RefCell<Vec<u8>>>;

#[derive(Clone)]
struct Node {
    name: String,
    /// A directory has none.
    contents: Option<Contents>,
}

#[derive(Default)]
pub struct Reference {
    /// By their paths in capitals.
    nodes: BTreeMap<String, Node>,
    handles: [Option<Contents>; HANDLES],
}

fn is_within(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

impl Reference {
    /// Checks the way to a path, and returns its key and its last name.
    fn place(&self, path: &str) -> Result<(String, String)> {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        if !parent.is_empty() && self.node(parent)?.contents.is_some() {
            return Err(Error::NotDirectory);
        }
        Ok((path.to_uppercase(), name.into()))
    }

    fn node(&self, path: &str) -> Result<&Node> {
        self.nodes.get(&self.place(path)?.0).ok_or(Error::NotFound)
    }

    fn contents(&self, path: &str) -> Result<Contents> {
        self.node(path)?.contents.clone().ok_or(Error::IsDirectory)
    }

    fn fill(&mut self, path: &str, contents: Contents) -> Result<()> {
        self.contents(path)?;
        self.nodes.get_mut(&self.place(path)?.0).unwrap().contents = Some(contents);
        Ok(())
    }

    fn make(&mut self, path: &str, contents: Option<Contents>) -> Result<()> {
        let (key, name) = self.place(path)?;
        if self.nodes.contains_key(&key) {
            return Err(Error::AlreadyExists);
        }
        self.nodes.insert(key, Node { name, contents });
        Ok(())
    }

    fn remove(&mut self, path: &str) -> Result<()> {
        self.node(path)?;
        let key = path.to_uppercase();
        if self.nodes.keys().filter(|other| is_within(other, &key)).count() > 1 {
            return Err(Error::NotEmpty);
        }
        self.nodes.remove(&key);
        Ok(())
    }

    fn rename(&mut self, from: &str, to: &str) -> Result<()> {
        self.node(from)?;
        let (old, (new, name)) = (from.to_uppercase(), self.place(to)?);
        if new != old && is_within(&new, &old) {
            return Err(Error::IntoItself);
        }
        if new != old && self.nodes.contains_key(&new) {
            return Err(Error::AlreadyExists);
        }
        let moved: Vec<_> = self.nodes.extract_if(.., |key, _| is_within(key, &old)).collect();
        self.nodes.extend(moved.into_iter().map(|(key, node)| (key.replacen(&old, &new, 1), node)));
        self.nodes.get_mut(&new).unwrap().name = name;
        Ok(())
    }

    pub fn file(&self, handle: usize) -> Result<std::cell::RefMut<'_, Vec<u8>>> {
        self.handles[handle].as_ref().map(|contents| contents.borrow_mut()).ok_or(Error::Denied)
    }

    pub fn has_nameless_files(&self) -> bool {
        let named = || self.nodes.values().filter_map(|node| node.contents.as_ref());
        self.handles.iter().flatten().any(|open| !named().any(|file| Rc::ptr_eq(file, open)))
    }

    pub fn apply(&mut self, op: &Op) -> Result<()> {
        match *op {
            Op::Create(ref path) => self.make(path, Some(Contents::default())),
            Op::MakeDir(ref path) => self.make(path, None),
            Op::Remove(ref path) => self.remove(path),
            Op::Rename(ref from, ref to) => self.rename(from, to),
            Op::RenameOver(ref from, ref to) => {
                self.node(from).and(self.node(to))?;
                let (moved, old) = (self.contents(from)?, self.contents(to)?);
                if Rc::ptr_eq(&moved, &old) {
                    return Err(Error::AlreadyExists);
                }
                self.fill(to, moved).and(self.remove(from))
            }
            Op::OpenSuccessor(handle, ref path) => {
                self.contents(path).map(|_| self.handles[handle] = Some(Contents::default()))
            }
            Op::Succeed(handle, ref path) => {
                self.fill(path, self.handles[handle].clone().ok_or(Error::Denied)?)
            }
            Op::Hide(ref path) => self.node(path).map(drop),
            Op::Open(handle, _) if self.handles[handle].is_some() => Err(Error::Denied),
            Op::Open(handle, ref path) => {
                self.handles[handle] = Some(self.contents(path)?);
                Ok(())
            }
            Op::Write { handle, offset, length, seed } => self.file(handle).map(|mut file| {
                let range = offset as usize..(offset + length) as usize;
                let size = file.len().max(range.end);
                file.resize(size, 0);
                file[range].copy_from_slice(&pattern(seed, offset, length));
            }),
            Op::SetSize(handle, size) => {
                self.file(handle).map(|mut file| file.resize(size as usize, 0))
            }
            Op::Commit(handle) => self.file(handle).map(drop),
            Op::Close(handle) => self.handles[handle].take().map(drop).ok_or(Error::Denied),
            Op::Flush | Op::Label(_) | Op::Serial(_) => Ok(()),
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        let spelled = |key: &str| {
            let ends = key.match_indices('/').map(|(at, _)| at).chain([key.len()]);
            ends.map(|end| &*self.nodes[&key[..end]].name).collect::<Vec<_>>().join("/")
        };
        let contents =
            |node: &Node| node.contents.as_ref().map(|contents| contents.borrow().clone());
        self.nodes.iter().map(|(key, node)| (spelled(key), contents(node))).collect()
    }
}

fn directory() -> impl Strategy<Value = String> {
    prop::sample::select(&["DIR", "Long folder", "long FOLDER", "DIR/SUB"][..]).prop_map(Into::into)
}

fn path() -> impl Strategy<Value = String> {
    let parents = prop::sample::select(&["", "", "", "DIR/", "Long folder/", "DIR/SUB/"][..]);
    let names =
        ["A.TXT", "a.txt", "Ab.c", "Crème brûlée.text", "Crème fraîche.text"].map(String::from);
    let names = prop::sample::select([&names[..], &["long ".repeat(40) + "name"]].concat());
    (parents, names).prop_map(|(parent, name)| format!("{parent}{name}"))
}

/// Sizes and offsets, often near the edge of a sector.
pub fn amount() -> impl Strategy<Value = u32> {
    let near_edge =
        (0..24_u32, 0..3_u32).prop_map(|(sectors, bytes)| (sectors * 512 + bytes).max(1) - 1);
    prop_oneof![4 => 0..700_u32, 4 => near_edge, 1 => 0..40_000_u32]
}

pub fn op() -> impl Strategy<Value = Op> {
    let (handle, any_path) = (|| 0..HANDLES, || prop_oneof![3 => path(), 1 => directory()]);
    let write = |(handle, offset, length, seed): (_, _, u32, _)| Op::Write {
        handle,
        offset,
        length: length.max(1),
        seed,
    };
    prop_oneof![
        6 => path().prop_map(Op::Create),
        2 => directory().prop_map(Op::MakeDir),
        3 => any_path().prop_map(Op::Remove),
        4 => (any_path(), any_path()).prop_map(|(from, to)| Op::Rename(from, to)),
        2 => (path(), path()).prop_map(|(from, to)| Op::RenameOver(from, to)),
        1 => any_path().prop_map(Op::Hide),
        10 => (handle(), any_path()).prop_map(|(handle, path)| Op::Open(handle, path)),
        14 => (handle(), amount(), amount(), any::<u8>()).prop_map(write),
        3 => (handle(), amount()).prop_map(|(handle, size)| Op::SetSize(handle, size)),
        2 => handle().prop_map(Op::Commit),
        3 => handle().prop_map(Op::Close),
        1 => Just(Op::Flush),
        1 => prop::option::of(Just(ShortName(*b"A LABEL    "))).prop_map(Op::Label),
    ]
}

/// Makes the same cases on every run.
pub fn seeded_runner(cases: u32) -> TestRunner {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let rng = TestRng::deterministic_rng(config.rng_algorithm);
    TestRunner::new_with_rng(config, rng)
}
