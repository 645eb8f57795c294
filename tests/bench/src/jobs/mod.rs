//! Whole jobs, from the start of the emulator to its end. A job is a folder with a batch file and
//! a list of checks; docs/performance.md has the format.

mod checks;
mod contender;
mod own;

use crate::Options;
use crate::report::Report;
use crate::table::{self, Column};
use crate::tools::{command, run};
use anyhow::{Context, Result, ensure};
use checks::Checks;
use contender::Contender;
use std::fs;
use std::path::{Path, PathBuf};

const BATCH: &str = "JOB.BAT";
const CHECKS: &str = "CHECKS.TXT";
/// The load addresses are spread over so many paragraphs, which is a page of the emulator.
const PAGE: u16 = 256;
/// The least that a resident program can keep.
const LEAST_PARAGRAPHS: u16 = 6;

struct Job {
    name: String,
    folder: PathBuf,
    checks: Checks,
}

impl Job {
    fn read(folder: PathBuf) -> Result<Self> {
        let checks = || Checks::parse(&fs::read_to_string(checks::find(&folder, CHECKS)?)?);
        let checks = checks().with_context(|| folder.display().to_string())?;
        Ok(Self { name: name_of(&folder), folder, checks })
    }

    /// Runs in a fresh copy, above a resident program of so many paragraphs.
    fn seconds(&self, contender: &Contender, paragraphs: u16, home: &Path) -> Result<f64> {
        let scratch = tempfile::tempdir()?;
        let drive = scratch.path().join("c");
        run(command("cp", &["-RLp"]).arg(&self.folder).arg(&drive))?;
        let [low, high] = paragraphs.to_le_bytes();
        // mov dx, paragraphs; mov ax, 3100h; int 21h
        fs::write(drive.join("BENCHPAD.COM"), [0xBA, low, high, 0xB8, 0x00, 0x31, 0xCD, 0x21])?;
        // A job is judged by its checks, so the last program's exit code is dropped.
        fs::write(drive.join("BENCHEND.COM"), [0xB8, 0x00, 0x4C, 0xCD, 0x21])?;
        let batch = format!("@ECHO OFF\r\nBENCHPAD\r\nCALL {BATCH}\r\nC:\\BENCHEND\r\n");
        fs::write(drive.join("BENCHRUN.BAT"), batch)?;
        let seconds = contender.run("BENCHRUN.BAT", &drive, home)?;
        self.checks.verify(&self.folder, &drive)?;
        Ok(seconds)
    }
}

fn name_of(folder: &Path) -> String {
    folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn gather(options: &Options, workshop: &Path) -> Result<Vec<Job>> {
    let is_wanted = |name: &str| options.job.is_empty() || options.job.iter().any(|it| it == name);
    let mut folders = own::build(workshop, is_wanted)?;
    if let Some(parent) = &options.jobs {
        let entries = fs::read_dir(parent).with_context(|| parent.display().to_string())?;
        let paths = entries.flatten().map(|entry| entry.path());
        let mut theirs: Vec<_> = paths.filter(|it| checks::find(it, BATCH).is_ok()).collect();
        ensure!(!theirs.is_empty(), "no folder in {} has a {BATCH}", parent.display());
        theirs.sort();
        folders.extend(theirs.into_iter().filter(|folder| is_wanted(&name_of(folder))));
    }
    for name in &options.job {
        ensure!(folders.iter().any(|it| name_of(it) == *name), "there is no job named {name}");
    }
    folders.into_iter().map(Job::read).collect()
}

/// For each contender, the best round at each load address. Another DOS that fails has none.
fn take_turns(
    job: &Job,
    contenders: &[Contender],
    options: &Options,
    home: &Path,
) -> Result<Vec<Vec<f64>>> {
    let addresses = options.addresses;
    let mut best = vec![vec![f64::MAX; addresses.into()]; contenders.len()];
    for address in (0..options.rounds).flat_map(|_| 0..addresses) {
        let paragraphs = LEAST_PARAGRAPHS + address * PAGE / addresses;
        for (contender, best) in contenders.iter().zip(&mut best) {
            let Some(least) = best.get_mut(address as usize) else { continue };
            let seconds = job.seconds(contender, paragraphs, home);
            match seconds.with_context(|| format!("{} on {}", job.name, contender.name())) {
                Ok(seconds) => *least = least.min(seconds),
                Err(error) if matches!(contender, Contender::Ferrodos(..)) => return Err(error),
                Err(error) => {
                    eprintln!("{error:#}");
                    best.clear();
                }
            }
        }
    }
    Ok(best)
}

pub fn compare(options: &Options) -> Result<()> {
    let [workshop, home] = [tempfile::tempdir()?, tempfile::tempdir()?];
    let mut contenders = vec![Contender::Ferrodos(options.ferrodos.clone(), options.run.clone())];
    contenders.extend(Contender::dosboxes_on_path().filter(|_| !options.alone));
    let mut means: Vec<_> = contenders.iter().map(|_| Report::default()).collect();
    let [mut cheapest, mut dearest] = [Report::default(), Report::default()];
    for job in gather(options, workshop.path())? {
        let results = take_turns(&job, &contenders, options, home.path())?;
        // The table shows thousands.
        let row = |seconds: f64| (job.name.clone(), seconds * 1e6);
        cheapest.0.extend(results[0].iter().copied().reduce(f64::min).map(row));
        dearest.0.extend(results[0].iter().copied().reduce(f64::max).map(row));
        for (mean, all) in means.iter_mut().zip(results).filter(|(_, all)| !all.is_empty()) {
            mean.0.push(row(all.iter().sum::<f64>() / all.len() as f64));
        }
    }
    let own = means.remove(0);
    let mut others = vec![Column::ratios("dearest/best", &[dearest], &cheapest)];
    for (contender, mean) in contenders[1..].iter().zip(means) {
        let speed_up = Column::ratios("speed-up", std::slice::from_ref(&mean), &own);
        others.extend([Column::costs(contender.name(), mean), speed_up]);
    }
    others.insert(0, Column::costs(contenders[0].name(), own));
    print!("\nMilliseconds of processor time a job\n{}", table::draw(&others));
    Ok(())
}
