//! Naming the copies of files, so that no two of them get one name.

use crate::{Dos, Entry, Spelling, path};
use alloc::vec::Vec;

/// Whether two paths lead to one file that exists.
pub fn is_same_file(dos: &impl Dos, one: &[u8], other: &[u8]) -> bool {
    let full = |path| dos.true_name(path, Spelling::Short).ok();
    full(one).zip(full(other)).is_some_and(|(one, other)| one.eq_ignore_ascii_case(&other))
}

/// The name to give the copy of what lies at `path`. If the code page lacks characters of the long
/// name, which show as `_`, that is the short name: two such long names may look the same.
pub fn name_for_copy<'a>(dos: &impl Dos, path: &'a [u8], long_name: &'a [u8]) -> &'a [u8] {
    let (dir, short_name) = path::split(path);
    let is_true = long_name == short_name
        || !long_name.contains(&b'_')
        || is_same_file(dos, path, &path::join(dir, long_name));
    if is_true { long_name } else { short_name }
}

/// Puts files with a name like `A~1` first. The copy of a long name could take that name for its
/// alias, and then be overwritten.
pub fn in_safe_order<T>(files: Vec<T>, entry: fn(&T) -> &Entry) -> Vec<T> {
    let (mut first, mut rest): (Vec<T>, Vec<T>) = files.into_iter().partition(|file| {
        let Entry { name, short_name, .. } = entry(file);
        name.contains(&b'~') && name.eq_ignore_ascii_case(short_name)
    });
    first.append(&mut rest);
    first
}
