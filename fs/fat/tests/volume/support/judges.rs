//! Other people's opinions of an image: `fsck.fat`, mtools and the `fatfs` crate.

use super::images::{blank_file, offset};
use super::snapshot::Snapshot;
use fat::test_disk::{Image, TestDisk};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::process::Command;
use tempfile::NamedTempFile;
use vfs::CheckReport;

/// Runs a tool that must succeed, and returns what it printed.
pub fn run<'a>(tool: &str, arguments: impl IntoIterator<Item = &'a str>) -> String {
    let path = format!("{}:/usr/sbin:/sbin", std::env::var("PATH").unwrap());
    let mut command = Command::new(tool);
    command.args(arguments).envs([
        ("PATH", &*path),
        ("LC_ALL", "C.UTF-8"),
        ("MTOOLS_SKIP_CHECK", "1"),
    ]);
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {tool}: {error}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{tool} says:\n{text}");
    text
}

pub fn save(image: &Image) -> NamedTempFile {
    let mut file = blank_file(image.sectors().div_ceil(2));
    let used: Vec<_> = image.used().collect();
    for run in used.chunk_by(|one, next| one.0 + 1 == next.0) {
        let sectors: Vec<_> = run.iter().map(|(_, sector)| **sector).collect();
        file.seek(SeekFrom::Start(offset(run[0].0))).unwrap();
        file.write_all(sectors.as_flattened()).unwrap();
    }
    file.rewind().unwrap();
    file
}

#[track_caller]
pub fn assert_fsck_is_silent(image: &Image) {
    let verdict = run("fsck.fat", ["-n", save(image).path().to_str().unwrap()]);
    assert_eq!(verdict.lines().count(), 2, "more than a banner and a summary:\n{verdict}");
}

pub fn check(image: &Image) -> CheckReport {
    fat::check::run(&mut TestDisk::from(image.clone()), None).unwrap()
}

#[track_caller]
pub fn assert_clean(image: &Image) {
    let report = check(image);
    assert!(report.is_clean(), "{report:?}");
    assert_fsck_is_silent(image);
}

pub fn open_with_fatfs(file: &NamedTempFile) -> fatfs::FileSystem<File> {
    fatfs::FileSystem::new(file.reopen().unwrap(), fatfs::FsOptions::new()).unwrap()
}

/// Everything on the volume, as the `fatfs` crate reads it. It knows nothing of lower-case flags.
pub fn read_with_fatfs(image: &Image) -> Snapshot {
    let file = save(image);
    let volume = open_with_fatfs(&file);
    let (mut snapshot, mut unread) = (Snapshot::new(), vec![(String::new(), volume.root_dir())]);
    while let Some((parent, dir)) = unread.pop() {
        for entry in dir.iter().map(Result::unwrap) {
            let path = format!("{parent}{}", entry.file_name());
            if entry.is_file() {
                let mut contents = Vec::new();
                entry.to_file().read_to_end(&mut contents).unwrap();
                snapshot.insert(path, Some(contents));
            } else if !path.ends_with('.') {
                unread.push((format!("{path}/"), entry.to_dir()));
                snapshot.insert(path, None);
            }
        }
    }
    snapshot
}
