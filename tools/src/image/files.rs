//! The files of a mounted volume, by path.

use super::path::{self, ImagePath};
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;
use std::io::{Read, Write};
use vfs::{
    Attributes, BlockDevice, CodePage, DirId, Entry, Error, FileId, FileSystem, Layout, Metadata,
    Name, RawVolume, Timestamp, same_long_name,
};

/// Enough to index the largest directory. Little of it is ever allocated.
const CACHE_BYTES: usize = 64 << 20;
/// How much of a file is copied at once.
const CHUNK_BYTES: usize = 256 << 10;
/// AMD's processors copy several times slower to an address just past the start of a page.
const CHUNK_ALIGNMENT: usize = 4096;

/// Mounts the volume on a device for the time of `work`.
pub fn mount<T>(device: impl BlockDevice, work: impl FnOnce(&mut Files) -> Result<T>) -> Result<T> {
    let volume = &mut fat::Volume::new(device, CACHE_BYTES);
    volume.refresh()?;
    let result = work(&mut Files { volume, code_page: CodePage::default(), chunk: Vec::new() })?;
    volume.flush()?;
    Ok(result)
}

pub struct Files<'a> {
    pub(super) volume: &'a mut dyn FileSystem,
    pub(super) code_page: CodePage,
    chunk: Vec<u8>,
}

/// A file or directory, with its names as the volume spells them.
#[derive(Clone)]
pub(super) struct Node {
    pub path: String,
    pub name: String,
    /// The root has none.
    pub entry: Option<Entry>,
    /// How far below the start of its walk it lies.
    pub depth: usize,
}

impl Node {
    pub fn root() -> Self {
        Self { path: "/".into(), name: String::new(), entry: None, depth: 0 }
    }

    pub fn dir(&self) -> Option<DirId> {
        self.entry.as_ref().map_or(Some(DirId::ROOT), Entry::dir)
    }

    pub fn require_dir(&self) -> Result<DirId> {
        self.dir().ok_or(Error::NotDirectory).with_context(|| self.path.clone())
    }

    pub fn size(&self) -> u64 {
        self.entry.as_ref().filter(|entry| !entry.is_dir()).map_or(0, |entry| entry.size.into())
    }

    pub fn path_of(&self, name: &str) -> String {
        let slash = if self.entry.is_some() { "/" } else { "" };
        format!("{}{slash}{name}", self.path)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Room {
    pub cluster_bytes: u64,
    pub free_clusters: u64,
}

impl Room {
    pub fn free_bytes(self) -> u64 {
        self.free_clusters * self.cluster_bytes
    }

    pub fn clusters_for(self, bytes: u64) -> u64 {
        bytes.div_ceil(self.cluster_bytes)
    }
}

impl Files<'_> {
    /// The whole contents of a file.
    pub fn read(&mut self, path: &str) -> Result<Vec<u8>> {
        let (node, mut contents) = (self.find(&path.into())?, Vec::new());
        self.copy_out(&node, &mut contents)?;
        Ok(contents)
    }

    /// Makes or replaces a file, and makes the directories that lead to it.
    pub fn write(&mut self, path: &str, mut contents: &[u8], now: Timestamp) -> Result<()> {
        let path = ImagePath::from(path);
        let (parent, name) = path.split().ok_or(Error::IsDirectory)?;
        let parent = self.make_directories(&parent, now)?;
        if let Some(old) = self.child(&parent, name)? {
            self.remove(&old)?;
        }
        let node = self.create(&parent, name, Metadata::new(Attributes::ARCHIVE, now))?;
        self.copy_in(&node, &mut contents, None)
    }

    pub fn make_directory(&mut self, path: &str, now: Timestamp) -> Result<()> {
        self.make_directories(&path.into(), now).map(drop)
    }

    pub(super) fn with_code_page(&mut self, code_page: CodePage) -> &mut Self {
        self.code_page = code_page;
        self.volume.set_code_page(code_page);
        self
    }

    pub(super) fn raw(&mut self) -> Result<&mut dyn RawVolume> {
        self.volume.raw().context("the volume has no sectors")
    }

    pub(super) fn layout(&mut self) -> Result<Layout> {
        Ok(self.raw()?.layout()?)
    }

    pub(super) fn room(&mut self) -> Result<Room> {
        let space = self.volume.space()?;
        let cluster_bytes = (space.bytes_per_sector * space.sectors_per_cluster).into();
        Ok(Room { cluster_bytes, free_clusters: space.free_clusters.into() })
    }

    pub(super) fn child(&mut self, parent: &Node, name: &str) -> Result<Option<Node>> {
        match self.volume.lookup(parent.require_dir()?, Name::Long(name)) {
            Ok(entry) => Ok(Some(self.node(parent, entry))),
            Err(Error::NotFound | Error::InvalidName) => Ok(None),
            Err(error) => Err(error).with_context(|| parent.path_of(name)),
        }
    }

    /// As [`Self::child`], for a name that a file brings with it. Unlike one that the user types,
    /// that never stands for a file which merely has it as its alias.
    pub(super) fn namesake(&mut self, parent: &Node, name: &str) -> Result<Option<Node>> {
        match self.child(parent, name)? {
            Some(other) if !same_long_name(&other.name, name) => {
                bail!("{}: that is the 8.3 name of {}", parent.path_of(name), other.path)
            }
            found => Ok(found),
        }
    }

    pub(super) fn try_find(&mut self, path: &ImagePath) -> Result<Option<Node>> {
        let mut node = Node::root();
        for name in &path.names {
            let Some(child) = self.child(&node, name)? else { return Ok(None) };
            node = child;
        }
        if path.must_be_directory {
            node.require_dir()?;
        }
        Ok(Some(node))
    }

    pub(super) fn find(&mut self, path: &ImagePath) -> Result<Node> {
        self.try_find(path)?.ok_or(Error::NotFound).with_context(|| path.to_string())
    }

    /// What a path names whose last name may have wildcards: one thing at least.
    pub(super) fn find_all(&mut self, path: &ImagePath) -> Result<Vec<Node>> {
        let Some((parent, pattern)) = path.split().filter(|(_, name)| path::has_wildcards(name))
        else {
            return Ok(vec![self.find(path)?]);
        };
        let parent = self.find(&parent)?;
        let mut nodes = self.list(&parent)?;
        nodes.retain(|node| path::matches(pattern, &node.name));
        nodes.retain(|node| node.dir().is_some() || !path.must_be_directory);
        ensure!(!nodes.is_empty(), "{path}: nothing matches");
        Ok(nodes)
    }

    /// What a directory holds, in its own order, without `.` and `..`.
    pub(super) fn list(&mut self, directory: &Node) -> Result<Vec<Node>> {
        let (dir, mut slot, mut nodes) = (directory.require_dir()?, 0, Vec::new());
        let place = || directory.path.clone();
        while let Some(entry) = self.volume.next_entry(dir, slot).with_context(place)? {
            slot = entry.slot + 1;
            if !entry.short_name.is_dot() {
                nodes.push(self.node(directory, entry));
            }
        }
        Ok(nodes)
    }

    /// A node and all that is below it, each directory before its contents.
    pub(super) fn walk(&mut self, top: Node) -> Result<Vec<Node>> {
        self.walk_past_damage(top, Err)
    }

    /// As [`Self::walk`], but a directory that cannot be read is left empty if `on_damage` allows.
    pub(super) fn walk_past_damage(
        &mut self,
        top: Node,
        mut on_damage: impl FnMut(anyhow::Error) -> Result<()>,
    ) -> Result<Vec<Node>> {
        let (mut waiting, mut nodes) = (vec![Node { depth: 0, ..top }], Vec::new());
        let mut visited = HashSet::new();
        while let Some(node) = waiting.pop() {
            if node.dir().is_some() {
                match self.list_once(&node, &mut visited) {
                    Ok(children) => waiting.extend(children.into_iter().rev()),
                    Err(error) => on_damage(error)?,
                }
            }
            nodes.push(node);
        }
        Ok(nodes)
    }

    fn list_once(&mut self, directory: &Node, visited: &mut HashSet<DirId>) -> Result<Vec<Node>> {
        let dir = directory.require_dir()?;
        if !visited.insert(dir) || dir == DirId::ROOT && directory.entry.is_some() {
            bail!("{}: the volume is damaged: this directory has another name", directory.path);
        }
        self.list(directory)
    }

    pub(super) fn create(&mut self, parent: &Node, name: &str, metadata: Metadata) -> Result<Node> {
        let created = self.volume.create(parent.require_dir()?, Name::Long(name), metadata);
        Ok(self.node(parent, created.with_context(|| parent.path_of(name))?))
    }

    /// Finds a directory, and makes it and its parents where they are missing.
    pub(super) fn make_directories(&mut self, path: &ImagePath, now: Timestamp) -> Result<Node> {
        let mut node = Node::root();
        for name in &path.names {
            node = match self.child(&node, name)? {
                Some(child) => child,
                None => self.create(&node, name, Metadata::new(Attributes::DIRECTORY, now))?,
            };
        }
        node.require_dir().map(|_| node)
    }

    /// Removes a file or an empty directory.
    pub(super) fn remove(&mut self, node: &Node) -> Result<()> {
        let entry = node.entry.as_ref().context("the root directory cannot be removed")?;
        self.volume.remove(entry).with_context(|| node.path.clone())
    }

    /// Gives a file new contents, and perhaps new metadata. Its entry stays where it is.
    pub(super) fn copy_in(
        &mut self,
        node: &Node,
        source: &mut dyn Read,
        metadata: Option<Metadata>,
    ) -> Result<()> {
        self.with_open(node, |volume, file, chunk| {
            volume.set_size(file, 0)?;
            let mut offset: u32 = 0;
            loop {
                match source.read(chunk)? {
                    0 => return Ok(volume.commit(file, metadata)?),
                    length => {
                        volume.write(file, offset, &chunk[..length])?;
                        offset = offset.checked_add(length as u32).ok_or(Error::TooLarge)?;
                    }
                }
            }
        })
    }

    pub(super) fn copy_out(&mut self, node: &Node, sink: &mut dyn Write) -> Result<()> {
        self.with_open(node, |volume, file, chunk| {
            let mut offset = 0;
            loop {
                match volume.read(file, offset, chunk)? {
                    0 => return Ok(()),
                    length => {
                        sink.write_all(&chunk[..length])?;
                        offset += length as u32;
                    }
                }
            }
        })
    }

    fn with_open(
        &mut self,
        node: &Node,
        work: impl FnOnce(&mut dyn FileSystem, FileId, &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        if self.chunk.is_empty() {
            self.chunk = vec![0; CHUNK_BYTES + CHUNK_ALIGNMENT];
        }
        let start = self.chunk.as_ptr().addr().wrapping_neg() % CHUNK_ALIGNMENT;
        let opened = || {
            let entry = node.entry.as_ref().filter(|entry| !entry.is_dir());
            let file = self.volume.open(entry.ok_or(Error::IsDirectory)?)?;
            let result = work(self.volume, file, &mut self.chunk[start..][..CHUNK_BYTES]);
            let closed = self.volume.close(file);
            result.and(closed.map_err(Into::into))
        };
        opened().with_context(|| node.path.clone())
    }

    fn node(&self, parent: &Node, entry: Entry) -> Node {
        let name =
            entry.long_name.clone().unwrap_or_else(|| entry.short_name.decode(self.code_page));
        Node { path: parent.path_of(&name), name, entry: Some(entry), depth: parent.depth + 1 }
    }
}
