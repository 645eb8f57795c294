//! DIR, in the layout of MS-DOS 7.10.

mod switches;

use super::directories::{drive_of, volume_heading};
use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::names;
use alloc::vec::Vec;
use dos::copies::spelled_out;
use dos::text::{Text, left, right};
use dos::walk::Walk;
use dos::{Country, Dos, Entry, Error, Output, path, prompt};
use switches::{Switches, parts};

const WIDE_COLUMN: usize = 16;

pub fn dir<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let dos = shell.dos;
    let (switches, name) = parse(shell, tail)?;
    let drive = drive_of(dos, &name)?;
    let mut listing = Listing::new(dos, switches);
    if !listing.switches.bare {
        listing.put(&volume_heading(dos, drive)?)?;
    }
    let (directory, pattern) = directory_and_pattern(shell, &name);
    let top = spelled_out(dos, &path::join(&directory, b"."));
    let top = top.map_err(|error| Failure::reworded(error, "Path not found"))?;
    let total = listing.tree(shell, &top, &pattern)?;
    if total.files + total.directories == 0 {
        listing.output.flush()?;
        return Err(Error::FILE_NOT_FOUND.into());
    }
    if !listing.switches.bare {
        if listing.switches.subdirectories {
            listing.put(&"\nTotal files listed:\n")?;
            listing.file_count(total)?;
        }
        let free = right(15, listing.country.number(dos.space(drive)?.free_bytes()));
        listing.put(&(right(10, total.directories), " dir(s) ", free, " bytes free\n"))?;
    }
    Ok(listing.output.flush()?)
}

/// The command line overrides DIRCMD.
fn parse<D: Dos>(shell: &Shell<D>, tail: &[u8]) -> Outcome<(Switches, Vec<u8>)> {
    let mut switches = Switches::default();
    let mut preset = names::arguments(&shell.dos.variable(b"DIRCMD").unwrap_or_default());
    if let Err(Failure::Message(message)) = switches.apply(&preset.switches) {
        shell.complain(&(message, "\n(Error occurred in environment variable)"));
    }
    let mut arguments = names::arguments(tail);
    switches.apply(&core::mem::take(&mut arguments.switches))?;
    arguments.check(0, 1)?;
    Ok((switches, arguments.words.pop().or(preset.words.pop()).unwrap_or_default()))
}

/// For DIR, a name or an extension that is left out is `*`.
fn directory_and_pattern<D: Dos>(shell: &Shell<D>, name: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let files = shell.files_of(name);
    let (directory, name) = path::split(&files);
    let pattern = match path::split_extension(name) {
        ([], None) => b"*.*".to_vec(),
        ([], Some(_)) => ("*", name).to_bytes(),
        (_, None) => (name, ".*").to_bytes(),
        _ => name.to_vec(),
    };
    (directory.to_vec(), pattern)
}

#[derive(Clone, Copy, Default)]
struct Total {
    files: u32,
    directories: u32,
    bytes: u64,
}

impl Total {
    fn add(&mut self, entries: &[Entry]) {
        for entry in entries {
            *(if entry.is_dir() { &mut self.directories } else { &mut self.files }) += 1;
            self.bytes += u64::from(entry.size);
        }
    }
}

struct Listing<'a, D: Dos> {
    dos: &'a D,
    switches: Switches,
    country: Country,
    output: Output<'a, D>,
    columns: usize,
    rows: usize,
    rows_shown: usize,
}

impl<'a, D: Dos> Listing<'a, D> {
    fn new(dos: &'a D, switches: Switches) -> Self {
        let (columns, rows) = dos.screen_size();
        let (country, output) = (dos.country(), Output::stdout(dos));
        Self { dos, switches, country, output, columns, rows, rows_shown: 0 }
    }

    /// Takes whole lines.
    fn put(&mut self, text: &dyn Text) -> Outcome {
        for line in text.to_bytes().split_inclusive(|&byte| byte == b'\n') {
            let height = line.len().saturating_sub(2) / self.columns.max(1) + 1;
            self.rows_shown += height;
            if self.switches.paged && self.rows_shown + 1 >= self.rows {
                self.output.line("Press any key to continue . . .");
                self.output.flush()?;
                prompt::key(self.dos)?;
                self.rows_shown = height;
            }
            self.output.put(line);
        }
        Ok(self.output.status()?)
    }

    fn tree(&mut self, shell: &Shell<D>, top: &[u8], pattern: &[u8]) -> Outcome<Total> {
        let mut total = Total::default();
        let recursive = self.switches.subdirectories;
        let walk = Walk::new(self.dos, top, dos::walk::EVERYTHING);
        let include = self.switches.include();
        let walk = walk.reading(|dir| shell.find(&path::join(&dir.path, pattern), include));
        for (directory, found) in walk.take(if recursive { usize::MAX } else { 1 }) {
            let shown = directory.under(top);
            let mut entries = match found {
                Err(error) if directory.depth > 0 && error != Error::INTERRUPTED => {
                    self.output.complain((error, " - ", shown));
                    continue;
                }
                found => found.map_err(|error| Failure::about(error, &shown))?,
            };
            self.switches.select_and_sort(&mut entries);
            total.add(&entries);
            if self.switches.bare {
                self.bare(if recursive { &shown } else { &[] }, &entries)?;
            } else if !recursive || !entries.is_empty() {
                self.put(&(if recursive { "\n" } else { " " }, "Directory of ", shown, "\n\n"))?;
                self.table(&entries)?;
            }
        }
        Ok(total)
    }

    fn cased(&self, name: &[u8]) -> Vec<u8> {
        if self.switches.lower_case { name.to_ascii_lowercase() } else { name.to_vec() }
    }

    fn bare(&mut self, directory: &[u8], entries: &[Entry]) -> Outcome {
        for entry in entries {
            let name = if self.switches.short_names { &entry.short_name } else { &entry.name };
            self.put(&(self.cased(&path::join(directory, name)), "\n"))?;
        }
        Ok(())
    }

    fn table(&mut self, entries: &[Entry]) -> Outcome {
        let per_row = if self.switches.wide { (self.columns / WIDE_COLUMN).max(1) } else { 1 };
        for row in entries.chunks(per_row) {
            let line = if self.switches.wide { self.wide_row(row) } else { self.details(&row[0]) };
            self.put(&(line.trim_ascii_end(), "\n"))?;
        }
        let mut total = Total::default();
        total.add(entries);
        if entries.is_empty() { Ok(()) } else { self.file_count(total) }
    }

    fn wide_row(&self, entries: &[Entry]) -> Vec<u8> {
        let mut line = Vec::new();
        for entry in entries {
            let (open, close) = if entry.is_dir() { ("[", "]") } else { ("", "") };
            left(WIDE_COLUMN, (open, self.cased(&entry.short_name), close)).append_to(&mut line);
        }
        line
    }

    fn details(&self, entry: &Entry) -> Vec<u8> {
        let (country, modified) = (self.country, entry.modified);
        let short_name = self.cased(&entry.short_name);
        let (base, extension) = parts(&short_name);
        let mut line = (left(9, base), left(3, extension)).to_bytes();
        let size = right(14, country.number(u64::from(entry.size)));
        let (full_date, short_date) =
            (country.date(modified.date), country.short_date(modified.date));
        let size: &dyn Text = if entry.is_dir() { &"   <DIR>      " } else { &size };
        let date: &dyn Text = if self.switches.full_years { &full_date } else { &short_date };
        (size, "  ", date, " ", country.short_time(modified.time.into())).append_to(&mut line);
        if entry.name != entry.short_name && !self.switches.short_names {
            (" ", self.cased(&entry.name)).append_to(&mut line);
        }
        line
    }

    fn file_count(&mut self, total: Total) -> Outcome {
        let bytes = right(15, self.country.number(total.bytes));
        self.put(&(right(10, total.files), " file(s)", bytes, " bytes\n"))
    }
}
