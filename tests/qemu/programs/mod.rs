//! The utilities, EDIT, the examples and the runtime under them, on the real kernel.

mod edit;
mod examples;
mod runtime;
mod utilities;

use crate::harness::{Disk, Fat16};

/// A hard disk with the whole system in its root directory.
fn system() -> Disk {
    Disk::hard(Fat16).bootable().with_utilities()
}

/// What lies below a directory.
fn below(disk: &Disk, dir: &str) -> Vec<String> {
    let paths = disk.tree().into_iter();
    paths
        .filter_map(|path| Some(path.strip_prefix(dir)?.to_owned()))
        .filter(|it| !it.is_empty())
        .collect()
}

/// A file's text, with plain line feeds.
fn text(disk: &Disk, path: &str) -> String {
    disk.text(path).replace("\r\n", "\n")
}
