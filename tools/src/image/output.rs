//! What the commands put out: numbers, names, JSON, progress, complaints and new files.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::Write;
use vfs::Timestamp;

/// A number with commas between its thousands.
pub fn grouped(number: impl Into<u64>) -> String {
    indicatif::HumanCount(number.into()).to_string()
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count as u64), if count == 1 { one } else { many })
}

/// Text from an image, without the control characters that would command a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}

/// As ISO 8601 has it, with `separator` between the date and the time.
pub fn date_and_time(Timestamp { date, time }: Timestamp, separator: char) -> String {
    let (year, month, day) = (date.year(), date.month(), date.day());
    let (hour, minute, second) = (time.hour(), time.minute(), time.second());
    format!("{year}-{month:02}-{day:02}{separator}{hour:02}:{minute:02}:{second:02}")
}

pub fn write_json(out: &mut dyn Write, value: &serde_json::Value) -> Result<()> {
    Ok(writeln!(out, "{value:#}")?)
}

/// Rows of a name and a value, with the values in one column.
pub fn write_rows(out: &mut dyn Write, rows: &[(&str, String)]) -> Result<()> {
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    rows.iter().try_for_each(|(name, value)| Ok(writeln!(out, "{name:width$}  {value}")?))
}

pub fn complain(error: &anyhow::Error) {
    crate::failure::complain(error, "?");
}

/// Shows on a terminal, for work that is large enough to wait for, and leaves no trace.
pub fn progress_bar(bytes: u64) -> ProgressBar {
    const WORTH_SHOWING: u64 = 8 << 20;
    if bytes < WORTH_SHOWING {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}, {eta} left");
    ProgressBar::new(bytes)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}
