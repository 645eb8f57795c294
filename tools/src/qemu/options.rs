//! The options that `run` and `boot` share.

use super::drives::DriveOption;
use clap::ValueHint;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

/// In MiB. The most is what QEMU keeps below the addresses of its devices.
pub const MEMORY: std::ops::RangeInclusive<u32> = 4..=3072;

#[derive(clap::Args)]
pub struct Options {
    /// Give a folder or a FAT image a drive letter; `,ro` makes it read-only, and with `,share` a
    /// folder's sharing modes and record locks hold between runs
    #[arg(short, long = "drive", value_name = "D=FOLDER_OR_IMAGE[,ro][,share]")]
    #[arg(value_parser = DriveOption::parser())]
    pub drives: Vec<DriveOption>,

    /// Set a variable in DOS; a name alone takes the host's value
    #[arg(short, long = "env", value_name = "NAME[=VALUE]")]
    pub environment: Vec<String>,

    /// Add a line to CONFIG.SYS
    #[arg(long, value_name = "LINE")]
    pub config: Vec<String>,

    /// Stop with status 124 after so many seconds, or `m` minutes or `h` hours; 0 means never
    #[arg(short, long, value_name = "TIME", value_parser = parse_time)]
    pub timeout: Option<Duration>,

    /// The machine's memory in MiB, or with `G` in GiB
    #[arg(short, long, value_name = "SIZE", default_value = "64", value_parser = parse_memory)]
    pub memory: u32,

    /// Show the screen in a window
    #[arg(short, long)]
    pub window: bool,

    /// Add a Sound Blaster 16 with AdLib, and set BLASTER
    #[arg(long)]
    pub sound: bool,

    /// Save the screen as it is at the end, also after a timeout
    #[arg(long, value_name = "FILE.png", value_hint = ValueHint::FilePath)]
    pub screenshot: Option<PathBuf>,

    /// Print each DOS call with its arguments and result, to standard error or to FILE
    #[arg(long, value_name = "FILE", require_equals = true, value_hint = ValueHint::FilePath)]
    pub trace: Option<Option<PathBuf>>,

    /// Wait for gdb on this port of 127.0.0.1
    #[arg(long, value_name = "PORT", require_equals = true, num_args = 0..=1)]
    #[arg(default_missing_value = "1234")]
    pub gdb: Option<u16>,

    /// QEMU's accelerator: tcg, kvm, hvf, ...
    #[arg(long, value_name = "NAME", default_value = "tcg")]
    pub accel: String,

    /// Pass one more argument to QEMU
    #[arg(short, long = "qemu", visible_alias = "qemu-arg", value_name = "ARGUMENT")]
    #[arg(allow_hyphen_values = true)]
    pub qemu_arguments: Vec<OsString>,
}

/// A number, and what follows it in lower case.
fn split_unit(text: &str) -> (&str, String) {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    (number, unit.to_lowercase())
}

fn parse_time(text: &str) -> Result<Duration, &'static str> {
    const EXPECTED: &str = "expected a time such as 30, 2.5s, 10m or 1h";
    let (number, unit) = split_unit(text);
    let seconds = match unit.as_str() {
        "ms" => 0.001,
        "" | "s" => 1.0,
        "m" => 60.0,
        "h" => 3600.0,
        _ => return Err(EXPECTED),
    };
    let number: f64 = number.parse().map_err(|_| EXPECTED)?;
    Duration::try_from_secs_f64(number * seconds).map_err(|_| EXPECTED)
}

impl Options {
    /// The MiB that `--qemu -m` asks for, which overrides `--memory`.
    pub fn memory_for_qemu(&self) -> Option<u32> {
        let given = &self.qemu_arguments.windows(2).rfind(|pair| pair[0] == "-m")?[1];
        let size = given.to_str()?.split(',').next()?;
        mib_of(size.strip_prefix("size=").unwrap_or(size))
    }
}

fn mib_of(text: &str) -> Option<u32> {
    let (number, unit) = split_unit(text);
    let scale = match unit.as_str() {
        "" | "m" | "mb" | "mib" => Some(1),
        "g" | "gb" | "gib" => Some(1024),
        _ => None,
    };
    scale.and_then(|scale| number.parse::<u32>().ok()?.checked_mul(scale))
}

fn parse_memory(text: &str) -> Result<u32, String> {
    mib_of(text)
        .filter(|size| MEMORY.contains(size))
        .ok_or_else(|| format!("expected {} to {} MiB", MEMORY.start(), MEMORY.end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_units_and_fractions() {
        let milliseconds = |text| parse_time(text).ok().map(|time| time.as_millis());
        assert_eq!(
            ["2", "0.5s", "2M", "250ms"].map(milliseconds),
            [2000, 500, 120_000, 250].map(Some)
        );
        assert_eq!(["", "-1", "soon", "1e9", "inf"].map(milliseconds), [None; 5]);
    }

    #[test]
    fn memory_stays_within_what_the_system_can_use() {
        let size = |text| parse_memory(text).ok();
        assert_eq!(["4", "16M", "2g"].map(size), [4, 16, 2048].map(Some));
        assert_eq!(["3", "640K", "4G", "99999999G"].map(size), [None; 4]);
    }
}
