//! The directories that XCOPY copies into. Each is made only once something is to go into it.

use alloc::vec::Vec;
use dos::copies::Target;
use dos::walk::Directory;
use dos::{Dos, Error, Result, path};

struct Level {
    source: Directory,
    /// None while it does not exist.
    path: Option<Vec<u8>>,
}

/// The copies of the latest source directory and of its parents.
pub struct Targets {
    top: Vec<u8>,
    /// By depth.
    levels: Vec<Level>,
}

impl Targets {
    pub fn new(top: &[u8]) -> Self {
        Self { top: top.to_vec(), levels: Vec::new() }
    }

    /// Whether a link has led the walk into the copy, which would then grow without end.
    pub fn hold(&self, dos: &impl Dos, dir: &Directory) -> bool {
        let key = |dir: &[u8]| dos.identify(&path::join(dir, b".")).map(|found| found.key).ok();
        let mut parents =
            self.levels.iter().take(dir.depth).filter_map(|level| level.path.as_ref());
        dir.depth > 0
            && key(&dir.path).is_some_and(|own| parents.any(|path| key(path) == Some(own)))
    }

    /// Goes on to the next directory of the walk.
    pub fn enter(&mut self, dos: &impl Dos, source: &Directory) -> Result<()> {
        self.levels.truncate(source.depth);
        self.levels.push(Level { source: source.clone(), path: None });
        let path = match source.depth {
            0 => Some(self.top.clone()),
            depth => self.target_at(dos, depth)?.and_then(|it| it.path().map(<[u8]>::to_vec)),
        };
        self.levels[source.depth].path = path.filter(|path| dos.is_dir(path));
        Ok(())
    }

    /// None while its parent does not exist.
    fn target_at(&self, dos: &impl Dos, depth: usize) -> Result<Option<Target>> {
        let Directory { path, relative, .. } = &self.levels[depth].source;
        let within = |parent: &Vec<u8>| {
            Target::after(dos, path, path::file_name(relative), &path::join(parent, b"*.*"), false)
        };
        self.levels[depth - 1].path.as_ref().map(within).transpose()
    }

    /// The copy of the latest directory, if it exists.
    pub fn current(&self) -> Option<&[u8]> {
        self.levels.last()?.path.as_deref()
    }

    /// Makes the copy of the latest directory, and those that lead to it, as far as they are missing.
    pub fn make(&mut self, dos: &impl Dos) -> Result<&[u8]> {
        for depth in 0..self.levels.len() {
            if self.levels[depth].path.is_some() {
                continue;
            }
            self.levels[depth].path = if depth == 0 {
                make_dirs(dos, &self.top)?;
                Some(self.top.clone())
            } else {
                let mut target = self.target_at(dos, depth)?.ok_or(Error::PATH_NOT_FOUND)?;
                target.make_dir(dos)?;
                target.path().map(<[u8]>::to_vec)
            };
        }
        self.current().ok_or(Error::PATH_NOT_FOUND)
    }
}

fn make_dirs(dos: &impl Dos, dir: &[u8]) -> Result<()> {
    let ancestors =
        core::iter::successors(Some(path::trim_separator(dir)), |dir| Some(path::parent(dir)));
    let is_missing = |dir: &&[u8]| !path::file_name(dir).is_empty() && !dos.is_dir(dir);
    let missing: Vec<_> = ancestors.take_while(is_missing).collect();
    missing.iter().rev().try_for_each(|dir| Target::named(dir).make_dir(dos))
}
