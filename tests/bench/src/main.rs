//! `make bench`. The contenders take turns for some rounds, so that the ratios hold even when the
//! host's speed does not.

mod calls;
mod host;
mod report;
mod table;
mod tools;
mod trial;

use anyhow::Result;
use clap::Parser;
use std::path::PathBuf;

/// Times DOS calls on bootable floppy images side by side, and then the ferrodos command.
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
}

fn main() -> Result<()> {
    let mut options = Options::parse();
    options.ferrodos = options.ferrodos.canonicalize()?;
    calls::compare(&options)?;
    if options.instructions { Ok(()) } else { host::compare(&options) }
}
