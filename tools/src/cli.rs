//! The command line: which subcommand there is, and who serves it.

use crate::image;
use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Runs DOS programs like native ones, and works with their disk images.
#[derive(Parser)]
#[command(name = "ferrodos", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Make, read and change disk images
    #[command(subcommand, after_help = image::EXAMPLES)]
    Image(image::Command),
}

pub fn main() -> ExitCode {
    match Cli::try_parse() {
        Ok(cli) => match cli.command {
            Command::Image(command) => image::run(command),
        },
        Err(error) => error.exit(),
    }
}
