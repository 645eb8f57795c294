//! `make bench`. The contenders take turns for some rounds, so that the ratios hold even when the
//! host's speed does not.

mod calls;
mod host;
mod jobs;
mod report;
mod table;
mod tools;
mod trial;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Calls,
    Command,
    Jobs,
}

/// Times DOS calls on bootable floppy images side by side, the ferrodos command, and whole jobs.
#[derive(Parser)]
struct Options {
    /// The ferrodos command
    #[arg(long)]
    ferrodos: PathBuf,
    /// Ferrodos's floppy, and then any other DOS that runs A:\AUTOEXEC.BAT
    #[arg(required = true)]
    floppies: Vec<PathBuf>,
    /// The file system of the hard disk
    #[arg(long, default_value = "16", value_parser = ["16", "32"])]
    fat: String,
    /// So many times the files and the bytes
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=10))]
    scale: u8,
    /// Count the guest's instructions instead of the host's cycles
    #[arg(long)]
    instructions: bool,
    /// How often each contender runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
    /// Run one part alone
    #[arg(long)]
    only: Option<Part>,
    /// A folder of further jobs
    #[arg(long, value_name = "FOLDER")]
    jobs: Option<PathBuf>,
    /// Run only the jobs with these names
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    job: Vec<String>,
    /// At how many load addresses each job runs
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u16).range(1..=256))]
    addresses: u16,
    /// Leave out DOSBox and DOSBox-X
    #[arg(long)]
    alone: bool,
    /// One more argument for the `ferrodos run` of each job
    #[arg(long, value_name = "ARGUMENT", allow_hyphen_values = true)]
    run: Vec<String>,
}

fn main() -> Result<()> {
    let mut options = Options::parse();
    options.ferrodos = options.ferrodos.canonicalize()?;
    let is_wanted = |part| match options.only {
        Some(only) => part == only,
        None => part == Part::Calls || !options.instructions,
    };
    if is_wanted(Part::Calls) {
        calls::compare(&options)?;
    }
    if is_wanted(Part::Command) {
        host::compare(&options)?;
    }
    if is_wanted(Part::Jobs) {
        jobs::compare(&options)?;
    }
    Ok(())
}
