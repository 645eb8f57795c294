//! `check`: runs the checker on each volume, and exits as fsck does.

use super::clock::Clock;
use super::file::ImageFile;
use super::open::{Image, Location};
use super::output::{complain, counted, grouped, write_json, write_rows};
use super::recognize::refuse_cut_off;
use anyhow::Result;
use fat::check::{self, Findings};
use fat::partition::Partition;
use os::interrupt;
use serde_json::{Map, Value, json};
use std::io::Write;
use vfs::{CheckReport, Damage, Doubt, Error, Timestamp};

/// The bits of fsck's exit status.
pub const REPAIRED: u8 = 1;
pub const FAULTS_LEFT: u8 = 4;
pub const COULD_NOT_CHECK: u8 = 8;

/// Returns the exit status.
pub fn check(image: &mut Image, repair: bool, as_json: bool, out: &mut dyn Write) -> Result<u8> {
    let repair = repair.then(Clock::from_environment).transpose()?.map(Clock::now);
    let Image { file, volumes, .. } = image;
    let (status, volumes) = file.all_or_nothing(|file| check_each(file, volumes, repair))?;
    if as_json {
        volumes.iter().for_each(Outcome::complain_of_doubt);
        let volumes: Value = volumes.iter().map(Outcome::json).collect();
        write_json(out, &json!({ "clean": status == 0, "volumes": volumes }))?;
    } else {
        volumes.iter().try_for_each(|outcome| outcome.print(out))?;
    }
    Ok(status)
}

/// One volume that cannot be checked does not stop the others, but a signal does.
fn check_each(
    file: &mut ImageFile,
    volumes: &[Location],
    repair: Option<Timestamp>,
) -> Result<(u8, Vec<Outcome>)> {
    let (mut status, mut outcomes) = (0, Vec::new());
    for &location in volumes {
        let outcome = Outcome::of(file, location, repair);
        interrupt::check()?;
        match outcome.map_err(|error| in_partition(error, location.partition)) {
            Ok(outcome) => {
                status |= outcome.status();
                outcomes.push(outcome);
            }
            Err(error) if volumes.len() == 1 => return Err(error),
            Err(error) => {
                status |= COULD_NOT_CHECK;
                complain(&error);
            }
        }
    }
    Ok((status, outcomes))
}

fn in_partition(error: anyhow::Error, partition: Option<u8>) -> anyhow::Error {
    match partition {
        Some(number) => error.context(format!("partition {number}")),
        None => error,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Clean,
    Damaged,
    Repaired,
    /// All is mended but for lost chains, since the root has no slot to save them in.
    RootFull,
    InDoubt(Doubt),
}

struct Outcome {
    partition: Option<u8>,
    report: CheckReport,
    verdict: Verdict,
}

impl Outcome {
    fn of(file: &mut ImageFile, location: Location, repair: Option<Timestamp>) -> Result<Self> {
        let Location { partition, extent } = location;
        refuse_cut_off(file, extent)?;
        let Findings { report, doubt } =
            file.explained(|file| Ok(check::examine(&mut Partition::new(file, extent))?))?;
        let verdict = match (doubt, repair) {
            _ if report.is_clean() => Verdict::Clean,
            (Some(doubt), _) => Verdict::InDoubt(doubt),
            (_, None) => Verdict::Damaged,
            _ => file.all_or_nothing(|file| {
                match check::run(&mut Partition::new(file, extent), repair) {
                    Err(Error::DirectoryFull) => Ok(Verdict::RootFull),
                    result => Ok(result.map(|_| Verdict::Repaired)?),
                }
            })?,
        };
        Ok(Self { partition, report, verdict })
    }

    fn status(&self) -> u8 {
        match self.verdict {
            Verdict::Clean => 0,
            Verdict::Repaired => REPAIRED,
            Verdict::Damaged | Verdict::RootFull | Verdict::InDoubt(_) => FAULTS_LEFT,
        }
    }

    /// The JSON has no place for it.
    fn complain_of_doubt(&self) {
        if let Verdict::InDoubt(doubt) = self.verdict {
            complain(&in_partition(Error::Damaged(Damage::Layout(doubt)).into(), self.partition));
        }
    }

    fn json(&self) -> Value {
        let report = &self.report;
        let key =
            |name: &str| name.replace(". and ..", "dot").replace([' ', '-'], "_").to_lowercase();
        let faults: Map<_, _> =
            report.faults().into_iter().map(|(name, count)| (key(name), count.into())).collect();
        json!({
            "partition": self.partition,
            "clean": self.verdict == Verdict::Clean,
            "repaired": self.verdict == Verdict::Repaired,
            "faults": faults,
            "lost_chains": report.lost_chains,
            "files": report.files,
            "directories": report.directories,
            "file_clusters": report.file_clusters,
            "directory_clusters": report.directory_clusters,
            "bad_clusters": report.bad_clusters,
            "free_clusters": report.free_clusters,
        })
    }

    fn print(&self, out: &mut dyn Write) -> Result<()> {
        let report = &self.report;
        if let Some(number) = self.partition {
            write!(out, "Partition {number}: ")?;
        }
        let files = counted(report.files as usize, "file", "files");
        let directories = counted(report.directories as usize, "directory", "directories");
        let used = grouped(report.file_clusters + report.directory_clusters);
        let (free, bad) = (grouped(report.free_clusters), grouped(report.bad_clusters));
        writeln!(out, "{files}, {directories}; clusters: {used} used, {free} free, {bad} bad")?;
        let faults = report.faults().into_iter().filter(|&(_, count)| count > 0);
        write_rows(out, &faults.map(|(name, count)| (name, grouped(count))).collect::<Vec<_>>())?;
        let conclusion = match self.verdict {
            Verdict::Clean => "The volume is clean.",
            Verdict::Damaged => "The volume is damaged. Nothing was changed; --repair mends it.",
            Verdict::Repaired if report.lost_chains == 0 => "The volume was repaired.",
            Verdict::Repaired => "The volume was repaired. Lost chains are in /FILEnnnn.CHK.",
            Verdict::RootFull => "Lost chains are left: make room in the root and repair again.",
            Verdict::InDoubt(doubt) => &format!(
                "The volume's layout is in doubt: {doubt}.\n\
                 Nothing was changed, since a repair could destroy files. Mend the boot sector first."
            ),
        };
        Ok(writeln!(out, "{conclusion}")?)
    }
}
