//! The command line: which subcommand there is, and who serves it.

use crate::failure::{self, WithStatus};
use crate::{boot, image, run};
use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand, ValueHint};
use hostlink::Failure;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "Examples:
  ferrodos run hello.com
  ferrodos run -c 'DIR /B'
  ferrodos boot
  ferrodos image new disk.img --size 1440K --system";

/// Runs DOS programs like native ones, and works with their disk images.
#[derive(Parser)]
#[command(name = "ferrodos", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a DOS program, with the current folder as C: and the host's standard streams
    Run(run::Command),
    /// Start an interactive session, in a window or in the terminal
    Boot(boot::Command),
    /// Make, read and change disk images
    #[command(subcommand, after_help = image::EXAMPLES)]
    Image(image::Command),
    /// Print the script with which a shell completes this command's arguments
    #[command(after_help = "Example:\n  source <(ferrodos completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, or write one for each subcommand into a folder
    #[command(
        after_help = "Examples:\n  ferrodos man | man -l -\n  ferrodos man ~/.local/share/man/man1"
    )]
    Man {
        #[arg(value_hint = ValueHint::DirPath)]
        folder: Option<PathBuf>,
    },
}

pub fn main() -> ExitCode {
    let status = match Cli::try_parse().map(|cli| cli.command) {
        Ok(Command::Run(command)) => run::run(command),
        Ok(Command::Boot(command)) => boot::run(command),
        Ok(Command::Image(command)) => return image::run(command),
        Ok(Command::Completions { shell }) => print(|text| {
            clap_complete::generate(shell, &mut Cli::command(), "ferrodos", text);
            Ok(())
        }),
        Ok(Command::Man { folder: None }) => {
            print(|text| clap_mangen::Man::new(Cli::command()).render(text))
        }
        Ok(Command::Man { folder: Some(folder) }) => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .with_context(|| folder.display().to_string())
            .and(Ok(0)),
        Err(error) => Err(misuse(&error)),
    };
    status.map_or_else(|error| failure::report(&error), ExitCode::from)
}

fn print(compose: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<u8> {
    let mut text = Vec::new();
    match compose(&mut text).and_then(|()| io::stdout().write_all(&text)) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(0),
        result => result.context("standard output").and(Ok(0)),
    }
}

/// The usual status for a mistake on the command line, 2, could be taken for a DOS program's own,
/// or for one of fsck's findings.
fn misuse(error: &clap::Error) -> anyhow::Error {
    const FSCK_USAGE: u8 = 16;
    let words: Vec<_> =
        std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()).collect();
    let (subcommand, status) = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        _ if !error.use_stderr() => error.exit(),
        [name @ ("run" | "boot"), ..] => (name, Failure::CannotStart as u8),
        ["image", "check", ..] => ("image check", FSCK_USAGE),
        _ => error.exit(),
    };
    let text = error.to_string();
    let problem = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let problem = problem.split_whitespace().collect::<Vec<_>>().join(" ");
    WithStatus { status, message: format!("{problem}; try 'ferrodos {subcommand} --help'") }.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_are_consistent() {
        Cli::command().debug_assert();
    }
}
