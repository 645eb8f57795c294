//! Copying the host's files into a volume.

use super::clock::Clock;
use super::files::{Files, Node};
use super::host_tree::{HostItem, HostTree};
use super::output::{grouped, progress_bar};
use super::path::ImagePath;
use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;
use std::fs::File;
use std::path::{Path, PathBuf};
use vfs::{Attributes, Metadata};

/// As `cp -r` does: into `target` if that is a directory, and else under its name.
pub fn put_paths(
    files: &mut Files,
    image: &Path,
    sources: &[PathBuf],
    target: &ImagePath,
    force: bool,
) -> Result<()> {
    let (directory, name) = files.destination(target, sources.len())?;
    let sources: Vec<_> = sources.iter().map(|path| (path.clone(), name.clone())).collect();
    put(files, &HostTree::of(&sources, image)?, &directory, force, Clock::from_environment()?)
}

/// Folders are merged with directories that exist. Files replace others only by `force`.
pub fn put(files: &mut Files, tree: &HostTree, to: &Node, force: bool, clock: Clock) -> Result<()> {
    let progress = progress_bar(tree.file_sizes().sum());
    let mut copy = Copying { files, force, clock, progress };
    let mut replaced = copy.in_the_way(tree, to)?;
    copy.require_room(tree, &replaced)?;
    // Those that shrink most go first, so that their space is there for whichever file needs it.
    replaced.sort_by_key(|(item, old)| item.metadata.len() as i64 - old.size() as i64);
    replaced.iter().try_for_each(|(item, old)| copy.replace(item, old))?;
    copy.add(tree, to)
}

/// A host file, and the file of the volume that has its name.
type Replacement<'a> = (&'a HostItem, Node);

struct Copying<'a, 'b> {
    files: &'a mut Files<'b>,
    force: bool,
    clock: Clock,
    progress: ProgressBar,
}

impl Copying<'_, '_> {
    /// Refuses at once what is sure not to fit.
    fn require_room(&mut self, tree: &HostTree, replaced: &[Replacement]) -> Result<()> {
        let room = self.files.room()?;
        let needed: u64 = tree.file_sizes().map(|size| room.clusters_for(size)).sum();
        let freed: u64 = replaced.iter().map(|(_, old)| room.clusters_for(old.size())).sum();
        let [needs, free] = [needed, room.free_clusters + freed].map(|n| n * room.cluster_bytes);
        ensure!(
            needs <= free,
            "it does not fit: it needs {} bytes, and {} are free",
            grouped(needs),
            grouped(free)
        );
        Ok(())
    }

    fn in_the_way<'t>(
        &mut self,
        tree: &'t HostTree,
        directory: &Node,
    ) -> Result<Vec<Replacement<'t>>> {
        let mut replaced = Vec::new();
        for item in &tree.0 {
            let Some(old) = self.files.namesake(directory, &item.name)? else { continue };
            match (&item.contents, old.dir()) {
                (Some(contents), Some(_)) => replaced.extend(self.in_the_way(contents, &old)?),
                (None, Some(_)) => {
                    bail!("{} is a directory, which a file cannot replace", old.path)
                }
                (Some(_), None) => bail!("{} is a file, which a folder cannot replace", old.path),
                (None, None) if self.force => replaced.push((item, old)),
                (None, None) => bail!("{} exists already; --force replaces it", old.path),
            }
        }
        Ok(replaced)
    }

    /// The file keeps its place, its names, and the attributes that the host has no word for.
    fn replace(&mut self, item: &HostItem, old: &Node) -> Result<()> {
        let mut metadata = self.metadata(item)?;
        if let Some(entry) = &old.entry {
            metadata.attributes |=
                entry.metadata.attributes & (Attributes::HIDDEN | Attributes::SYSTEM);
        }
        self.fill(item, old, Some(metadata))
    }

    /// Copies all that is not there yet.
    fn add(&mut self, tree: &HostTree, directory: &Node) -> Result<()> {
        for item in &tree.0 {
            let existing = self.files.namesake(directory, &item.name)?;
            let is_new = existing.is_none();
            let node = match existing {
                Some(node) => node,
                None => self.files.create(directory, &item.name, self.metadata(item)?)?,
            };
            match &item.contents {
                Some(contents) => self.add(contents, &node)?,
                None if is_new => self.fill(item, &node, None)?,
                None => {}
            }
        }
        Ok(())
    }

    fn fill(&mut self, item: &HostItem, file: &Node, metadata: Option<Metadata>) -> Result<()> {
        let source = File::open(&item.path).with_context(|| item.path.display().to_string())?;
        self.files.copy_in(file, &mut self.progress.wrap_read(source), metadata)
    }

    fn metadata(&self, item: &HostItem) -> Result<Metadata> {
        let attributes = match item.metadata.permissions().readonly() {
            _ if item.contents.is_some() => Attributes::DIRECTORY,
            true => Attributes::ARCHIVE | Attributes::READ_ONLY,
            false => Attributes::ARCHIVE,
        };
        Ok(Metadata::new(attributes, self.clock.stamp(item.metadata.modified()?)))
    }
}
