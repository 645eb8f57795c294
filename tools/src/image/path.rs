//! Paths inside an image. They start at the root, with either slash and in any letter case.

use std::fmt;
use vfs::fold_case;

/// What people put before a path out of habit: the drives that an image usually is, and mtools'.
const DRIVES: [&str; 3] = ["A:", "C:", "::"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ImagePath {
    pub names: Vec<String>,
    /// It was written with a slash at its end.
    pub must_be_directory: bool,
}

impl From<&str> for ImagePath {
    fn from(text: &str) -> Self {
        let is_drive = |start: &str| DRIVES.iter().any(|drive| start.eq_ignore_ascii_case(drive));
        let text = text.split_at_checked(2).filter(|parts| is_drive(parts.0)).map_or(text, |p| p.1);
        let mut names = Vec::new();
        for name in text.split(['/', '\\']) {
            match name {
                "" | "." => {}
                ".." => drop(names.pop()),
                _ => names.push(name.to_owned()),
            }
        }
        Self { names, must_be_directory: text.ends_with(['/', '\\']) }
    }
}

impl ImagePath {
    /// Its directory and its last name, unless it is the root.
    pub fn split(&self) -> Option<(ImagePath, &str)> {
        let (name, parents) = self.names.split_last()?;
        Some((Self { names: parents.to_vec(), must_be_directory: true }, name))
    }
}

impl fmt::Display for ImagePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "/{}", self.names.join("/"))
    }
}

pub fn has_wildcards(name: &str) -> bool {
    name.contains(['*', '?'])
}

/// Whether a name fits a pattern with `*` and `?`. As in DOS, `.*` also fits no extension.
pub fn matches(pattern: &str, name: &str) -> bool {
    let fold = |text: &str| text.chars().map(fold_case).collect::<Vec<_>>();
    let name = fold(name);
    let fits = |pattern: &str| {
        // For each length, whether the pattern so far fits that much of the name.
        let mut reached = vec![false; name.len() + 1];
        reached[0] = true;
        for wanted in fold(pattern) {
            if wanted == '*' {
                let shortest = reached.iter().position(|&fits| fits).unwrap_or(reached.len());
                reached[shortest..].fill(true);
                continue;
            }
            for (index, &found) in name.iter().enumerate().rev() {
                reached[index + 1] = reached[index] && (wanted == '?' || wanted == found);
            }
            reached[0] = false;
        }
        reached[name.len()]
    };
    fits(pattern) || pattern.strip_suffix(".*").is_some_and(fits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_path_gives_its_names() {
        for text in ["a/b", "\\a\\b", "c:\\a/b", "::/a//./b", "../a/x/../b"] {
            assert_eq!(ImagePath::from(text).to_string(), "/a/b", "{text}");
        }
        assert_eq!(ImagePath::from("éa").names, ["éa"]);
    }

    #[test]
    fn wildcards_match_as_in_dos() {
        for (pattern, name) in [("*.txt", "A.b.TXT"), ("*.*", "README"), ("a?c*", "abc")] {
            assert!(matches(pattern, name), "{pattern} {name}");
        }
        for (pattern, name) in [("*.txt", "a.txt2"), ("a?c", "ac"), ("b*", "ab")] {
            assert!(!matches(pattern, name), "{pattern} {name}");
        }
    }
}
