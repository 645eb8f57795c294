//! CHKDSK: has the kernel check a volume, and reports what it found.

use crate::figures::Figures;
use crate::label::say_serial_number;
use crate::target::{parse_drive, require_local};
use abi::extension::{CHECK_VOLUME, CheckReport};
use dos::command::{Command, Complaint, Manual, Outcome};
use dos::text::Text;
use dos::walk::{self, EVERYTHING, Walk};
use dos::{Attributes, Dos, Drive, Error, Memory, Regs, path};

const MANUAL: Manual = Manual {
    help: "\
Checks a disk and displays a status report.

CHKDSK [drive:] [/F] [/V]

  drive:  Specifies the drive to check.
  /F      Fixes errors on the disk. Lost chains are saved as FILEnnnn.CHK.
  /V      Displays the full path and name of every file on the disk.
",
    prefix: "",
    failure: ERRORS_FOUND,
};

const LAYOUT_IN_DOUBT: &str = "\
The layout of this disk is in doubt: its boot sector does not fit its contents.
Nothing was written, since corrections could destroy files.";

/// MS-DOS's exit code for a disk with errors, fixed or not.
const ERRORS_FOUND: u8 = 255;

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let arguments = &mut command.arguments;
        let (fix, verbose) = (arguments.flag("F"), arguments.flag("V"));
        let words = command.words(0, 1)?;
        let drive = words.first().map_or(Ok(dos.current_drive()), |word| parse_drive(word))?;
        require_local(dos, drive, "CHKDSK")?;
        let report = check(dos, drive, fix)?;
        say_volume(command, drive);
        let is_clean = say_faults(command, &report, fix);
        // A directory that still loops would be listed for ever.
        if verbose && (is_clean || fix) {
            list_files(command, drive)?;
        }
        say_space(command, &if fix && !is_clean { check(dos, drive, false)? } else { report });
        say_memory(command);
        Ok(if is_clean { 0 } else { ERRORS_FOUND })
    })
}

fn check(dos: &impl Dos, drive: Drive, fix: bool) -> Outcome<CheckReport> {
    let at = dos.transfer_buffer(size_of::<CheckReport>())?;
    let mut regs =
        Regs { ebx: fix.into(), edx: drive.number().into(), ..Regs::with_ax(CHECK_VOLUME) };
    regs.set_es_di(at);
    match dos.int21(&mut regs) {
        Ok(()) => Ok(dos.memory().get(at)),
        Err(Error::INVALID_FUNCTION | Error(0x7300)) => {
            Err(Complaint::new("Incorrect DOS version"))
        }
        Err(Error::INVALID_DATA) => Err(Complaint::new(LAYOUT_IN_DOUBT)),
        Err(error) => Err(error.into()),
    }
}

fn say_volume(command: &Command<'_, impl Dos>, drive: Drive) {
    if let Ok(Some(label)) = command.dos.label(drive) {
        let found =
            command.dos.find(&(drive, "\\*.*").to_bytes(), Attributes::LABEL).unwrap_or_default();
        let entry = found.iter().find(|entry| entry.attributes.contains(Attributes::LABEL));
        let (made, country) = (entry.map(|entry| entry.modified), command.dos.country());
        let made = made.map(|made| {
            (" created ", country.date(made.date), " ", country.short_time(made.time.into()))
        });
        command.say(("\nVolume ", label, made));
    }
    say_serial_number(command, drive);
}

/// Returns whether there were none.
fn say_faults(command: &Command<'_, impl Dos>, report: &CheckReport, fixed: bool) -> bool {
    let faults = [
        (report.cross_links, "cross-linked files or directories"),
        (report.loops, "chains that loop"),
        (report.wrong_sizes, "files with a wrong size"),
        (report.bad_dot_entries, "wrong . or .. entries"),
        (report.invalid_entries, "invalid entries"),
        (report.stray_long_name_slots, "stray parts of long names"),
        (report.differing_fat_sectors, "sectors in which the copies of the FAT differ"),
        (report.wrong_fs_info, "wrong counts of free space"),
    ];
    if report.is_clean() {
        return true;
    }
    let unfixed =
        "\nErrors found, F parameter not specified\nCorrections will not be written to disk\n";
    command.say(if fixed { "\nErrors found and corrected\n" } else { unfixed });
    let figures = Figures::new(command, report.bytes_per_cluster);
    for (count, what) in faults.into_iter().filter(|&(count, _)| count > 0) {
        figures.count(count.into(), &what);
    }
    if report.lost_clusters > 0 {
        let chains = report.lost_chains;
        figures.count(
            report.lost_clusters.into(),
            &("lost allocation units found in ", chains, " chains."),
        );
        let would = if fixed { "" } else { "would be " };
        figures.bytes(report.lost_clusters, &(would, "in ", chains, " recovered files"));
    }
    false
}

fn list_files(command: &Command<'_, impl Dos>, drive: Drive) -> Outcome<()> {
    let files = EVERYTHING - Attributes::DIRECTORY;
    let walk = Walk::new(command.dos, &drive.root(), EVERYTHING);
    for (directory, found) in walk.reading(|dir| walk::list(command.dos, &dir.path, b"*.*", files))
    {
        let shown = directory.under(&drive.root());
        match found {
            Err(error) if error != dos::Error::INTERRUPTED => command.say((error, " - ", &shown)),
            found => {
                command.say(("Directory ", &shown));
                found?.iter().for_each(|file| command.say(path::join(&shown, &file.name)));
            }
        }
    }
    Ok(())
}

fn say_space(command: &Command<'_, impl Dos>, report: &CheckReport) {
    let figures = Figures::new(command, report.bytes_per_cluster);
    command.say("");
    figures.bytes(report.total_clusters, &"total disk space");
    for (clusters, count, what) in [
        (report.directory_clusters, report.directories, " directories"),
        (report.file_clusters, report.files, " user files"),
    ] {
        if count > 0 {
            figures.bytes(clusters, &("in ", count, what));
        }
    }
    figures.allocation_units(report.bad_clusters, report.total_clusters, report.free_clusters);
}

/// All from this program's PSP up is free once it has ended.
fn say_memory(command: &Command<'_, impl Dos>) {
    let mut regs = Regs::default();
    command.dos.interrupt(0x12, &mut regs);
    let end = regs.ax() * 64;
    let figures = Figures::new(command, 16);
    command.say("");
    figures.count(u64::from(regs.ax()) * 1024, &"total bytes memory");
    figures.bytes(end.saturating_sub(command.dos.psp().0).into(), &"free");
}
