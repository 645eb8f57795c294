//! Where this user's caches are, and how to tell that a file has changed.

use std::env::var_os;
use std::fs::{DirBuilder, Metadata};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

/// Finds or makes a folder that only this user can write to.
pub fn folder(name: &str) -> Option<PathBuf> {
    const OTHERS_WRITE: u32 = 0o022;
    const USUAL: &str = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let is_own = |it: &Metadata| it.uid() == rustix::process::geteuid().as_raw();
    let path = |variable| var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
    // Under sudo the home may be another user's, who could not remove what is put there.
    let home = || path("HOME").filter(|home| home.metadata().is_ok_and(|it| is_own(&it)));
    let folder = path("XDG_CACHE_HOME").or_else(|| Some(home()?.join(USUAL)))?.join(name);
    DirBuilder::new().recursive(true).mode(0o700).create(&folder).ok()?;
    folder.metadata().is_ok_and(|it| is_own(&it) && it.mode() & OTHERS_WRITE == 0).then_some(folder)
}

/// Changes whenever the file is written, replaced, made or removed.
pub fn stamp(path: &Path) -> String {
    let stamp = |it: Metadata| {
        format!("{} {} {} {}.{}", it.ino(), it.len(), it.mtime(), it.ctime(), it.ctime_nsec())
    };
    path.metadata().map(stamp).unwrap_or_default()
}
