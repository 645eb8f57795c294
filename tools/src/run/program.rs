//! What PROGRAM means: a file of the host, or else a name for DOS to look for.

use crate::failure::failed;
use crate::qemu::drives::HostDrives;
use crate::qemu::text;
use anyhow::Result;
use hostlink::{Failure, Task};
use os::names;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 3] = ["com", "exe", "bat"];
/// This many 8.3 names always fit into a DOS path.
const MAX_DEPTH: usize = 5;

pub struct Program {
    pub task: Task,
    /// Where its companions are, if DOS would not look there anyway.
    pub search_path: Vec<String>,
}

fn is_runnable(path: &Path) -> bool {
    path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)))
}

/// The file beside `path` that has its name in any case, with a program's extension added if need be.
fn namesake(path: &Path) -> Option<PathBuf> {
    let siblings = Path::new(".").join(path.parent()?).read_dir().ok()?;
    let siblings: Vec<_> = siblings.flatten().map(|entry| entry.path()).collect();
    let mut wanted = EXTENSIONS.iter().map(|extension| match is_runnable(path) {
        true => path.to_owned(),
        false => OsString::from_iter([path.as_os_str(), ".".as_ref(), extension.as_ref()]).into(),
    });
    wanted.find_map(|wanted| {
        let is_it = |sibling: &&PathBuf| {
            sibling
                .file_name()
                .zip(wanted.file_name())
                .is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
        };
        siblings.iter().filter(is_it).filter(|it| is_runnable(it)).max().cloned()
    })
}

pub fn find(name: &OsStr, drives: &mut HostDrives) -> Result<Program> {
    let path = Path::new(name);
    let bytes = names::to_bytes(name);
    let is_dos_path = matches!(bytes, [_, b':', ..]) || bytes.contains(&b'\\');
    let is_host_path = bytes.contains(&b'/') && !is_dos_path;
    let refuse = |failure, why| Err(failed(failure, format_args!("{}: {why}", path.display())));
    if path.is_file() && is_runnable(path) {
        return on_host(path, drives);
    }
    let dos_name = text::encode(&name.to_string_lossy(), "the name");
    if (is_host_path || path.is_file() || dos_name.is_err())
        && let Some(file) = namesake(path)
    {
        return on_host(&file, drives);
    }
    // A folder named `sort` must not hide the utility.
    if path.is_file() || path.exists() && (is_host_path || path.extension().is_some()) {
        return refuse(Failure::NotRunnable, "not a .COM, .EXE or .BAT file");
    }
    match dos_name {
        Ok(name) if !is_host_path && !name.is_empty() => {
            Ok(Program { task: Task::Named(name), search_path: Vec::new() })
        }
        _ => refuse(Failure::NotFound, "not found"),
    }
}

/// A program that no drive holds gets its own folder as one: it may have overlays there.
fn on_host(given: &Path, drives: &mut HostDrives) -> Result<Program> {
    let readable = std::fs::File::open(given).and_then(|_| given.canonicalize());
    let file = readable.map_err(|error| {
        failed(Failure::NotRunnable, format_args!("{}: {error}", given.display()))
    })?;
    if !is_runnable(&file) {
        let (link, file) = (given.display(), file.display());
        let message = format!("{link} leads to {file}, which is not a .COM, .EXE or .BAT file");
        return Err(failed(Failure::NotRunnable, message));
    }
    let task = |letter, way: &OsStr| Task::File(letter, names::to_bytes(way).to_vec());
    if let Some((letter, way)) = drives.locate(&file).filter(|it| it.1.iter().count() <= MAX_DEPTH)
    {
        return Ok(Program { task: task(letter, way.as_os_str()), search_path: Vec::new() });
    }
    let letter = drives.lend(file.parent().unwrap_or(&file))?;
    let search_path = vec![format!("{}:\\", char::from(letter))];
    Ok(Program { task: task(letter, file.file_name().unwrap_or_default()), search_path })
}
