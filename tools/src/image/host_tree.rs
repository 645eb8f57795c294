//! The host's files that are to go into an image, all looked at before the first is copied.

use anyhow::{Context, Result, bail, ensure};
use os::interrupt;
use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use vfs::{CodePage, MAX_LONG_NAME, ShortName, fold_case, is_valid_long_name};

/// The files and folders for one directory of the image, in an order that is the same everywhere.
#[derive(Default)]
pub struct HostTree(pub Vec<HostItem>);

pub struct HostItem {
    pub path: PathBuf,
    /// What it is to be called in the image.
    pub name: String,
    pub metadata: Metadata,
    /// What it holds, if it is a folder.
    pub contents: Option<HostTree>,
}

impl HostTree {
    /// What a folder holds, but for the image itself.
    pub fn contents_of(folder: &Path, image: &Path) -> Result<Self> {
        Self::of(&[(folder.join("."), None)], image)
    }

    /// These paths, each under the name given or else its own. One that ends in `.` or `..` has no
    /// name, and stands for its contents.
    pub fn of(sources: &[(PathBuf, Option<String>)], image: &Path) -> Result<Self> {
        let mut scan = Scan { image: fs::canonicalize(image).ok(), open_folders: Vec::new() };
        let mut items = Vec::new();
        for (path, name) in sources {
            let real = fs::canonicalize(path).with_context(|| path.display().to_string())?;
            ensure!(Some(&real) != scan.image.as_ref(), "an image cannot be put into itself");
            match name {
                Some(name) => items.push(scan.item(path, real, name.clone())?),
                None if has_no_name(path) => items.extend(scan.folder(path, real)?.0),
                None => items.push(scan.item(path, real, own_name(path)?)?),
            }
        }
        Self::in_order(items)
    }

    /// The size of every file, however deep.
    pub fn file_sizes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(self.0.iter().flat_map(|item| match &item.contents {
            Some(contents) => contents.file_sizes(),
            None => Box::new([item.metadata.len()].into_iter()),
        }))
    }

    /// Names that look like aliases go first, lest a long name be given one of them as its own.
    fn in_order(mut items: Vec<HostItem>) -> Result<Self> {
        items.sort_by_cached_key(|item| (!looks_like_an_alias(&item.name), item.name.clone()));
        let mut seen = HashMap::new();
        for HostItem { name, path, .. } in &items {
            if let Some(other) = seen.insert(name.chars().map(fold_case).collect::<String>(), path)
            {
                let (other, path) = (other.display(), path.display());
                bail!("{other} and {path} would have the same name, since FAT ignores letter case");
            }
        }
        Ok(Self(items))
    }
}

pub fn looks_like_an_alias(name: &str) -> bool {
    let is_short = |code_page| ShortName::exact(name, code_page).is_some();
    name.contains('~') && [CodePage::Cp437, CodePage::Cp850].into_iter().any(is_short)
}

fn has_no_name(path: &Path) -> bool {
    let text = path.to_string_lossy();
    let last = text.split(std::path::is_separator).rfind(|name| !name.is_empty());
    matches!(last, None | Some("." | ".."))
}

fn own_name(path: &Path) -> Result<String> {
    let name = path.file_name().and_then(|name| name.to_str());
    Ok(name.with_context(|| format!("{}: the name is not valid UTF-8", path.display()))?.into())
}

/// Fails with the rule that a name breaks, if FAT cannot hold it.
pub fn require_valid_name(name: &str) -> Result<()> {
    if is_valid_long_name(name) {
        return Ok(());
    }
    let is_refused = |character: &char| !is_valid_long_name(&format!("{character}x"));
    match name.chars().find(is_refused) {
        Some(character) => bail!("a name on FAT cannot have {character:?} in it"),
        None if name.ends_with(['.', ' ']) => bail!("a name on FAT cannot end in a dot or a space"),
        None => bail!("a name on FAT has at most {MAX_LONG_NAME} characters"),
    }
}

/// Links are followed, since FAT has none. `real` paths are those with no link in them.
struct Scan {
    image: Option<PathBuf>,
    open_folders: Vec<PathBuf>,
}

impl Scan {
    fn item(&mut self, path: &Path, real: PathBuf, name: String) -> Result<HostItem> {
        interrupt::check()?;
        let metadata = inspect(path, &name).with_context(|| path.display().to_string())?;
        let contents = metadata.is_dir().then(|| self.folder(path, real)).transpose()?;
        Ok(HostItem { path: path.into(), name, metadata, contents })
    }

    fn folder(&mut self, path: &Path, real: PathBuf) -> Result<HostTree> {
        let path = path.components().as_path();
        let place = || path.display().to_string();
        if self.open_folders.iter().any(|open| open.starts_with(&real)) {
            bail!("{}: the link leads to a folder that holds it, in a loop", place());
        }
        self.open_folders.push(real.clone());
        let mut items = Vec::new();
        for entry in fs::read_dir(path).with_context(place)? {
            let entry = entry.with_context(place)?;
            let (path, mut real) = (entry.path(), real.join(entry.file_name()));
            if entry.file_type().with_context(place)?.is_symlink() {
                let broken = || format!("{}: the link leads nowhere", path.display());
                real = fs::canonicalize(&real).with_context(broken)?;
            }
            if Some(&real) != self.image.as_ref() {
                items.push(self.item(&path, real, own_name(&path)?)?);
            }
        }
        self.open_folders.pop();
        HostTree::in_order(items)
    }
}

fn inspect(path: &Path, name: &str) -> Result<Metadata> {
    require_valid_name(name)?;
    let metadata = fs::metadata(path)?;
    if !metadata.is_dir() {
        ensure!(metadata.is_file(), "it is a device, pipe or socket, which FAT cannot hold");
        ensure!(u32::try_from(metadata.len()).is_ok(), "a file on FAT must be smaller than 4 GiB");
    }
    Ok(metadata)
}
