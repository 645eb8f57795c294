//! Somebody at a shell, in a folder of their own, with one image.

use crate::disk::Disk;
use crate::tools::{attempt, ferrodos};
use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};
use tempfile::TempDir;

pub struct User {
    folder: TempDir,
    pub disk: Disk,
}

impl User {
    pub fn with(disk: Disk) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), disk }
    }

    /// With an empty floppy that mkfs.fat has made.
    pub fn with_floppy() -> Self {
        Self::with(Disk::floppy(1440))
    }

    /// With what `image new` makes of these options.
    #[track_caller]
    pub fn with_new(bytes: u64, options: &[&str]) -> Self {
        let user = Self::with(Disk::blank(bytes));
        user.ok("new", &[&["--force", "--size", &bytes.to_string()], options].concat());
        user
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Makes a file on the host, and the folders that lead to it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// What a folder holds, in order.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn image_bytes(&self) -> Vec<u8> {
        fs::read(self.disk.path()).unwrap()
    }

    /// `ferrodos image`, waiting for its arguments.
    pub fn bare_command(&self) -> Command {
        let mut command = Command::new(ferrodos());
        command.current_dir(&self.folder).env("TZ", "UTC").env_remove("SOURCE_DATE_EPOCH");
        command.arg("image");
        command
    }

    /// `ferrodos image VERB IMAGE ARGUMENTS`.
    pub fn command(&self, verb: &str, arguments: &[&str]) -> Command {
        let mut command = self.bare_command();
        command.arg(verb).arg(self.disk.path()).args(arguments);
        command
    }

    /// The same, as the arguments of a program such as `nohup`.
    pub fn through(&self, mut starter: Command, verb: &str, arguments: &[&str]) -> Command {
        let command = self.command(verb, arguments);
        starter.current_dir(&self.folder).arg(command.get_program()).args(command.get_args());
        starter
    }

    pub fn run(&self, verb: &str, arguments: &[&str]) -> Output {
        attempt(&mut self.command(verb, arguments), b"")
    }

    /// Runs a command that has to work, and returns what it prints.
    #[track_caller]
    pub fn ok(&self, verb: &str, arguments: &[&str]) -> String {
        crate::tools::must(&mut self.command(verb, arguments), b"")
    }

    #[track_caller]
    pub fn json(&self, verb: &str, arguments: &[&str]) -> serde_json::Value {
        let output = self.run(verb, &[arguments, &["--json"]].concat());
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
    }

    /// Runs a command that has to fail with these words, and leave the image as it was.
    #[track_caller]
    pub fn refused(&self, verb: &str, arguments: &[&str], words: &str) {
        let before = self.image_bytes();
        assert_fails(&mut self.command(verb, arguments), words);
        assert!(self.image_bytes() == before, "{verb} {arguments:?} changed the image");
    }
}

#[track_caller]
pub fn assert_fails(command: &mut Command, words: &str) {
    let output = attempt(command, b"");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && complaint.contains(words), "{command:?}: {output:?}");
    assert!(!complaint.contains("panicked"), "{complaint}");
}

/// Bytes that differ from sector to sector.
pub fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}
