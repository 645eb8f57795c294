//! Random trees of files, and what a tree holds.

use fastrand::Rng;
use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

pub const DIRS: [&str; 5] = ["s", "t", "k", "s/sub", "t/sub"];

/// Many of them share an alias, or differ only by case.
pub const NAMES: [&str; 18] = [
    "отчет.txt",
    "книга.txt",
    "Отчет.txt",
    "日本語です.txt",
    "_____~1.txt",
    "long name.txt",
    "long name 2.txt",
    "LONGNA~1.TXT",
    "Makefile",
    "makefile",
    "KEY.TXT",
    "key.bak",
    "aux.c",
    "nul.txt",
    "à.c",
    "a.c",
    "a.txt",
    "plain",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Directory,
    Link(PathBuf),
    /// Each file's bytes are its own.
    File {
        text: Text,
        mode: u32,
    },
}

/// A file's bytes, which print as their start and their number.
#[derive(Clone, PartialEq, Eq)]
pub struct Text(pub Vec<u8>);

impl std::fmt::Debug for Text {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}({})", self.0[..self.0.len().min(4)].escape_ascii(), self.0.len())
    }
}

pub type Tree = BTreeMap<PathBuf, Node>;

/// For an image it leaves out links and twins.
pub fn grow(root: &Path, random: &mut Rng, is_for_image: bool) {
    DIRS.iter().for_each(|dir| fs::create_dir_all(root.join(dir)).unwrap());
    let mut files: Vec<String> = Vec::new();
    for number in 0..40 {
        let path =
            format!("{}/{}", DIRS[random.usize(..DIRS.len())], NAMES[random.usize(..NAMES.len())]);
        let full = root.join(&path);
        let is_twin = files.iter().any(|other| other.to_lowercase() == path.to_lowercase());
        if full.symlink_metadata().is_ok() || is_twin && is_for_image {
            continue;
        }
        let up = "../".repeat(path.matches('/').count());
        match (random.u8(..10), random.choice(&files).filter(|_| !is_for_image)) {
            (0, Some(other)) => symlink(up + other, full).unwrap(),
            (1, Some(other)) => fs::hard_link(root.join(other), full).unwrap(),
            _ => {
                fs::write(&full, format!("<{number:02}>").repeat(random.usize(1..4000))).unwrap();
                let mode = [0o644, 0o644, 0o644, 0o644, 0o600, 0o755, 0o444][random.usize(..7)];
                fs::set_permissions(full, Permissions::from_mode(mode)).unwrap();
                files.push(path);
            }
        }
    }
    for (link, target) in [("s/sub/keep", "../../k"), ("t/keep", "../k")] {
        if !is_for_image && random.bool() {
            symlink(target, root.join(link)).unwrap();
        }
    }
}

/// All that is below `root`, without following links.
pub fn read(root: &Path) -> Tree {
    let (mut tree, mut pending) = (Tree::new(), vec![root.to_path_buf()]);
    while let Some(dir) = pending.pop() {
        for entry in fs::read_dir(dir).unwrap().map(Result::unwrap) {
            let (path, metadata) = (entry.path(), entry.metadata().unwrap());
            let node = if metadata.is_symlink() {
                Node::Link(path.read_link().unwrap())
            } else if metadata.is_dir() {
                pending.push(path.clone());
                Node::Directory
            } else {
                Node::File { text: Text(fs::read(&path).unwrap()), mode: metadata.mode() & 0o7777 }
            };
            tree.insert(path.strip_prefix(root).unwrap().into(), node);
        }
    }
    tree
}
