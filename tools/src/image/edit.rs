//! `rm`, `mkdir` and `mv`.

use super::clock::Clock;
use super::files::{Files, Node};
use super::host_tree::{looks_like_an_alias, require_valid_name};
use super::path::ImagePath;
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;
use vfs::{Attributes, Name, ShortName, fold_case, same_long_name};

impl Files<'_> {
    /// The directory that `count` things are to go to, and a new name if `target` gives one. If
    /// that is the alias of a file, it is that file's name.
    pub(super) fn destination(
        &mut self,
        target: &ImagePath,
        count: usize,
    ) -> Result<(Node, Option<String>)> {
        if let Some(directory) = self.try_find(target)?.filter(|node| node.dir().is_some()) {
            return Ok((directory, None));
        }
        let missing = |path| format!("{path}: no such directory; `image mkdir` makes one");
        let parts = target.split().filter(|_| count == 1 && !target.must_be_directory);
        let (parent, name) = parts.with_context(|| missing(target))?;
        let directory = self.try_find(&parent)?.with_context(|| missing(&parent))?;
        let aliased = self.child(&directory, name)?.filter(|old| !same_long_name(&old.name, name));
        Ok((directory, Some(aliased.map_or(name.into(), |old| old.name))))
    }
}

pub fn remove(files: &mut Files, path: &ImagePath, recursive: bool, force: bool) -> Result<()> {
    for top in files.find_all(path)? {
        let nodes = files.walk(top)?;
        ensure!(nodes[0].entry.is_some(), "the root directory cannot be removed");
        ensure!(recursive || nodes.len() == 1, "{} is not empty; -r removes it all", nodes[0].path);
        nodes.iter().try_for_each(|node| require_own_directory(files, node))?;
        for node in nodes.iter().rev() {
            let attributes = node.entry.as_ref().map(|entry| entry.metadata.attributes);
            let is_read_only = attributes.is_some_and(|set| set.contains(Attributes::READ_ONLY));
            ensure!(force || !is_read_only, "{} is read-only; --force removes it", node.path);
            files.remove(node)?;
        }
    }
    Ok(())
}

/// A damaged entry may lead to a directory that belongs elsewhere, whose files nobody has named.
fn require_own_directory(files: &mut Files, node: &Node) -> Result<()> {
    let (Some(entry), Some(dir)) = (&node.entry, node.dir()) else { return Ok(()) };
    let parent = files.volume.lookup(dir, Name::Short(ShortName::DOT_DOT)).ok();
    ensure!(
        parent.is_none_or(|parent| parent.node == entry.parent.0),
        "{}: the volume is damaged: this directory belongs to another",
        node.path
    );
    Ok(())
}

pub fn make_directory(files: &mut Files, path: &ImagePath, parents: bool) -> Result<()> {
    for name in &path.names {
        require_valid_name(name).with_context(|| path.to_string())?;
    }
    if !parents {
        ensure!(files.try_find(path)?.is_none(), "{path} exists already");
        if let Some((parent, _)) = path.split() {
            ensure!(files.try_find(&parent)?.is_some(), "{parent}: no such directory; -p makes it");
        }
    }
    files.make_directories(path, Clock::from_environment()?.now()).map(drop)
}

pub fn rename(files: &mut Files, from: &ImagePath, to: &ImagePath, force: bool) -> Result<()> {
    let mut sources = files.find_all(from)?;
    // These go first, lest another be given one of their names as its alias.
    sources.sort_by_key(|source| !looks_like_an_alias(&source.name));
    let names_itself = files.try_find(to)?.is_some_and(|node| node.entry == sources[0].entry);
    let (directory, new_name) = match to.split() {
        // Its letter case changes, though it may be a directory.
        Some((parent, name)) if names_itself && sources.len() == 1 && !to.must_be_directory => {
            (files.find(&parent)?, Some(name.into()))
        }
        _ => files.destination(to, sources.len())?,
    };
    let mut moved = HashSet::new();
    for source in &sources {
        let entry = source.entry.as_ref().context("the root directory cannot be moved")?;
        let name = new_name.as_ref().unwrap_or(&source.name);
        require_valid_name(name).with_context(|| directory.path_of(name))?;
        // A damaged directory may have one name twice.
        let is_first = moved.insert(name.chars().map(fold_case).collect::<String>());
        ensure!(is_first, "two files would be called {}", directory.path_of(name));
        let is_itself = files.child(&directory, name)?.is_some_and(|old| old.entry == source.entry);
        match if is_itself { None } else { files.namesake(&directory, name)? } {
            Some(old) if old.dir().is_some() || entry.is_dir() => {
                bail!("{} exists already", old.path)
            }
            Some(old) if !force => bail!("{} exists already; --force replaces it", old.path),
            Some(old) => files.remove(&old)?,
            None => {}
        }
        let renamed = files.volume.rename(entry, directory.require_dir()?, Name::Long(name));
        renamed.with_context(|| source.path.clone())?;
    }
    Ok(())
}
