//! Runs `calls.asm` on each DOS, and on a host folder, and prints the table.

use crate::Options;
use crate::tools::{PATIENCE, POWER_OFF, POWERED_OFF, command, qemu, run, time};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::Path;
use tempfile::TempDir;

/// Each row's name and its cost an operation, in the order in which they ran.
type Report = Vec<(String, f64)>;

const FREE_BYTES: &str = "free_bytes";

/// A folder with the benchmark program in it.
fn workshop(options: &Options) -> Result<TempDir> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("calls.asm"), include_str!("calls.asm"))?;
    let scale = format!("-DSCALE={}", options.scale);
    run(command("nasm", &[&scale, "-o", "CALLS.COM", "calls.asm"]).current_dir(&folder))?;
    Ok(folder)
}

fn read_report(path: &Path) -> Result<Report> {
    let row = |line: &str| {
        let [name, count, cycles] = *line.split(' ').collect::<Vec<_>>() else { return None };
        let number = |hex| u64::from_str_radix(hex, 16).ok().map(|number| number as f64);
        Some((name.to_owned(), number(cycles)? / number(count)?))
    };
    fs::read_to_string(path)?
        .lines()
        .map(row)
        .collect::<Option<_>>()
        .context("the report is garbled")
}

/// Boots a copy of the floppy beside a blank IDE disk, which has to be sound afterwards.
fn on_disk(floppy: &Path, options: &Options) -> Result<Report> {
    let folder = workshop(options)?;
    let ferrodos =
        |arguments: &[&str]| run(command(&options.ferrodos, arguments).current_dir(&folder));
    let batch =
        "@ECHO OFF\r\nC:\r\nA:\\CALLS\r\nIF ERRORLEVEL 1 REN REPORT.TXT FAILED.TXT\r\nA:\\OFF\r\n";
    fs::write(
        folder.path().join("a.img"),
        fs::read(floppy).with_context(|| floppy.display().to_string())?,
    )?;
    fs::write(folder.path().join("AUTOEXEC.BAT"), batch)?;
    fs::write(folder.path().join("OFF.COM"), POWER_OFF)?;
    for file in ["AUTOEXEC.BAT", "CALLS.COM", "OFF.COM"] {
        ferrodos(&["image", "put", "--force", "a.img", file])?;
    }
    let size = if options.fat == "16" { "100M" } else { "500M" };
    ferrodos(&["image", "new", "c.img", "--size", size, "--fat", &options.fat])?;

    let mut pc = qemu();
    pc.args(["-boot", "a", "-drive", "file=a.img,format=raw,if=floppy"]);
    pc.args(["-drive", "file=c.img,format=raw,if=ide,cache=unsafe"]);
    if options.instructions {
        pc.args(["-icount", "shift=0,sleep=off"]);
    }
    time(pc.current_dir(&folder), POWERED_OFF)?;
    ferrodos(&["image", "check", "c.img"])?;
    ferrodos(&["image", "get", "c.img", "REPORT.TXT", "report.txt"]).context("a call failed")?;
    read_report(&folder.path().join("report.txt"))
}

fn on_host_folder(options: &Options) -> Result<Report> {
    let folder = workshop(options)?;
    let arguments = ["run", "--accel", "tcg", "--timeout", PATIENCE, "CALLS.COM"];
    run(command(&options.ferrodos, &arguments).current_dir(&folder))?;
    read_report(&folder.path().join("report.txt"))
}

fn keep_best(best: &mut Report, latest: Report) -> Result<()> {
    ensure!(best.is_empty() || best.len() == latest.len(), "a report is incomplete");
    if best.is_empty() {
        *best = latest;
    } else {
        best.iter_mut().zip(latest).for_each(|((_, best), (_, cost))| *best = best.min(cost));
    }
    Ok(())
}

pub fn compare(options: &Options) -> Result<()> {
    let (mut systems, mut folder) = (vec![Report::new(); options.floppies.len()], Report::new());
    for _ in 0..options.rounds {
        for (floppy, best) in options.floppies.iter().zip(&mut systems) {
            keep_best(
                best,
                on_disk(floppy, options).with_context(|| floppy.display().to_string())?,
            )?;
        }
        if !options.instructions {
            keep_best(&mut folder, on_host_folder(options)?)?;
        }
    }
    print(options, &systems, &folder);
    Ok(())
}

fn print(options: &Options, systems: &[Report], folder: &Report) {
    println!(
        "Thousands of {} an operation",
        if options.instructions { "instructions" } else { "host cycles" }
    );
    let names = options
        .floppies
        .iter()
        .map(|floppy| floppy.file_stem().unwrap_or_default().to_string_lossy());
    let heading: String = names.map(|name| format!("{name:>13.12}")).collect();
    println!(
        "{:12}{heading}{:>10}{:>13}",
        "",
        "speed-up",
        if folder.is_empty() { "" } else { "host folder" }
    );
    let mut speed_ups = Vec::new();
    for (row, (name, own)) in systems[0].iter().enumerate() {
        let (name, unit) =
            if name == FREE_BYTES { ("free KiB", 1024.0) } else { (name.as_str(), 1000.0) };
        let cell = |report: &Report| {
            report.get(row).map_or(String::new(), |(_, cost)| format!("{:13.1}", cost / unit))
        };
        let fastest_other = systems[1..].iter().map(|report| report[row].1).reduce(f64::min);
        let speed_up = fastest_other.filter(|_| unit == 1000.0).map(|other| other / own);
        let shown = speed_up.map_or(String::new(), |ratio| format!("{ratio:.1}x"));
        println!(
            "{name:12}{}{shown:>10}{}",
            systems.iter().map(cell).collect::<String>(),
            cell(folder)
        );
        speed_ups.extend(speed_up);
    }
    if let Some(least) = speed_ups.iter().copied().reduce(f64::min) {
        let mean =
            (speed_ups.iter().map(|ratio| ratio.ln()).sum::<f64>() / speed_ups.len() as f64).exp();
        println!(
            "Over the fastest other DOS in each row: {mean:.1}x by geometric mean, {least:.1}x at least"
        );
    }
}
