//! Times the ferrodos command beside what it stands in for.

use crate::Options;
use crate::tools::{PATIENCE, POWER_OFF, POWERED_OFF, command, qemu, run, time};
use anyhow::Result;
use std::fs;
use std::path::Path;
use std::time::Duration;

/// These are short, so each round has several.
const TRIES_A_ROUND: u32 = 5;
const SMALL_FILES: usize = 2000;
const LARGE_FILE: usize = 100 << 20;

fn race(
    title: &str,
    rival: &str,
    options: &Options,
    both: impl Fn() -> Result<[Duration; 2]>,
) -> Result<()> {
    let mut best = [f64::MAX; 2];
    for _ in 0..u32::from(options.rounds) * TRIES_A_ROUND {
        let latest = both()?.map(|time| time.as_secs_f64() * 1000.0);
        best = [best[0].min(latest[0]), best[1].min(latest[1])];
    }
    let [own, other] = best;
    println!("{title:32}{own:8.1} ms, {:.2} times {rival} ({other:.1} ms)", own / other);
    Ok(())
}

/// Beside a QEMU with no devices to speak of, whose boot sector ends it at once.
fn start_up(folder: &Path, options: &Options) -> Result<()> {
    const RET: u8 = 0xC3;
    let mut sector = [0; 512];
    sector[..POWER_OFF.len()].copy_from_slice(&POWER_OFF);
    sector[510..].copy_from_slice(&[0x55, 0xAA]);
    fs::write(folder.join("off.img"), [sector; 2048].concat())?;
    fs::write(folder.join("nothing.com"), [RET])?;
    race("ferrodos run, start to exit", "QEMU and its BIOS", options, || {
        let mut own = command(
            &options.ferrodos,
            &["run", "--accel", "tcg", "--timeout", PATIENCE, "nothing.com"],
        );
        let mut bare = qemu();
        bare.args([
            "-nodefaults",
            "-vga",
            "std",
            "-boot",
            "c",
            "-drive",
            "file=off.img,format=raw",
        ]);
        Ok([time(own.current_dir(folder), 0)?, time(bare.current_dir(folder), POWERED_OFF)?])
    })
}

fn put(title: &str, source: &str, folder: &Path, options: &Options) -> Result<()> {
    race(title, "mcopy", options, || {
        let into_new_image = |program: &Path, arguments: &[&str]| {
            let new = ["image", "new", "put.img", "--size", "200M", "--unpartitioned", "--force"];
            run(command(&options.ferrodos, &new).current_dir(folder))?;
            time(command(program, arguments).current_dir(folder), 0)
        };
        Ok([
            into_new_image(&options.ferrodos, &["image", "put", "put.img", source])?,
            into_new_image(Path::new("mcopy"), &["-s", "-i", "put.img", source, "::"])?,
        ])
    })
}

pub fn compare(options: &Options) -> Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = temporary.path();
    println!();
    start_up(folder, options)?;
    fs::write(folder.join("large"), vec![0xA5; LARGE_FILE])?;
    put(&format!("image put, {} MiB", LARGE_FILE >> 20), "large", folder, options)?;
    fs::create_dir(folder.join("small"))?;
    for number in 0..SMALL_FILES {
        fs::write(folder.join(format!("small/{number}.txt")), [b'x'; 1000])?;
    }
    put(&format!("image put, {SMALL_FILES} small files"), "small", folder, options)
}
