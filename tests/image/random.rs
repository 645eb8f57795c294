//! Seeded commands on seeded trees: what is not named stays, and what is named is whole.

use crate::user::User;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

/// Twins in case, twins in alias, names like aliases, and names of devices.
const NAMES: [&str; 12] = [
    "a.txt",
    "A.TXT",
    "b",
    "Long name 1.txt",
    "Long name 2.txt",
    "LONGNA~1.TXT",
    "LONGNA~2.TXT",
    "отчет.txt",
    "книга.txt",
    "_____~1.TXT",
    "aux.c",
    "AUX~1.C",
];
const FOLDERS: [&str; 3] = ["one", "two", "one/deep"];

/// Contents by path. Those of an image are in lower case, and a link has its target for contents.
type Tree = BTreeMap<String, Vec<u8>>;

fn host_tree(user: &User) -> Tree {
    let mut tree = Tree::new();
    for folder in FOLDERS.into_iter().chain([""]) {
        for name in user.names(folder) {
            let path = format!("{folder}/{name}").trim_start_matches('/').to_owned();
            if let Ok(target) = fs::read_link(user.path(&path)) {
                tree.insert(path, target.into_os_string().into_encoded_bytes());
            } else if user.path(&path).is_file() {
                tree.insert(path.clone(), user.read(&path));
            }
        }
    }
    tree
}

/// Each file's path as the image spells it, and its contents.
fn image_files(user: &User) -> Vec<(String, Vec<u8>)> {
    let listing = user.json("tree", &[]);
    let files = listing.as_array().unwrap().iter().filter(|entry| entry["type"] == "file");
    let paths: Vec<_> =
        files.map(|entry| entry["path"].as_str().unwrap()[1..].to_owned()).collect();
    let mut image = ferrodos::image::Image::open(user.disk.path(), None).unwrap();
    let mut read = |path: &str| image.read(|files| files.read(path)).unwrap();
    paths.into_iter().map(|path| (path.clone(), read(&path))).collect()
}

fn folded(files: &[(String, Vec<u8>)]) -> Tree {
    files.iter().map(|(path, contents)| (path.to_lowercase(), contents.clone())).collect()
}

/// A few of the larger ones fill the image.
fn write_random_file(user: &User, random: &mut Rng) -> String {
    let path = format!("{}/{}", random.choice(FOLDERS).unwrap(), random.choice(NAMES).unwrap());
    let _ = fs::remove_file(user.path(&path));
    if random.u8(..8) == 0 {
        symlink(user.path("outside"), user.path(&path)).unwrap();
        return path;
    }
    let size = [0, 10, 700, 45_000][random.usize(..4)];
    user.write(&path, std::iter::repeat_with(|| random.u8(..)).take(size).collect::<Vec<_>>());
    let mode = random.choice([0o600, 0o644, 0o755]).unwrap();
    fs::set_permissions(user.path(&path), Permissions::from_mode(mode)).unwrap();
    path
}

fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap()
}

/// Runs one command, and compares both sides with what it was to do, or with nothing if it failed.
fn step(user: &User, random: &mut Rng) -> bool {
    let fresh = write_random_file(user, random);
    let (host_before, files) = (host_tree(user), image_files(user));
    let (mut host, mut image) = (host_before.clone(), folded(&files));
    let to = random.choice(FOLDERS).unwrap();
    let chosen = random.choice(&files).map_or("one/none", |(path, _)| path);
    let folder = split(chosen).0;
    // `one/*` would name a directory too.
    let ending = if folder == "one" || random.bool() { ".txt" } else { "" };
    let source = if random.bool() { chosen.into() } else { format!("{folder}/*{ending}") };
    let is_named = |path: &str| match source.contains('*') {
        true => split(path).0 == folder && path.to_lowercase().ends_with(ending),
        false => path == chosen,
    };
    let named = files.iter().filter(|(path, _)| is_named(path));
    let target = |path: &str| format!("{to}/{}", split(path).1);

    let (verb, mut arguments) = match random.u8(..6) {
        0..3 => {
            let second =
                random.choice(&host_before).map(|(path, _)| path).filter(|it| it.contains('/'));
            let sources: Vec<_> = [&fresh].into_iter().chain(second).cloned().collect();
            image.extend(sources.iter().map(|path| (target(path).to_lowercase(), user.read(path))));
            ("put", [sources, vec![to.into()]].concat())
        }
        3 => {
            host.extend(named.map(|(path, contents)| (target(path), contents.clone())));
            ("get", vec![source.clone(), to.into()])
        }
        4 => {
            named.clone().for_each(|(path, _)| drop(image.remove(&path.to_lowercase())));
            image.extend(
                named.map(|(path, contents)| (target(path).to_lowercase(), contents.clone())),
            );
            ("mv", vec![source.clone(), to.into()])
        }
        _ => {
            named.for_each(|(path, _)| drop(image.remove(&path.to_lowercase())));
            ("rm", vec![source.clone()])
        }
    };
    arguments.extend((random.u8(..4) > 0).then(|| "--force".into()));
    let output = user.run(verb, &arguments.iter().map(String::as_str).collect::<Vec<_>>());
    if !output.status.success() {
        assert_eq!(output.status.code(), Some(1));
        (host, image) = (host_before, folded(&files));
    }
    assert!(host_tree(user) == host, "the host, after {verb} {arguments:?}: {output:?}");
    assert!(
        folded(&image_files(user)) == image,
        "the image, after {verb} {arguments:?}: {output:?}"
    );
    output.status.success()
}

#[test]
fn no_command_harms_a_file_that_it_does_not_name() {
    for seed in 0..4 {
        println!("seed {seed}");
        let (user, random) = (User::with_new(160 << 10, &[]), &mut Rng::with_seed(seed));
        FOLDERS.into_iter().for_each(|folder| fs::create_dir(user.path(folder)).unwrap());
        user.ok("mkdir", &FOLDERS);
        user.write("outside", "what the links lead to");
        let successes = (0..80).filter(|_| step(&user, random)).count();
        assert!((20..80).contains(&successes), "{successes}");
        user.disk.assert_clean();
    }
}
