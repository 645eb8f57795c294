//! Packs the standard library's table of capitals, 13 KiB, into runs that take a fifth of that.

use std::fmt::Write;
use std::path::Path;

/// As `Run` in `src/case.rs`.
struct Run {
    first: u32,
    last: u32,
    step: u32,
    shift: i32,
}

/// Each letter outside ASCII whose capital is one other letter, and the distance to that.
fn shifts() -> impl Iterator<Item = (u32, i32)> {
    ('\u{80}'..=char::MAX).filter_map(|letter| {
        let mut capitals = letter.to_uppercase();
        let capital = capitals.next().filter(|&first| first != letter && capitals.len() == 0)?;
        Some((letter.into(), capital as i32 - letter as i32))
    })
}

fn runs() -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (letter, shift) in shifts() {
        let continues = |run: &&mut Run| {
            let step = letter - run.last;
            run.shift == shift && (step == run.step || run.first == run.last && step == 2)
        };
        match runs.last_mut().filter(continues) {
            Some(run) => (run.step, run.last) = (letter - run.last, letter),
            None => runs.push(Run { first: letter, last: letter, step: 1, shift }),
        }
    }
    runs
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut table = String::new();
    for Run { first, last, step, shift } in runs() {
        let reach = last - first;
        writeln!(table, "Run {{ first: {first}, reach: {reach}, step: {step}, shift: {shift} }},")?;
    }
    let path = Path::new(&std::env::var("OUT_DIR")?).join("capitals.rs");
    Ok(std::fs::write(path, format!("[{table}]"))?)
}
