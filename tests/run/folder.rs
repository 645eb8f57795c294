//! A folder to run `ferrodos` in, as a user would.

use crate::tools::{assemble, compile_c, ferrodos, must, tool};
use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;

/// Prints "ready" and then computes for ever.
pub const ENDLESS: &str = "mov ah,9; mov dx,text; int 21h; jmp $; text: db 'ready$'";

/// `work` in a temporary folder, beside the `tmp` that its runs are given.
pub struct Folder(tempfile::TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: Vec<u8>,
    pub error: String,
}

/// Runs the calling test again in a mount namespace of its own, where the folder is a tmpfs of this
/// size. That needs no privileges.
pub fn on_small_disk(size: &str, test: impl FnOnce(Folder)) {
    const INSIDE: &str = "FERRODOS_OWN_MOUNTS";
    if std::env::var_os(INSIDE).is_none() {
        let mut again = Command::new("unshare");
        again.args(["--map-root-user", "--mount"]).arg(std::env::current_exe().unwrap());
        again.args(["--exact", thread::current().name().unwrap()]).env(INSIDE, "1");
        return assert!(must(&mut again, b"").contains("1 passed"));
    }
    let folder = Folder::new();
    let (top, work) = (folder.0.path().to_path_buf(), folder.path(""));
    must(
        tool("mount").args(["-t", "tmpfs", "-o", &format!("size={size}"), "small"]).arg(&work),
        b"",
    );
    test(folder);
    must(tool("umount").arg(work), b"");
    fs::remove_dir_all(top).unwrap();
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folder.0.path().join("work")).unwrap();
        fs::create_dir(folder.path("../tmp")).unwrap();
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// A .COM program from instructions with `;` between them.
    pub fn asm(self, name: &str, instructions: &str) -> Self {
        self.file(name, assemble(&format!("org 100h\n{}", instructions.replace(';', "\n"))))
    }

    /// One of `programs/`, by its name.
    pub fn with(self, program: &str) -> Self {
        let bytes = match program.rsplit('/').next().unwrap() {
            "copy1.com" => assemble(include_str!("programs/copy.asm")),
            "tail.com" => assemble(include_str!("programs/tail.asm")),
            "upper.com" => compile_c(include_str!("programs/upper.c")),
            other => panic!("there is no {other}"),
        };
        self.file(program, bytes)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let names = fs::read_dir(self.path(folder)).unwrap().map(|it| it.unwrap().file_name());
        let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path(""))
            .env("TMPDIR", self.path("../tmp"))
            .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
            .env_remove("FERRODOS_NO_CACHE")
            .env("FERRODOS", ferrodos());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// With a timeout that only a hang reaches, unless the arguments give their own.
    pub fn ferrodos(&self, subcommand: &str, arguments: &[&str]) -> Command {
        let mut command = self.command(&ferrodos());
        command.arg(subcommand);
        if !arguments.contains(&"--timeout") {
            command.arg("--timeout=120");
        }
        command.args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.feed(arguments, b"")
    }

    pub fn feed(&self, arguments: &[&str], input: &[u8]) -> Ran {
        finish(&mut self.ferrodos("run", arguments), input)
    }

    /// A line of the host's shell, in which $FERRODOS is the command.
    pub fn shell(&self, line: &str) -> Ran {
        finish(self.command("sh").args(["-c", line]), b"")
    }

    /// Starts a run, and waits until it has printed "ready".
    pub fn start(&self, arguments: &[&str]) -> Child {
        let mut child = self.ferrodos("run", arguments).spawn().unwrap();
        expect(child.stdout.as_mut().unwrap(), "ready");
        child
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // A program need not read it all.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let error = String::from_utf8_lossy(&output.stderr).into();
    Ran { status: output.status.code(), out: output.stdout, error }
}

/// Reads up to and including `text`, and returns all that it read.
#[track_caller]
pub fn expect(stream: &mut impl Read, text: &str) -> String {
    let mut seen = Vec::new();
    while !seen.ends_with(text.as_bytes()) {
        let mut byte = [0];
        let result = stream.read_exact(&mut byte);
        assert!(result.is_ok(), "no {text:?} after {:?}", String::from_utf8_lossy(&seen));
        seen.extend(byte);
    }
    String::from_utf8_lossy(&seen).into()
}

impl Ran {
    /// The output of a run that went well.
    #[track_caller]
    pub fn printed(&self) -> String {
        let out = String::from_utf8_lossy(&self.out).into_owned();
        assert_eq!((self.status, self.error.as_str()), (Some(0), ""), "after {out:?}");
        out
    }

    /// The run failed with this status and one line that contains `text`.
    #[track_caller]
    pub fn assert_failure(&self, status: i32, text: &str) {
        assert_eq!(self.status, Some(status), "{self:?}");
        assert!(self.error.starts_with("ferrodos: ") && self.error.contains(text), "{self:?}");
        assert_eq!(self.error.lines().count(), 1, "{self:?}");
    }
}
