//! Visiting a tree of directories, parents first, with no recursion.

use crate::{Attributes, Dos, Entry, Error, Identity, Result, path};
use alloc::vec::Vec;

/// Makes a search find hidden and system files and directories too.
pub const EVERYTHING: Attributes =
    Attributes::HIDDEN.union(Attributes::SYSTEM).union(Attributes::DIRECTORY);

/// What fits a pattern in a directory, without `.` and `..`.
pub fn list(dos: &impl Dos, dir: &[u8], pattern: &[u8], include: Attributes) -> Result<Vec<Entry>> {
    let mut entries = dos.find(&path::join(dir, pattern), include)?;
    entries.retain(|entry| !entry.is_dot());
    Ok(entries)
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Directory {
    /// The path to give DOS: the top as given, then short names.
    pub path: Vec<u8>,
    /// The path to show: long names, from below the top. The top's is empty.
    pub relative: Vec<u8>,
    /// The top's is 0.
    pub depth: usize,
    /// Whether it is the last subdirectory of its parent.
    pub is_last: bool,
    pub attributes: Attributes,
}

impl Directory {
    /// The directory's path in long names, given the top's.
    pub fn under(&self, top: &[u8]) -> Vec<u8> {
        if self.depth == 0 { top.to_vec() } else { path::join(top, &self.relative) }
    }
}

/// Yields the top, then each directory below it. A directory's subdirectories are listed when the
/// next item is asked for; if that fails, the item is the error, and the walk can go on.
/// A link of the host that leads back to one of its own parents is passed over.
pub struct Walk<'a, D> {
    dos: &'a D,
    include: Attributes,
    follows_links: bool,
    pending: Vec<(Directory, Option<Identity>)>,
    /// Of the directory that was yielded last and its parents, by depth.
    lineage: Vec<Option<Identity>>,
    current: Option<Directory>,
}

impl<'a, D: Dos> Walk<'a, D> {
    /// `include` says whether hidden and system directories count.
    pub fn new(dos: &'a D, top: &[u8], include: Attributes) -> Self {
        let top = Directory { path: top.to_vec(), is_last: true, ..Directory::default() };
        let include = include | Attributes::DIRECTORY;
        let pending = alloc::vec![(top, None)];
        Self { dos, include, follows_links: true, pending, lineage: Vec::new(), current: None }
    }

    /// Passes over every link below the top.
    pub fn without_links(self) -> Self {
        Self { follows_links: false, ..self }
    }

    /// Leaves out all that is below the directory that was yielded last.
    pub fn prune(&mut self) {
        self.current = None;
    }

    fn advance(&mut self) -> Option<Directory> {
        let (dir, identity) = self.pending.pop()?;
        self.lineage.truncate(dir.depth);
        self.lineage.push(identity);
        Some(dir)
    }

    fn is_passed_over(&self, found: &Identity) -> bool {
        found.is_link != 0 && !self.follows_links
            || self.lineage.iter().flatten().any(|parent| parent.key == found.key)
    }

    /// None on a DOS that knows no links. A walk that may follow them meets other errors later.
    fn identify(&self, dir: &[u8]) -> Result<Option<Identity>> {
        match self.dos.identify(dir) {
            Err(Error::INVALID_FUNCTION) => Ok(None),
            Err(error) if self.follows_links && error != Error::INTERRUPTED => Ok(None),
            identity => identity.map(Some),
        }
    }

    /// Yields each directory with the outcome of `read` on it, or with the error that hides its
    /// subdirectories. So a caller can name a directory that cannot be read, once, and go on.
    pub fn reading<T>(
        mut self,
        read: impl Fn(&Directory) -> Result<T>,
    ) -> impl Iterator<Item = (Directory, Result<T>)> {
        let mut last = None;
        core::iter::from_fn(move || {
            if let Some(dir) = last.take()
                && let Err(error) = self.descend(&dir)
            {
                return Some((dir, Err(error)));
            }
            let dir = self.advance()?;
            let found = read(&dir);
            last = found.is_ok().then(|| dir.clone());
            Some((dir, found))
        })
    }

    fn descend(&mut self, parent: &Directory) -> Result<()> {
        let entries = list(self.dos, &parent.path, b"*.*", self.include)?;
        if parent.depth == 0 {
            self.lineage[0] = self.identify(&path::join(&parent.path, b"."))?;
        }
        let mut is_last = true;
        for entry in entries.iter().rev().filter(|entry| entry.is_dir()) {
            let path = path::join(&parent.path, &entry.short_name);
            let identity = self.identify(&path)?;
            if identity.is_some_and(|found| self.is_passed_over(&found)) {
                continue;
            }
            let dir = Directory {
                path,
                relative: path::join(&parent.relative, &entry.name),
                depth: parent.depth + 1,
                is_last: core::mem::take(&mut is_last),
                attributes: entry.attributes,
            };
            self.pending.push((dir, identity));
        }
        Ok(())
    }
}

impl<D: Dos> Iterator for Walk<'_, D> {
    type Item = Result<Directory>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(Err(error)) = self.current.take().map(|parent| self.descend(&parent)) {
            return Some(Err(error));
        }
        self.current = self.advance();
        self.current.clone().map(Ok)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fake::Fake;

    #[test]
    fn parents_come_before_their_children_in_directory_order() {
        let dos = Fake::new().with_dir("T\\Long name\\X").with_dir("T\\B").with_file("T\\F", "");
        let found: Vec<_> = Walk::new(&dos, b"T", EVERYTHING).map(Result::unwrap).collect();
        let shown: Vec<_> = found.iter().map(|dir| (dir.under(b"T"), dir.is_last)).collect();
        let expected =
            [("T", true), ("T\\Long name", false), ("T\\Long name\\X", true), ("T\\B", true)];
        assert_eq!(shown, expected.map(|(path, is_last)| (path.as_bytes().to_vec(), is_last)));
        assert_eq!(found[2].path, b"T\\LONGNA~1\\X");
    }
}
