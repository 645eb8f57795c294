//! The command line of `ferrodos image`.

use super::path::ImagePath;
use super::size;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use std::path::PathBuf;
use vfs::{CodePage, FatType, SECTOR_SIZE};

pub const EXAMPLES: &str = "\
Examples:
  ferrodos image new disk.img --size 1440K --system
  ferrodos image put disk.img hello.com
  ferrodos image ls disk.img
  ferrodos image cat disk.img 'docs\\read me.txt'
  ferrodos image check disk.img --repair

Paths in an image take either slash and any letter case, and * or ? in their last name.";

#[derive(Subcommand)]
pub enum Command {
    /// Make a floppy or hard-disk image
    #[command(after_help = "Examples:
  ferrodos image new boot.img --size 1440K --system
  ferrodos image new games.img --size 500M --from games --label GAMES")]
    New(New),
    /// Show the partitions, the file system and the free space
    Info(Report),
    /// List a directory
    Ls(Listing),
    /// List a directory and all that is below it
    Tree(Listing),
    /// Write files to standard output, byte for byte
    Cat {
        #[command(flatten)]
        target: Target,
        /// Paths in the image
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<ImagePath>,
    },
    /// Copy files and folders into an image: all of them, or none
    #[command(
        override_usage = "ferrodos image put [OPTIONS] <IMAGE> <HOSTFILE> [PATH]
       ferrodos image put [OPTIONS] <IMAGE> <HOSTFILE>... <DIRECTORY>",
        after_help = "Examples:
  ferrodos image put disk.img hello.com            as /hello.com
  ferrodos image put disk.img notes.txt docs/a.txt under another name
  ferrodos image put disk.img games                the folder, as /games
  ferrodos image put disk.img games/. /            what the folder holds
  ferrodos image put disk.img *.asm src            several, into a directory"
    )]
    Put {
        #[command(flatten)]
        target: Target,
        /// What to copy, and last where to in the image [default: its root]
        #[arg(required = true, value_name = "HOSTFILE")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        force: Force,
    },
    /// Copy files and directories out of an image
    #[command(after_help = "Examples:
  ferrodos image get disk.img readme.txt
  ferrodos image get disk.img '*.txt' texts
  ferrodos image get disk.img / everything")]
    Get {
        #[command(flatten)]
        target: Target,
        /// What to copy; / is everything
        path: ImagePath,
        /// A folder to copy into, or the name of the copy
        #[arg(default_value = ".", value_name = "HOSTPATH")]
        to: PathBuf,
        #[command(flatten)]
        force: Force,
    },
    /// Remove files and directories
    Rm {
        #[command(flatten)]
        target: Target,
        /// Paths in the image
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<ImagePath>,
        /// Remove directories with all that they hold
        #[arg(short, long)]
        recursive: bool,
        /// Remove read-only files too
        #[arg(short, long)]
        force: bool,
    },
    /// Make directories
    Mkdir {
        #[command(flatten)]
        target: Target,
        /// Paths in the image
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<ImagePath>,
        /// Make missing parents too, and accept directories that exist
        #[arg(short, long)]
        parents: bool,
    },
    /// Rename or move files and directories within an image
    Mv {
        #[command(flatten)]
        target: Target,
        /// What to rename or move
        from: ImagePath,
        /// The new name, or a directory to move into
        to: ImagePath,
        #[command(flatten)]
        force: Force,
    },
    /// Look for damage in every volume, and mend it if asked
    #[command(after_help = "Exit status, as fsck's: 0 clean, 1 repaired, 4 damaged, \
                            8 could not check, 16 wrong usage.")]
    Check {
        #[command(flatten)]
        report: Report,
        /// Mend what is found, and save lost chains as FILEnnnn.CHK
        #[arg(long)]
        repair: bool,
    },
    /// Draw which clusters each file holds
    Map(Listing),
}

#[derive(Args)]
pub struct New {
    /// The file to make
    pub(super) image: PathBuf,
    /// 160K, 180K, 320K, 360K, 720K, 1200K, 1440K or 2880K for a floppy; any other size, such as
    /// 32M or 2G, for a hard disk
    #[arg(short, long, default_value = "1440K", value_parser = size::parse)]
    pub(super) size: u64,
    /// Make it boot Ferrodos, with the shell and the utilities
    #[arg(long)]
    pub(super) system: bool,
    /// Copy what this folder holds into the root
    #[arg(long, value_name = "FOLDER")]
    pub(super) from: Option<PathBuf>,
    /// The volume's label: up to 11 characters
    #[arg(long)]
    pub(super) label: Option<String>,
    /// [default: 12 below 16M, 16 up to 512M, 32 above]
    #[arg(long, value_name = "BITS", value_parser = fat_type())]
    pub(super) fat: Option<FatType>,
    /// A power of two from 512 to 64K [default: as Microsoft's FORMAT chooses]
    #[arg(long, value_name = "SIZE", value_parser = sectors_per_cluster)]
    pub(super) cluster_size: Option<u8>,
    /// Make a hard disk one volume, without a partition table
    #[arg(long)]
    pub(super) unpartitioned: bool,
    #[command(flatten)]
    pub(super) force: Force,
}

#[derive(Args)]
pub struct Target {
    /// A raw floppy or hard-disk image
    pub(super) image: PathBuf,
    /// 1 to 4, or from 5 for a logical one [default: the one that DOS letters first]
    #[arg(long, value_name = "NUMBER")]
    pub(super) partition: Option<u8>,
    /// The code page of 8.3 names: 437 or 850
    #[arg(long, value_name = "NUMBER", default_value = "437", value_parser = code_page)]
    pub(super) code_page: CodePage,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub(super) target: Target,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub struct Listing {
    #[command(flatten)]
    pub(super) report: Report,
    /// Where to look in the image
    #[arg(default_value = "/")]
    pub(super) path: ImagePath,
}

#[derive(Args)]
pub struct Force {
    /// Replace files that exist
    #[arg(short, long)]
    pub(super) force: bool,
}

fn fat_type() -> impl TypedValueParser<Value = FatType> {
    PossibleValuesParser::new(["12", "16", "32"]).map(|bits| match bits.as_str() {
        "12" => FatType::Fat12,
        "16" => FatType::Fat16,
        _ => FatType::Fat32,
    })
}

fn sectors_per_cluster(text: &str) -> Result<u8, String> {
    let sectors = u8::try_from(size::parse(text)? / SECTOR_SIZE as u64).ok();
    let sectors = sectors.filter(|sectors| sectors.is_power_of_two());
    sectors.ok_or_else(|| "a cluster's size is a power of two from 512 to 64K".into())
}

fn code_page(text: &str) -> Result<CodePage, &'static str> {
    text.parse().ok().and_then(CodePage::from_number).ok_or("the code pages are 437 and 850")
}
