//! Where copies go, so that none harms a file that the user did not name.

use crate::replace::{Fill, fill_new};
use crate::{Attributes, Dos, Entry, Error, File, Namesake, Open, Result, Spelling};
use crate::{path, replace_file};
use alloc::vec::Vec;

/// Whether two paths lead to one file that exists, perhaps through links or on two drives.
pub fn is_same_file(dos: &impl Dos, one: &[u8], other: &[u8]) -> bool {
    let key = |path| dos.identify(path::trim_separator(path)).map(|identity| identity.key);
    match key(other).and_then(|other| Ok(other == key(one)?)) {
        Ok(is_same) => is_same,
        Err(Error::FILE_NOT_FOUND) => false,
        Err(_) => {
            let full = |path| dos.true_name(path, Spelling::Short).ok();
            full(one).zip(full(other)).is_some_and(|(one, other)| one.eq_ignore_ascii_case(&other))
        }
    }
}

/// Whether the path's last name is a symbolic link of the host.
pub fn is_link(dos: &impl Dos, path: &[u8]) -> bool {
    dos.identify(path).is_ok_and(|identity| identity.is_link != 0)
}

/// The whole path with its long names, or with its short ones if the long ones lead elsewhere:
/// they do when the code page lacks one of their characters.
pub fn spelled_out(dos: &impl Dos, path: &[u8]) -> Result<Vec<u8>> {
    let long = dos.true_name(path, Spelling::Long)?;
    match dos.true_name(path, Spelling::Short) {
        Ok(short)
            if short != long && dos.true_name(&long, Spelling::Short).as_ref() != Ok(&short) =>
        {
            Ok(short)
        }
        Err(error) if long.contains(&b'_') => Err(error),
        _ => Ok(long),
    }
}

/// Where a file or a directory is copied or moved to.
///
/// A name that comes from the source may be in a script that the code page lacks, or be a device's.
/// So DOS spells it, and a program gets a path only for what exists.
pub struct Target {
    path: Option<Vec<u8>>,
    /// The source, and the path with the pattern that its name fills.
    derived: Option<[Vec<u8>; 2]>,
    is_exact: bool,
}

impl Target {
    pub fn named(path: &[u8]) -> Self {
        Self { path: Some(path.to_vec()), derived: None, is_exact: false }
    }

    /// `given` may end in a pattern, which the source's name fills. The source is at `source`, and
    /// its [`Entry::name`] is `name`. If `is_exact`, a name that differs by case is another file's.
    pub fn after(
        dos: &impl Dos,
        source: &[u8],
        name: &[u8],
        given: &[u8],
        is_exact: bool,
    ) -> Result<Self> {
        if !path::has_wildcards(path::file_name(given)) {
            return Ok(Self::named(given));
        }
        let derived = Some([source.to_vec(), path::pattern(given)]);
        let mut target = Self { path: None, derived, is_exact };
        match target.ask(dos, Namesake::Find) {
            Ok(()) | Err(Error::FILE_NOT_FOUND) => Ok(target),
            Err(Error::INVALID_FUNCTION) => {
                Ok(Self::named(&filled(given, name_for_copy(dos, source, name))))
            }
            Err(error) => Err(error),
        }
    }

    fn ask(&mut self, dos: &impl Dos, action: Namesake) -> Result<()> {
        let [source, pattern] = self.derived.as_ref().ok_or(Error::INVALID_FUNCTION)?;
        let short_name = dos.namesake(source, pattern, action, self.is_exact)?;
        self.path = Some(path::join(path::split(pattern).0, &short_name));
        Ok(())
    }

    /// With none, nothing is there yet. With one, something may be.
    pub fn path(&self) -> Option<&[u8]> {
        self.path.as_deref()
    }

    /// Those of what is there, if anything is.
    pub fn attributes(&self, dos: &impl Dos) -> Option<Attributes> {
        dos.attributes(self.path()?).ok()
    }

    pub fn is_same_as(&self, dos: &impl Dos, other: &[u8]) -> bool {
        self.path().is_some_and(|path| is_same_file(dos, other, path))
    }

    /// As [`replace_file`].
    pub fn write<D: Dos>(&mut self, dos: &D, fill: Fill<'_, D>) -> Result<()> {
        if let Some(path) = self.path() {
            return replace_file(dos, path, fill);
        }
        self.ask(dos, Namesake::MakeFile)?;
        let path = self.path().unwrap_or_default();
        fill_new(dos, File::open(dos, path, Open::Write), path, fill)
            .inspect_err(|_| self.path = None)
    }

    /// Makes it a directory, unless it is one. Another run may be making it at the same time.
    pub fn make_dir(&mut self, dos: &impl Dos) -> Result<()> {
        let made = match self.path() {
            Some(path) => dos.make_dir(path),
            None => self
                .ask(dos, Namesake::MakeDirectory)
                .inspect_err(|_| _ = self.ask(dos, Namesake::Find)),
        };
        if made.is_err() && self.path().is_some_and(|path| dos.is_dir(path)) {
            Ok(())
        } else {
            made
        }
    }

    /// Gives the source this name, which must be free or its own.
    pub fn rename_from(&mut self, dos: &impl Dos, source: &[u8]) -> Result<()> {
        match (&self.derived, self.path()) {
            (None, Some(path)) => dos.rename(source, path),
            _ => self.ask(dos, Namesake::Rename),
        }
    }

    /// Moves a file on the same drive over the one that is there.
    pub fn replace_by(&self, dos: &impl Dos, source: &[u8]) -> Result<()> {
        let path = self.path().ok_or(Error::FILE_NOT_FOUND)?;
        match dos.rename_over(source, path) {
            Err(Error::INVALID_FUNCTION) => {}
            outcome => return outcome,
        }
        let drive = |path| dos.true_name(path, Spelling::Short).map(|full| path::drive(&full));
        if drive(source)? != drive(path)? {
            return Err(Error::NOT_SAME_DEVICE);
        }
        let name = spelled_out(dos, path)?;
        dos.remove(path).and_then(|()| dos.rename(source, &name))
    }
}

/// The path with its pattern filled from a name. A name in capitals stays so, if it stays short.
pub fn filled(given: &[u8], name: &[u8]) -> Vec<u8> {
    let (dir, pattern) = path::split(given);
    let mut new = path::fill_wildcards(&path::pattern(pattern), name);
    if path::has_wildcards(pattern)
        && path::is_short(&new)
        && !name.iter().any(u8::is_ascii_lowercase)
    {
        new.make_ascii_uppercase();
    }
    [dir, &new].concat()
}

/// Removes a file even if it is read-only, an empty directory, or a link of the host. What a link
/// leads to stays as it is, and so does another name of the file.
pub fn purge(dos: &impl Dos, path: &[u8], attributes: Attributes) -> Result<()> {
    match dos.purge(path) {
        Err(Error::INVALID_FUNCTION) => {}
        outcome => return outcome,
    }
    let is_dir = attributes.contains(Attributes::DIRECTORY);
    let remove = || if is_dir { dos.remove_dir(path) } else { dos.remove(path) };
    if !attributes.contains(Attributes::READ_ONLY) {
        return remove();
    }
    let attributes = attributes - Attributes::DIRECTORY;
    dos.set_attributes(path, attributes - Attributes::READ_ONLY)?;
    remove().or_else(|error| dos.set_attributes(path, attributes).and(Err(error)))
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
