//! The files that the words of a command stand for.

use alloc::vec::Vec;
use dos::command::{Complaint, Outcome};
use dos::{Attributes, Dos, Entry, Error, path, walk};

/// The files that a name with or without wildcards stands for.
pub fn expand(dos: &impl Dos, pattern: &[u8]) -> Outcome<Vec<Named>> {
    if !path::has_wildcards(pattern) {
        return Ok(alloc::vec![Named::as_given(pattern)]);
    }
    let (dir, name) = path::split(pattern);
    let found = walk::list(dos, dir, name, Attributes::empty());
    match found.map_err(|error| Complaint::about(error, pattern))? {
        entries if entries.is_empty() => Err(Complaint::about(Error::FILE_NOT_FOUND, pattern)),
        entries => Ok(entries.iter().map(|entry| Named::in_dir(dir, entry)).collect()),
    }
}

/// A file's path for DOS, and for the user. They differ because a long name may hold characters
/// that the code page lacks.
pub struct Named {
    pub path: Vec<u8>,
    pub shown: Vec<u8>,
}

impl Named {
    pub fn as_given(path: &[u8]) -> Self {
        Self { path: path.to_vec(), shown: path.to_vec() }
    }

    pub fn in_dir(dir: &[u8], entry: &Entry) -> Self {
        Self { path: path::join(dir, &entry.short_name), shown: path::join(dir, &entry.name) }
    }
}
