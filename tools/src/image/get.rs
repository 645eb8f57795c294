//! Copying files out of a volume.
//!
//! An image may come from anybody. Each of its names is made one plain name of the host before it
//! is used, and no link below the target is followed, so nothing is written outside the target.
//! No file takes its place until all are whole, so a failure or a signal leaves the target as it was.

use super::clock::Clock;
use super::draft::Draft;
use super::files::{Files, Node};
use super::output::{complain, progress_bar};
use super::path::ImagePath;
use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;
use os::interrupt;
use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use vfs::{Attributes, CodePage, Entry, is_valid_long_name};

/// What most hosts allow in a name.
const MAX_NAME_BYTES: usize = 255;

/// As `cp -r` does: into `target` if that is a folder, and else under its name. What is damaged in
/// the image is reported and passed over, so that the rest is saved.
pub fn get(
    files: &mut Files,
    image: &Path,
    source: &ImagePath,
    target: &Path,
    force: bool,
) -> Result<()> {
    ensure!(target != Path::new("-"), "`image cat` writes to standard output; ./- names a file");
    let mut failures = 0;
    let mut fail = |error: anyhow::Error| -> Result<()> {
        interrupt::check()?;
        complain(&error);
        failures += 1;
        Ok(())
    };
    let tops = files.find_all(source)?;
    // A link that the user names is followed, as those that the image names are not.
    let followed = target.is_symlink().then(|| fs::canonicalize(target)).transpose();
    let followed = followed.with_context(|| format!("{} leads to no file", target.display()))?;
    let target = followed.as_deref().unwrap_or(target);
    let is_folder = target.is_dir();
    let must_be_folder = target.to_string_lossy().ends_with(std::path::is_separator);
    ensure!(
        is_folder || tops.len() == 1 && (tops[0].dir().is_some() || !must_be_folder),
        "{}: no such folder",
        target.display()
    );
    let mut plan = Plan { code_page: files.code_page, copies: Vec::new(), taken: HashSet::new() };
    for top in tops {
        plan.add(files.walk_past_damage(top, &mut fail)?, target, is_folder);
    }
    let image = fs::metadata(image)?;
    for (node, path) in &plan.copies {
        require_vacant(node, path, &image, force).with_context(|| path.display().to_string())?;
    }

    let progress = progress_bar(plan.copies.iter().map(|(node, _)| node.size()).sum());
    let mut writer =
        Writer { files, clock: Clock::from_environment()?, progress, output: Output::default() };
    for (node, path) in &plan.copies {
        match writer.write(node, path) {
            Err(error) if matches!(error.downcast_ref(), Some(vfs::Error::Damaged(_))) => {
                fail(error)?
            }
            result => result.with_context(|| path.display().to_string())?,
        }
    }
    interrupt::check()?;
    writer.output.finish()?;
    plan.copies.iter().rev().for_each(|(node, path)| writer.date_folder(node, path));
    ensure!(failures == 0, "{failures} could not be read; all else was copied");
    Ok(())
}

struct Plan {
    code_page: CodePage,
    copies: Vec<(Node, PathBuf)>,
    taken: HashSet<PathBuf>,
}

impl Plan {
    /// Gives each node of a walk its path on the host.
    fn add(&mut self, walk: Vec<Node>, target: &Path, into_folder: bool) {
        let mut folders: Vec<PathBuf> = Vec::new();
        for node in walk {
            folders.truncate(node.depth);
            let folder = folders.last().map(PathBuf::as_path).or(into_folder.then_some(target));
            let path = match (folder, &node.entry) {
                (Some(folder), Some(entry)) => {
                    let name = host_name(entry, self.code_page);
                    self.unique(folder, &name, name == node.name)
                }
                _ => target.into(),
            };
            folders.push(path.clone());
            if node.entry.is_some() || !into_folder {
                self.copies.push((node, path));
            }
        }
    }

    /// A damaged directory may have one name twice. A name that is not the file's own says nothing
    /// of a host file that has it, so that is never replaced.
    fn unique(&mut self, folder: &Path, name: &str, mut is_own: bool) -> PathBuf {
        let mut path = folder.join(name);
        let mut number = self.taken.len();
        while !is_own && path.symlink_metadata().is_ok() || !self.taken.insert(path.clone()) {
            (path, is_own) = (folder.join(format!("{name}~{number}")), false);
            number += 1;
        }
        path
    }
}

/// The long name if it is a valid one, which has no slash and is not `..`, and else the short name
/// with `_` for all that is not allowed.
fn host_name(entry: &Entry, code_page: CodePage) -> String {
    let is_usable = |name: &&String| is_valid_long_name(name) && name.len() <= MAX_NAME_BYTES;
    if let Some(name) = entry.long_name.as_ref().filter(is_usable) {
        return name.clone();
    }
    let mut name = entry.short_name;
    for (index, byte) in name.0.iter_mut().enumerate() {
        if b"\"*./:<>?\\|".contains(byte) || *byte < b' ' || (index, *byte) == (0, b' ') {
            *byte = b'_';
        }
    }
    name.decode(code_page)
}

fn require_vacant(node: &Node, path: &Path, image: &fs::Metadata, force: bool) -> Result<()> {
    let Ok(existing) = fs::symlink_metadata(path) else { return Ok(()) };
    match (node.dir(), existing.is_dir()) {
        (Some(_), true) => Ok(()),
        (Some(_), false) => bail!("it is a file or a link, which a folder cannot replace"),
        (None, true) => bail!("it is a folder, which a file cannot replace"),
        _ if !existing.is_file() && !existing.is_symlink() => bail!("it is no ordinary file"),
        _ if fs::metadata(path).is_ok_and(|file| os::ownership::is_same_file(&file, image)) => {
            bail!("it is the image")
        }
        _ if force => Ok(()),
        _ => bail!("it exists already; --force replaces it"),
    }
}

/// What has been made on the host so far. It is removed again unless it is finished.
#[derive(Default)]
struct Output {
    drafts: Vec<Draft>,
    folders: Vec<PathBuf>,
}

impl Output {
    fn make_folder(&mut self, path: &Path) -> Result<()> {
        match fs::create_dir(path) {
            Ok(()) => self.folders.push(path.into()),
            Err(_) if path.symlink_metadata().is_ok_and(|found| found.is_dir()) => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// What may still fail for want of room goes first.
    fn finish(&mut self) -> Result<()> {
        self.drafts.sort_by_key(|draft| !draft.is_copied());
        for draft in self.drafts.drain(..) {
            let place = draft.path().display().to_string();
            draft.finish().context(place)?;
        }
        self.folders.clear();
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.drafts.clear();
        // One that another process has put something in stays.
        self.folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}

struct Writer<'a, 'b> {
    files: &'a mut Files<'b>,
    clock: Clock,
    progress: ProgressBar,
    output: Output,
}

impl Writer<'_, '_> {
    fn write(&mut self, node: &Node, path: &Path) -> Result<()> {
        interrupt::check()?;
        let Some(entry) = node.entry.as_ref().filter(|entry| !entry.is_dir()) else {
            return self.output.make_folder(path);
        };
        let keeps_mode = path.symlink_metadata().is_ok_and(|old| old.is_file());
        let (draft, file) = Draft::new(path)?;
        self.files.copy_out(node, &mut self.progress.wrap_write(&file))?;
        file.set_modified(self.clock.host_time(entry.metadata.modified))?;
        if entry.metadata.attributes.contains(Attributes::READ_ONLY) && !keeps_mode {
            let mut permissions = file.metadata()?.permissions();
            permissions.set_readonly(true);
            file.set_permissions(permissions)?;
        }
        self.output.drafts.push(draft);
        Ok(())
    }

    /// Not every host lets a folder be opened for this, and nothing is lost without it.
    fn date_folder(&self, node: &Node, path: &Path) {
        if let Some(entry) = node.entry.as_ref().filter(|entry| entry.is_dir()) {
            let time = self.clock.host_time(entry.metadata.modified);
            let _ = File::open(path).and_then(|folder| folder.set_modified(time));
        }
    }
}
