//! MOVE: moves files, and renames or moves directories.
//!
//! A file that is in the way is replaced in one step, and a file that changes drives is deleted
//! only once its copy is closed. So a move that fails never loses its source.

use crate::named::Named;
use crate::overwrite::Overwrite;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::copies::{Target, filled, in_safe_order, is_same_file, purge};
use dos::text::Text;
use dos::walk::{self, EVERYTHING};
use dos::{Attributes, Dos, Entry, Error, Spelling, path, prompt};

const MANUAL: Manual = Manual {
    help: "Moves files, and renames files and directories.

MOVE [/Y | /-Y] [drive:][path]filename[,...] destination
MOVE [drive:][path]directory destination

  destination  A directory to move into, or the new name of one file or
               directory. A directory stays on its drive.
  /Y           Does not ask before it overwrites a file or makes a directory.
  /-Y          Asks, even in a batch file.

/Y may be preset in the variable COPYCMD.
",
    prefix: "",
    failure: 1,
};

struct Source {
    name: Named,
    entry: Entry,
}

struct Mover {
    /// Where each source goes: a path that may end in a pattern.
    given: Vec<u8>,
    overwrite: Overwrite,
    guarded: Guarded,
}

/// The files that no source may replace: the sources themselves, and the targets so far. Links give
/// a file several paths, so each is known by its key, which is looked up once a target is taken.
struct Guarded {
    keys: BTreeSet<Vec<u8>>,
    paths: Vec<Vec<u8>>,
}

impl Guarded {
    fn holds(&mut self, dos: &impl Dos, path: &[u8]) -> bool {
        let key_of = |path: &[u8]| match dos.identify(path) {
            Err(Error::INVALID_FUNCTION) => dos.true_name(path, Spelling::Short).ok(),
            identity => identity.ok().map(|identity| identity.key.to_vec()),
        };
        dos.exists(path) && {
            self.keys.extend(self.paths.drain(..).filter_map(|path| key_of(&path)));
            key_of(path).is_some_and(|key| self.keys.contains(&key))
        }
    }
}

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let overwrite = Overwrite::parse(dos, &mut command.arguments);
        let mut words = command.words(2, usize::MAX)?;
        let destination = words.pop().unwrap_or_default();
        let mut sources = Vec::new();
        for pattern in &words {
            sources.extend(command.report(find_sources(dos, pattern)).unwrap_or_default());
        }
        let moves_into = is_container(dos, &sources, &destination, overwrite)?;
        let given = match moves_into {
            true => path::join(&destination, b"*.*"),
            false => path::trim_separator(&destination).to_vec(),
        };
        dos.catch_ctrl_c();
        let paths = sources.iter().map(|source| source.name.path.clone()).collect();
        let mut mover =
            Mover { given, overwrite, guarded: Guarded { keys: BTreeSet::new(), paths } };
        for source in &in_safe_order(sources, |source| &source.entry) {
            mover.report_move(command, source)?;
        }
        Ok(0)
    })
}

/// Wildcards stand for plain files only.
fn find_sources(dos: &impl Dos, pattern: &[u8]) -> Outcome<Vec<Source>> {
    let (dir, name) = path::split(path::trim_separator(pattern));
    let include = if path::has_wildcards(name) { Attributes::empty() } else { EVERYTHING };
    let cannot = |reason: &dyn Text| Complaint::new(("Cannot move ", pattern, " - ", reason));
    let entries = match walk::list(dos, dir, &path::pattern(name), include) {
        Ok(entries) if !entries.is_empty() => entries,
        Ok(_) | Err(Error::PATH_NOT_FOUND) => return Err(cannot(&"No such file or directory")),
        Err(error) => return Err(cannot(&error)),
    };
    Ok(entries
        .into_iter()
        .map(|entry| Source { name: Named::in_dir(dir, &entry), entry })
        .collect())
}

/// Whether the destination is a directory to move into. If it has to be one, it is made.
fn is_container(
    dos: &impl Dos,
    sources: &[Source],
    destination: &[u8],
    overwrite: Overwrite,
) -> Outcome<bool> {
    let dir = path::trim_separator(destination);
    match sources {
        [only] if only.entry.is_dir() && is_same_file(dos, &only.name.path, dir) => {
            return Ok(false);
        }
        _ if dos.is_dir(destination) => return Ok(true),
        [only] if only.entry.is_dir() || dir == destination => return Ok(false),
        _ if sources.is_empty() || path::has_wildcards(destination) => return Ok(false),
        _ => {}
    }
    let question = ("Make directory \"", full_name(dos, dir), "\"? [yn] ");
    if dos.exists(dir) || overwrite != Overwrite::Always && !prompt::confirm(dos, &question)? {
        return Err(Complaint::new("Cannot move multiple files to a single file"));
    }
    dos.make_dir(dir).map_err(|error| Complaint::about(error, dir))?;
    Ok(true)
}

/// In small letters as MS-DOS shows it, unless a long name has a case of its own.
fn full_name(dos: &impl Dos, given: &[u8]) -> Vec<u8> {
    let (dir, name) = path::split(given);
    let dir = dos.true_name(path::trim_separator(dir), Spelling::Long).unwrap_or(dir.to_vec());
    let full = path::join(&dir, name);
    let parts = full.split_inclusive(|&byte| byte == b'\\');
    let lower = |part: &[u8]| match part.iter().any(u8::is_ascii_lowercase) {
        true => part.to_vec(),
        false => part.to_ascii_lowercase(),
    };
    parts.flat_map(lower).collect()
}

impl Mover {
    /// Fails only if the whole command must stop.
    fn report_move<D: Dos>(
        &mut self,
        command: &mut Command<'_, D>,
        source: &Source,
    ) -> Outcome<()> {
        let dos = command.dos;
        let from = full_name(dos, &source.name.shown);
        let to = full_name(dos, &filled(&self.given, &source.entry.name));
        match self.move_one(dos, source, &to) {
            Ok(false) => {}
            Ok(true) => command.out.line((from, " => ", to, " [OK]")),
            Err(Error::INTERRUPTED) => return Err(Error::INTERRUPTED.into()),
            Err(error) => command.complain(&Complaint::new((from, " => ", to, " [", error, "]"))),
        }
        Ok(command.out.flush()?)
    }

    fn target_of(&mut self, dos: &impl Dos, source: &Source) -> dos::Result<Target> {
        // The second try may find room beside a name that differs only by case.
        for is_exact in [false, true] {
            let target =
                Target::after(dos, &source.name.path, &source.entry.name, &self.given, is_exact)?;
            let is_guarded = target.path().is_some_and(|path| self.guarded.holds(dos, path));
            if !is_guarded || target.is_same_as(dos, &source.name.path) {
                return Ok(target);
            }
        }
        Err(Error::FILE_EXISTS)
    }

    /// Says whether the user let it move.
    fn move_one(&mut self, dos: &impl Dos, source: &Source, shown: &[u8]) -> dos::Result<bool> {
        let (path, mut target) = (&source.name.path, self.target_of(dos, source)?);
        let in_the_way = target.attributes(dos);
        let is_itself = in_the_way.is_some() && target.is_same_as(dos, path);
        let renamed = match in_the_way.filter(|_| !is_itself) {
            None => target.rename_from(dos, path),
            Some(_) if source.entry.is_dir() => Err(Error::FILE_EXISTS),
            Some(found) if found.intersects(Attributes::DIRECTORY | Attributes::READ_ONLY) => {
                Err(Error::ACCESS_DENIED)
            }
            Some(_) if !self.overwrite.allows(dos, shown)? => return Ok(false),
            Some(_) => target.replace_by(dos, path),
        };
        match renamed {
            // Two drives can show one folder of the host.
            Err(Error::NOT_SAME_DEVICE) if is_itself => Err(Error::FILE_EXISTS),
            Err(Error::NOT_SAME_DEVICE) if !source.entry.is_dir() => {
                change_drives(dos, source, &mut target, in_the_way.is_some())
            }
            outcome => outcome,
        }?;
        self.guarded.paths.extend(target.path().map(<[u8]>::to_vec));
        Ok(true)
    }
}

/// If the source cannot be deleted, a new target is deleted again.
fn change_drives(
    dos: &impl Dos,
    source: &Source,
    target: &mut Target,
    replaces: bool,
) -> dos::Result<()> {
    let (path, attributes) = (&source.name.path, source.entry.attributes);
    if replaces {
        // There will be no way back, so find out now whether the source's disk can be written.
        dos.set_attributes(path, attributes)?;
    }
    target.copy_from(dos, path)?;
    // The copy of a file that is about to go must outlast a power cut.
    dos.flush_disks();
    let copy = target.path().unwrap_or_default();
    match dos.set_attributes(copy, attributes).and_then(|()| purge(dos, path, attributes)) {
        Err(error) if !replaces && dos.exists(path) => purge(dos, copy, attributes).and(Err(error)),
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;
    use dos::{Directories, Timestamp};

    fn dos() -> Fake {
        Fake::new().with_file("A.TXT", "aaaa").with_file("Long B.txt", "b").with_dir("D")
    }

    #[test]
    fn files_move_into_a_directory_with_their_long_names() {
        let dos = dos();
        let screen = "c:\\a.txt => c:\\d\\a.txt [OK]\nc:\\Long B.txt => c:\\d\\Long B.txt [OK]\n";
        assert_run!(&dos, "a.txt,l*.* d", 0, screen);
        assert_eq!(dos.tree("\\"), ["D\\", "D\\A.TXT", "D\\Long B.txt"]);
    }

    #[test]
    fn a_directory_is_renamed_or_moved_but_stays_on_its_drive() {
        let dos = dos().with_dir("E");
        assert_run!(&dos, "d F", 0, "c:\\d => c:\\f [OK]\n");
        assert_run!(&dos, "f e", 0, "c:\\f => c:\\e\\f [OK]\n");
        assert_run!(&dos, "e a:", 1, "c:\\e => a:\\e [Not same device]\n");
        assert_run!(&dos, "e e\\f", 1, "c:\\e => c:\\e\\f\\e [Access denied]\n");
    }

    #[test]
    fn several_files_need_a_directory() {
        let dos = dos().with_keys("n\ry\r");
        let refused =
            "Make directory \"c:\\x\"? [yn] n\nCannot move multiple files to a single file\n";
        assert_run!(&dos, "*.txt x", 1, refused);
        dos.set_tail("*.txt x");
        assert_eq!((run(&dos), dos.tree("X").len()), (0, 2));
    }

    #[test]
    fn overwriting_is_asked_about() {
        let dos = dos().with_file("D\\A.TXT", "old").with_keys("n\ry\r");
        assert_run!(&dos, "a.txt d", 0, "Overwrite c:\\d\\a.txt (Yes/No/All)?n\n");
        assert_eq!(dos.text("D\\A.TXT"), "old");
        dos.set_tail("a.txt d");
        assert_eq!((run(&dos), dos.text("D\\A.TXT"), dos.tree("D").len()), (0, "aaaa".into(), 1));
    }

    #[test]
    fn a_file_keeps_its_date_and_attributes_on_another_drive() {
        let dos = dos().with_attributes("A.TXT", Attributes::READ_ONLY);
        let dos = dos.with_modified("A.TXT", Timestamp::default());
        let before = dos.find(b"A.TXT", EVERYTHING).unwrap();
        assert_run!(&dos, "a.txt a:", 0, "c:\\a.txt => a:\\a.txt [OK]\n");
        assert_eq!(dos.find(b"A:*.*", EVERYTHING).unwrap(), before);
        assert!(!dos.exists(b"A.TXT"));
    }

    #[test]
    fn a_name_like_an_alias_does_not_overwrite_a_long_name() {
        let dos = Fake::new().with_dir("D").with_file("S\\LONGNA~1", "first");
        let dos = dos.with_file("S\\Long name", "long").with_tail("/y s\\longna~2,s\\longna~1 d");
        assert_eq!(run(&dos), 0);
        assert_eq!([dos.text("D\\Long name"), dos.text("D\\LONGNA~1")], ["long", "first"]);
    }

    #[test]
    fn a_failed_move_changes_nothing() {
        let dos = dos().with_file("A:\\a.txt", "old");
        dos.set_free_bytes('A', 0);
        assert_run!(&dos, "/y a.txt a:", 1, "c:\\a.txt => a:\\a.txt [Insufficient disk space]\n");
        dos.set_free_bytes('A', 100);
        dos.refuse_writes('C', Error::WRITE_PROTECTED);
        assert_run!(&dos, "/y a.txt a:", 1, "c:\\a.txt => a:\\a.txt [Write protect error]\n");
        assert_eq!([dos.text("A.TXT"), dos.text("A:A.TXT")], ["aaaa", "old"]);
        assert_eq!(dos.tree("A:\\"), ["a.txt"]);
    }

    #[test]
    fn a_second_source_does_not_replace_the_first() {
        let dos = dos().with_file("E\\A.TXT", "second");
        let screen = "c:\\a.txt => c:\\d\\a.txt [OK]\nc:\\e\\a.txt => c:\\d\\a.txt [File exists]\n";
        assert_run!(&dos, "/y a.txt,e\\a.txt d", 1, screen);
        assert_eq!([dos.text("D\\A.TXT"), dos.text("E\\A.TXT")], ["aaaa", "second"]);
    }

    #[test]
    fn a_source_is_not_replaced_before_its_turn() {
        let dos = Fake::new().with_file("A.BAK", "bak").with_file("A.TXT", "txt");
        let screen = "c:\\a.bak => c:\\a.txt [File exists]\nc:\\a.txt => c:\\a.txt [OK]\n";
        assert_run!(&dos, "/y a.* *.txt", 1, screen);
        assert_eq!([dos.text("A.BAK"), dos.text("A.TXT")], ["bak", "txt"]);
    }

    #[test]
    fn a_pattern_without_a_dot_spares_names_with_an_extension() {
        let dos = dos().with_file("PLAIN", "");
        assert_run!(&dos, "* d", 0, "c:\\plain => c:\\d\\plain [OK]\n");
    }

    #[test]
    fn a_file_moved_onto_itself_survives() {
        let dos = dos();
        assert_run!(&dos, "/y a.txt .", 0, "c:\\a.txt => c:\\a.txt [OK]\n");
        assert_run!(&dos, "gone d", 1, "Cannot move gone - No such file or directory\n");
        assert_eq!(dos.text("A.TXT"), "aaaa");
    }
}
