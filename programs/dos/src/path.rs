//! Paths and wildcards as text. Nothing here asks DOS.

use crate::Drive;
use alloc::vec::Vec;

pub fn is_separator(byte: u8) -> bool {
    byte == b'\\' || byte == b'/'
}

/// The drive that a path names, if it does.
pub fn drive(path: &[u8]) -> Option<Drive> {
    match *path {
        [letter, b':', ..] => Drive::from_letter(letter),
        _ => None,
    }
}

pub fn without_drive(path: &[u8]) -> &[u8] {
    if drive(path).is_some() { &path[2..] } else { path }
}

/// Whether it is `\` or `C:\`.
pub fn is_root(path: &[u8]) -> bool {
    matches!(*without_drive(path), [byte] if is_separator(byte))
}

/// `C:\DOS\` and `MEM.EXE`. Together they are the path again.
pub fn split(path: &[u8]) -> (&[u8], &[u8]) {
    let name = without_drive(path).rsplit(|&byte| is_separator(byte)).next().unwrap_or_default();
    path.split_at(path.len() - name.len())
}

pub fn file_name(path: &[u8]) -> &[u8] {
    split(path).1
}

/// `C:\DOS` of `C:\DOS\MEM.EXE`, `C:\` of `C:\DOS`, and nothing of `DOS`.
pub fn parent(path: &[u8]) -> &[u8] {
    trim_separator(split(path).0)
}

/// Without a final backslash, unless that is the root.
pub fn trim_separator(path: &[u8]) -> &[u8] {
    match *path {
        [ref rest @ .., last] if is_separator(last) && !is_root(path) => rest,
        _ => path,
    }
}

/// A name in a directory, which may be empty or just a drive.
pub fn join(dir: &[u8], name: &[u8]) -> Vec<u8> {
    let mut path = dir.to_vec();
    if !file_name(dir).is_empty() {
        path.push(b'\\');
    }
    path.extend_from_slice(name);
    path
}

/// A name's two parts, without the last dot between them.
pub fn split_extension(name: &[u8]) -> (&[u8], Option<&[u8]>) {
    match name.iter().rposition(|&byte| byte == b'.') {
        Some(dot) => (&name[..dot], Some(&name[dot + 1..])),
        None => (name, None),
    }
}

/// Whether a full path is `dir` or lies below it. Both must be spelled alike, but for case.
pub fn is_within(path: &[u8], dir: &[u8]) -> bool {
    let (path, dir) = (join(path, b""), join(dir, b""));
    path.get(..dir.len()).is_some_and(|start| start.eq_ignore_ascii_case(&dir))
}

pub fn has_wildcards(path: &[u8]) -> bool {
    path.iter().any(|byte| b"*?".contains(byte))
}

/// Whether a name or a pattern has the 8.3 form.
pub fn is_short(name: &[u8]) -> bool {
    let (base, extension) = split_extension(name);
    let is_plain = !base.iter().any(|byte| b" .+,;=[]".contains(byte));
    is_plain && (1..=8).contains(&base.len()) && extension.is_none_or(|text| text.len() <= 3)
}

/// A command's pattern as a search by long name needs it. As in MS-DOS, a short one with no dot
/// fits only names with no extension: `DEL *` is not `DEL *.*`.
pub fn pattern(given: &[u8]) -> Vec<u8> {
    let name = file_name(given);
    let needs_dot = has_wildcards(name) && is_short(name) && !name.contains(&b'.');
    [given, if needs_dot { b"." } else { b"" }].concat()
}

/// Whether a name fits a pattern, as in a search by long name: `*` spans dots, `*.*` is
/// everything, `*.` is every name without a dot, and `?` may be nothing at the end of a part.
pub fn matches(pattern: &[u8], name: &[u8]) -> bool {
    let has_dot = name.contains(&b'.');
    // `fits[n]`: whether the pattern so far fits the first n bytes.
    let mut fits = alloc::vec![false; name.len() + 1];
    fits[0] = true;
    for &wanted in pattern {
        let mut before = false;
        for length in 0..=name.len() {
            let (stays, next) = (fits[length], name.get(length));
            fits[length] = match wanted {
                b'*' => stays || length > 0 && fits[length - 1],
                b'?' => before || stays && next.is_none_or(|&byte| byte == b'.'),
                _ => {
                    let is_implied = wanted == b'.' && stays && next.is_none() && !has_dot;
                    is_implied || before && name[length - 1].eq_ignore_ascii_case(&wanted)
                }
            };
            before = stays;
        }
    }
    fits[name.len()]
}

/// The name that REN and COPY make of `name` for a target such as `*.BAK` or `X??.*`.
pub fn fill_wildcards(pattern: &[u8], name: &[u8]) -> Vec<u8> {
    if has_wildcards(pattern) { vfs::fill_wildcards(pattern, name) } else { pattern.to_vec() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drives_and_roots_survive_splitting_and_joining() {
        assert_eq!(split(b"C:A.TXT"), (&b"C:"[..], &b"A.TXT"[..]));
        assert_eq!(parent(b"C:\\DOS"), b"C:\\");
        assert_eq!(parent(b"DOS\\A"), b"DOS");
        assert_eq!(join(b"C:", b"A"), b"C:A");
        assert_eq!(join(b"C:\\DOS", b"A"), b"C:\\DOS\\A");
        assert!(is_within(b"C:\\a\\b", b"C:\\A") && is_within(b"C:\\A", b"C:\\"));
        assert!(!is_within(b"C:\\AB", b"C:\\A"));
    }

    #[test]
    fn wildcards_match_as_in_a_long_name_search() {
        let fits = |pattern: &str, name: &str| matches(pattern.as_bytes(), name.as_bytes());
        assert!(fits("*.*", "README") && fits("*", "a.b.c") && fits("*.C", "a.b.c"));
        assert!(fits("*.", "README") && !fits("*.", "A.TXT"));
        assert!(fits("A??.T?T", "ab.txt") && !fits("A?", "abc") && fits("*mid*", "a MID b"));
    }

    #[test]
    fn a_target_pattern_takes_its_gaps_from_the_name() {
        assert_eq!(fill_wildcards(b"*.BAK", b"a.b.txt"), b"a.b.BAK");
        assert_eq!(fill_wildcards(b"X??.*", b"abcd"), b"Xbc");
        assert_eq!(fill_wildcards(b"*", b"a.txt"), b"a.txt");
    }
}
