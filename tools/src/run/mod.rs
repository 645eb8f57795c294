//! `ferrodos run`: one DOS program as a command of the host.

mod program;
mod tail;

use crate::qemu::drives::HostDrives;
use crate::qemu::{Display, Options, Plan, Qemu};
use anyhow::Result;
use clap::ValueHint;
use hostlink::{SHELL, Task};
use program::Program;
use std::ffi::OsString;

const EXAMPLES: &str = r#"Exit status:
  The program's own, or 124 timed out, 125 could not start, 126 not runnable, 127 not found;
  129 waited for a key after the input had ended, 130 Ctrl-C, 132 invalid opcode,
  135 critical error, 136 divide error.

Examples:
  ferrodos run hello.com
  ferrodos run -c 'DIR /B'
  cat words.txt | ferrodos run sort /R | head
  ferrodos run --drive D=$HOME/tc,ro --env 'INCLUDE=D:\INCLUDE' 'D:\TCC' main.c
  ferrodos run --timeout 5 --screenshot demo.png demo.exe"#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(
    override_usage = "ferrodos run [OPTIONS] PROGRAM [ARGS]...\n       ferrodos run [OPTIONS] -c LINE"
)]
pub struct Command {
    /// Run a line of the shell in place of a program
    #[arg(short = 'c', long = "command", value_name = "LINE", conflicts_with = "words")]
    line: Option<String>,

    #[command(flatten)]
    options: Options,

    /// A .COM, .EXE or .BAT file, by its path on the host or its name in DOS, and its arguments
    #[arg(value_name = "PROGRAM", required_unless_present = "line", trailing_var_arg = true)]
    #[arg(num_args = 1.., value_hint = ValueHint::CommandWithArguments)]
    words: Vec<OsString>,
}

pub fn run(Command { line, options, words }: Command) -> Result<u8> {
    let mut drives = HostDrives::open(&options.drives)?.with_current_folder()?;
    let (Program { task, search_path }, tail) = match words.split_first() {
        Some((name, arguments)) => {
            (program::find(name, &mut drives)?, tail::of_arguments(arguments)?)
        }
        None => {
            let shell = Program { task: Task::Found(SHELL.into()), search_path: Vec::new() };
            (shell, tail::of_line(&line.unwrap_or_default())?)
        }
    };
    let qemu = Qemu::find()?;
    let display = if options.window { qemu.window()? } else { Display::None };
    Plan { qemu, options, drives, display, boot_image: None, task, tail, search_path }.carry_out()
}
