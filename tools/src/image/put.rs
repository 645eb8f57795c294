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
    copy.make_room(tree, to)?;
    copy.tree(tree, to)
}

struct Copying<'a, 'b> {
    files: &'a mut Files<'b>,
    force: bool,
    clock: Clock,
    progress: ProgressBar,
}

impl Copying<'_, '_> {
    /// Refuses at once what is sure not to fit, and removes what is to be replaced, so that its
    /// space counts whichever file needs it.
    fn make_room(&mut self, tree: &HostTree, directory: &Node) -> Result<()> {
        let replaced = self.in_the_way(tree, directory)?;
        let room = self.files.room()?;
        let needed: u64 = tree.file_sizes().map(|size| room.clusters_for(size)).sum();
        let freed: u64 = replaced.iter().map(|old| room.clusters_for(old.size())).sum();
        let [needs, free] = [needed, room.free_clusters + freed].map(|n| n * room.cluster_bytes);
        ensure!(
            needs <= free,
            "it does not fit: it needs {} bytes, and {} are free",
            grouped(needs),
            grouped(free)
        );
        replaced.iter().try_for_each(|old| self.files.remove(old))
    }

    /// The files that have the names of new ones.
    fn in_the_way(&mut self, tree: &HostTree, directory: &Node) -> Result<Vec<Node>> {
        let mut replaced = Vec::new();
        for item in &tree.0 {
            let Some(old) = self.files.child(directory, &item.name)? else { continue };
            match (&item.contents, old.dir()) {
                (Some(contents), Some(_)) => replaced.extend(self.in_the_way(contents, &old)?),
                (None, Some(_)) => {
                    bail!("{} is a directory, which a file cannot replace", old.path)
                }
                (Some(_), None) => bail!("{} is a file, which a folder cannot replace", old.path),
                (None, None) if self.force => replaced.push(old),
                (None, None) => bail!("{} exists already; --force replaces it", old.path),
            }
        }
        Ok(replaced)
    }

    fn tree(&mut self, tree: &HostTree, directory: &Node) -> Result<()> {
        for item in &tree.0 {
            match &item.contents {
                Some(contents) => {
                    let directory = match self.files.child(directory, &item.name)? {
                        Some(existing) => existing,
                        None => self.create(item, directory)?,
                    };
                    self.tree(contents, &directory)?;
                }
                None => {
                    let source = File::open(&item.path);
                    let source = source.with_context(|| item.path.display().to_string())?;
                    let file = self.create(item, directory)?;
                    self.files.copy_in(&file, &mut self.progress.wrap_read(source))?;
                }
            }
        }
        Ok(())
    }

    fn create(&mut self, item: &HostItem, directory: &Node) -> Result<Node> {
        let attributes = match item.metadata.permissions().readonly() {
            _ if item.contents.is_some() => Attributes::DIRECTORY,
            true => Attributes::ARCHIVE | Attributes::READ_ONLY,
            false => Attributes::ARCHIVE,
        };
        let modified = self.clock.stamp(item.metadata.modified()?);
        self.files.create(directory, &item.name, Metadata::new(attributes, modified))
    }
}
