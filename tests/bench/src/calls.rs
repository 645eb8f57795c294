//! Has each DOS, and Ferrodos in other conditions, take turns at `calls.asm`.

use crate::Options;
use crate::report::{BOOT, LIST_ALL, Report};
use crate::table::{self, Column};
use crate::trial::Trial;
use anyhow::{Context, Result};

/// A boot is one operation, and its time scatters, so each round has several.
const BOOTS_A_ROUND: usize = 7;
const PEER_HANGS: u8 = 10;
const LARGEST_SCALE: u8 = 10;

/// The best round of each trial, but the median boot, since the best one is a matter of luck.
fn take_turns(trials: &[Trial], rounds: u8) -> Result<Vec<Report>> {
    let mut results: Vec<_> = trials.iter().map(|_| (Report::default(), Vec::new())).collect();
    for _ in 0..rounds {
        for (trial, (best, _)) in trials.iter().zip(&mut results) {
            best.keep_best(trial.on_disk()?)?;
        }
        for _ in 0..BOOTS_A_ROUND {
            for (trial, (_, boots)) in trials.iter().zip(&mut results) {
                let report = Trial { scale: 0, ..*trial }.on_disk()?;
                boots.push(report.cost(BOOT).context("the report has no boot")?);
            }
        }
    }
    let with_boot = |(mut best, mut boots): (Report, Vec<f64>)| {
        boots.sort_by(f64::total_cmp);
        best.set(BOOT, Some(boots[boots.len() / 2]));
        best
    };
    Ok(results.into_iter().map(with_boot).collect())
}

pub fn compare(options: &Options) -> Result<()> {
    let own = Trial {
        ferrodos: &options.ferrodos,
        floppy: &options.floppies[0],
        hangs: 0,
        fat: &options.fat,
        scale: options.scale,
        counts_instructions: options.instructions,
    };
    let other_fat = Trial { fat: if own.fat == "16" { "32" } else { "16" }, ..own };
    let other_scale = Trial { scale: if own.scale == 1 { LARGEST_SCALE } else { 1 }, ..own };
    let peers = &options.floppies[1..];
    let mut trials = vec![own, other_fat, other_scale];
    trials.extend(peers.iter().map(|floppy| Trial { floppy, hangs: PEER_HANGS, ..own }));

    let mut reports = take_turns(&trials, options.rounds)?;
    let mut folder = Report::default();
    for _ in (0..options.rounds).filter(|_| !options.instructions) {
        folder.keep_best(own.on_host_folder()?)?;
    }
    let growth = f64::from(other_scale.scale) / f64::from(own.scale);
    let listing = reports[2].cost(LIST_ALL);
    reports[2].set(LIST_ALL, listing.map(|cost| cost / growth));

    let ratios = [
        Column::ratios("speed-up", &reports[3..], &reports[0]),
        Column::ratios(&format!("on FAT{}", other_fat.fat), &reports[1..2], &reports[0]),
        Column::ratios(&format!("at scale {}", other_scale.scale), &reports[2..3], &reports[0]),
    ];
    reports.drain(1..3);
    let names = options.floppies.iter().map(|floppy| floppy.file_stem().unwrap_or_default());
    let costs = names.zip(reports).map(|(name, it)| Column::costs(&name.to_string_lossy(), it));
    let columns: Vec<_> =
        costs.chain(ratios).chain([Column::costs("host folder", folder)]).collect();
    let unit = if options.instructions { "instructions" } else { "host cycles" };
    print!("Thousands of {unit} an operation\n{}", table::draw(&columns));
    Ok(())
}
