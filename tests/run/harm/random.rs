//! Random commands on random trees: what was not named is unchanged, and what was named is whole.
//!
//! What a command names is worked out from the real names alone, with no thought of aliases.

use super::host;
use super::tree::{self, DIRS, NAMES, Node, Text, Tree};
use crate::folder::{Folder, Ran, on_small_disk};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

const COMMANDS_PER_TREE: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verb {
    Copy,
    Xcopy,
    Move,
    Ren,
    Deltree,
}

#[derive(Debug)]
struct Command {
    verb: Verb,
    from: &'static str,
    names: &'static str,
    to: &'static str,
    /// For the targets. With none, they keep their names.
    extension: Option<&'static str>,
}

fn extension_of(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

fn children(dir: &Path) -> Vec<String> {
    let entries = fs::read_dir(dir).into_iter().flatten();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn is_alike(one: &Path, other: &Path) -> bool {
    one.to_str().unwrap().to_lowercase() == other.to_str().unwrap().to_lowercase()
}

impl Command {
    fn random(random: &mut Rng) -> Self {
        use Verb::*;
        let verb = [Copy, Copy, Xcopy, Xcopy, Move, Move, Ren, Deltree][random.usize(..8)];
        let mut dir = || DIRS[random.usize(..DIRS.len())];
        let (from, to) = (dir(), dir());
        let typed = NAMES.iter().copied().filter(|name| name.is_ascii() && !name.contains('~'));
        let names: Vec<_> =
            typed.chain(["*.*", "*.*", "*.txt", "*.c", "*", "sub"].repeat(4)).collect();
        let extension =
            (verb == Ren || random.u8(..4) == 0).then(|| ["bak", "txt"][random.usize(..2)]);
        let names = match names[random.usize(..names.len())] {
            "sub" if verb != Deltree => "*.*",
            // Typed out, these are devices, and the 8.3 name of `à.c`.
            "aux.c" | "nul.txt" | "a.c" => "*.c",
            names => names,
        };
        Self { verb, from, names, to: if verb == Ren { from } else { to }, extension }
    }

    fn line(&self, drive: char) -> String {
        let path =
            |dir: &str, name: &str| format!("\"{drive}:\\{}\\{name}\"", dir.replace('/', "\\"));
        let pattern = format!("*.{}", self.extension.unwrap_or("*"));
        let (from, to) = (path(self.from, self.names), path(self.to, &pattern));
        match self.verb {
            Verb::Copy => format!("COPY /Y {from} {to}"),
            Verb::Xcopy => format!("XCOPY /Y /S /C {from} {to}"),
            Verb::Move => format!("MOVE /Y {from} {to}"),
            Verb::Ren => format!("REN {from} {pattern}"),
            Verb::Deltree => format!("DELTREE /Y {from}"),
        }
    }

    /// A typed name means the one that it spells, if there is one.
    fn chosen_in(&self, dir: &Path) -> Vec<String> {
        let mut names = children(dir);
        let is_spelled = names.iter().any(|name| name == self.names);
        names.retain(|name| match self.names.strip_prefix('*') {
            Some(".*") => true,
            Some(wanted) => extension_of(name).eq_ignore_ascii_case(wanted.trim_start_matches('.')),
            None if is_spelled => name == self.names,
            None => name.eq_ignore_ascii_case(self.names),
        });
        names
    }

    /// Each source with its target, below `root`.
    fn pairs(&self, from: &Path, to: &Path) -> Vec<[PathBuf; 2]> {
        let files = self.chosen_in(from).into_iter().filter(|name| from.join(name).is_file());
        let target = |name: &str| match self.extension {
            Some(extension) => to.join(name).with_extension(extension),
            None => to.join(name),
        };
        let mut pairs: Vec<_> = files.map(|name| [from.join(&name), target(&name)]).collect();
        for name in children(from).iter().filter(|_| self.verb == Verb::Xcopy) {
            let (from, to) = (from.join(name), to.join(name));
            if from.is_dir() {
                pairs.extend(self.pairs(&from, &to.canonicalize().unwrap_or(to)));
            }
        }
        pairs
    }
}

/// What a command may do to the tree that it was worked out on.
#[derive(Debug, Default)]
struct Licence {
    /// These may go, with all that is below them.
    removable: Vec<PathBuf>,
    /// These may be made or replaced, with these bytes.
    writable: Vec<(PathBuf, Text)>,
    /// Each source's bytes.
    sources: Vec<(PathBuf, Text)>,
}

impl Licence {
    fn of(command: &Command, root: &Path, before: &Tree) -> Self {
        let relative = |path: &Path| path.strip_prefix(root).unwrap().to_path_buf();
        let (from, mut licence) = (root.join(command.from), Self::default());
        if command.verb == Verb::Deltree {
            licence
                .removable
                .extend(command.chosen_in(&from).iter().map(|name| relative(&from.join(name))));
            return licence;
        }
        let moves = matches!(command.verb, Verb::Move | Verb::Ren);
        for [source, target] in command.pairs(&from, &root.join(command.to)) {
            let text = Text(fs::read(&source).unwrap());
            // A target is named in any case, and writing to it reaches all its other names too.
            let inode = |path: &Path| root.join(path).metadata().map(|it| it.ino()).ok();
            let twins = before.keys().filter(|path| is_alike(path, &relative(&target)));
            let inodes: BTreeSet<_> =
                twins.filter_map(|path| inode(path)).filter(|_| !moves).collect();
            let others =
                before.keys().filter(|path| inode(path).is_some_and(|it| inodes.contains(&it)));
            let targets = others.cloned().chain([relative(&target)]);
            licence.writable.extend(targets.map(|path| (path, text.clone())));
            licence.removable.extend(moves.then(|| relative(&source)));
            licence.sources.push((relative(&source), text));
        }
        licence
    }

    fn is_target(&self, path: &Path) -> bool {
        self.writable.iter().any(|(target, _)| is_alike(target, path))
    }

    fn check_change(
        &self,
        verb: Verb,
        path: &Path,
        old: Option<&Node>,
        new: Option<&Node>,
    ) -> Result<(), &str> {
        let moves = matches!(verb, Verb::Move | Verb::Ren);
        let is_whole = |text: &Text| {
            // A source that is a target too may pass on what it has just been given.
            let is_passed_on = self.sources.iter().any(|(source, _)| self.is_target(source))
                || self
                    .sources
                    .iter()
                    .any(|(_, own)| matches!(old, Some(Node::File { text, .. }) if text == own));
            self.writable
                .iter()
                .any(|(target, bytes)| bytes == text && (is_passed_on || is_alike(target, path)))
        };
        let is_leading_to_target =
            |path| self.writable.iter().any(|(target, _)| target.starts_with(path));
        match (old, new) {
            _ if old == new => Ok(()),
            (_, None) if self.removable.iter().any(|top| path.starts_with(top)) => Ok(()),
            (_, None) => Err("is gone"),
            (None, Some(Node::Directory)) if is_leading_to_target(path) => Ok(()),
            _ if !self.is_target(path) => Err("was not named"),
            (Some(_), _) if verb == Verb::Ren && !self.removable.iter().any(|it| it == path) => {
                Err("was renamed over")
            }
            (_, Some(Node::File { text, .. })) if !is_whole(text) => Err("is not whole"),
            (Some(Node::File { mode: old, .. }), Some(Node::File { mode, .. })) if mode == old => {
                Ok(())
            }
            (None, Some(Node::File { .. })) => Ok(()),
            _ if moves => Ok(()),
            _ => Err("has lost its mode or its link"),
        }
    }

    /// Says how many paths changed.
    fn check(&self, command: &Command, ran: &Ran, before: &Tree, after: &Tree) -> usize {
        let paths: BTreeSet<_> = before.keys().chain(after.keys()).collect();
        for path in &paths {
            let (old, new) = (before.get(*path), after.get(*path));
            if let Err(harm) = self.check_change(command.verb, path, old, new) {
                panic!(
                    "{path:?} {harm}: {old:?} became {new:?}\n{command:?}\n{}\n{before:?}",
                    ran.error
                );
            }
        }
        for (source, text) in self.sources.iter().filter(|(source, _)| !self.is_target(source)) {
            let is_kept =
                |node: &Node| matches!(node, Node::File { text: found, .. } if found == text);
            let is_link = matches!(before.get(source), Some(Node::Link(_)) | None);
            assert!(is_link || after.values().any(is_kept), "{source:?} is lost by {command:?}");
        }
        let is_quiet = ran.status == Some(0) && ran.error.is_empty();
        for (target, _) in self.writable.iter().filter(|_| is_quiet) {
            let is_there = after.keys().any(|path| is_alike(path, target))
                || self.removable.iter().any(|it| is_alike(it, target));
            assert!(is_there, "{command:?} reported no error, but there is no {target:?}");
        }
        paths.into_iter().filter(|&path| before.get(path) != after.get(path)).count()
    }
}

/// `prepare` gets a new tree ready in `tree`, and `inspect` brings it up to date after a command.
fn try_commands(
    folder: &Folder,
    drive: &str,
    seeds: std::ops::Range<u64>,
    prepare: &dyn Fn(&mut Rng),
    inspect: &dyn Fn(),
) {
    let (root, mut changes) = (folder.path("").canonicalize().unwrap().join("tree"), 0);
    let more = std::env::var("FERRODOS_MORE_SEEDS").map_or(0, |count| count.parse().unwrap());
    for seed in seeds.start..seeds.end + more {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        host(folder, "rm -rf ./*");
        prepare(&mut random);
        inspect();
        for _ in 0..COMMANDS_PER_TREE {
            let (command, before) = (Command::random(&mut random), tree::read(&root));
            let licence = Licence::of(&command, &root, &before);
            let ran = folder.run(&["--drive", drive, "-c", &command.line('D')]);
            assert!(ran.status.is_some_and(|status| status < 124), "{command:?}: {ran:?}");
            inspect();
            changes += licence.check(&command, &ran, &before, &tree::read(&root));
        }
    }
    assert!(changes as u64 > 2 * (seeds.end - seeds.start), "only {changes} paths changed");
}

#[test]
fn no_command_harms_a_folder() {
    let folder = Folder::new();
    let prepare = |random: &mut Rng| tree::grow(&folder.path("tree"), random, false);
    try_commands(&folder, "D=tree", 0..16, &prepare, &|| {});
}

#[test]
fn no_command_harms_a_folder_that_is_nearly_full() {
    on_small_disk("1m", |folder| {
        let prepare = |random: &mut Rng| {
            tree::grow(&folder.path("tree"), random, false);
            folder.shell(&format!(
                "cat /dev/zero > filler; truncate -s -{} filler",
                random.usize(..20_000)
            ));
        };
        try_commands(&folder, "D=tree", 1000..1008, &prepare, &|| {});
    });
}

#[test]
fn no_command_harms_an_image_full_or_not() {
    let folder = Folder::new();
    let prepare = |random: &mut Rng| {
        tree::grow(&folder.path("tree"), random, true);
        host(&folder, r#""$FERRODOS" image new a.img --size 720K --from tree >/dev/null"#);
        if random.bool() {
            let info = host(&folder, r#""$FERRODOS" image info a.img --json"#);
            let free =
                serde_json::from_str::<serde_json::Value>(&info).unwrap()["volume"]["free_bytes"]
                    .as_u64();
            let size = free.unwrap() - random.u64(..20_000);
            host(
                &folder,
                &format!(r#"truncate -s {size} filler; "$FERRODOS" image put a.img filler"#),
            );
        }
    };
    let inspect = || {
        let line = r#""$FERRODOS" image check a.img; rm -rf tree; mkdir tree; "$FERRODOS" image get a.img /. tree"#;
        host(&folder, line);
    };
    try_commands(&folder, "D=a.img", 2000..2016, &prepare, &inspect);
}
