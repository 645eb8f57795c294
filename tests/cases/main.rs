//! Runs the cases in `cases/`, one boot each. `README.md` describes their format.

#[path = "../qemu/harness/mod.rs"]
pub mod harness;

mod case;
mod folder;
mod layout;
mod program;
mod text;

use case::{Case, Step};
use harness::{Disk, Ending, PcSetup};
use layout::Layout;
use libtest_mimic::{Arguments, Failed, Trial};
use program::Program;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::{env, fs};

fn main() -> ExitCode {
    let on_every_disk = env::var_os("FERRODOS_ALL_DISKS").is_some();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/cases");
    let mut files: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    let system = Disk::system();
    let mut trials = Vec::new();
    for case in files.iter().flat_map(|file| case::read(file)).map(Arc::new) {
        for layout in case.layouts().take(if on_every_disk { usize::MAX } else { 1 }) {
            let (case, system) = (case.clone(), system.clone());
            let name = format!("{}@{}", case.name, layout.name);
            trials.push(Trial::test(name, move || run(&case, layout, &system)));
        }
        if folder::suits(&case) {
            trials.push(Trial::test(format!("{}@folder", case.name), move || folder::run(&case)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn run(case: &Case, layout: &Layout, system: &Disk) -> Result<(), Failed> {
    let (system, disk) = (duplicate(system), (layout.blank_disk)());
    let Setup { program, batch, config } = prepare(case, |on_system, path, contents| {
        if on_system { &system } else { &disk }.file(path, contents);
    });
    if !config.is_empty() {
        system.lines("CONFIG.SYS", &config);
    }
    system.asm("CASE.COM", &program.source());
    let batch: Vec<_> =
        [layout.drive].into_iter().chain(batch.iter().map(String::as_str)).collect();
    let pc = PcSetup::boot(&system);
    let machine =
        if disk.is_floppy() { pc.floppy(&disk) } else { pc.ide(&disk) }.start_with(&batch);
    let ending = machine.finish();

    let mut faults = program.differences(&text::to_code_page(&machine.debug()));
    faults.extend(disk_differences(case, |path| disk.read(path)));
    let is_cut = matches!(ending, Ending::Finished | Ending::Exited(0));
    faults.extend((!is_cut).then(|| format!("the machine ended as {ending:?}")));
    faults.extend(disk.fsck().err());
    if faults.is_empty() {
        return Ok(());
    }
    Err(format!("{}\n--- screen\n{}", faults.join("\n"), machine.screen().trim_end()).into())
}

fn duplicate(floppy: &Disk) -> Disk {
    let image = fs::read(floppy.path()).unwrap();
    let copy = Disk::blank(image.len() as u64);
    copy.patch(0, &image);
    copy
}

/// The program of a case's calls, and the lines of AUTOEXEC.BAT and CONFIG.SYS.
struct Setup<'a> {
    program: Program,
    batch: Vec<String>,
    config: Vec<&'a str>,
}

/// `put` gets each file, and whether it is for the system's drive.
fn prepare(case: &Case, put: impl Fn(bool, &str, Vec<u8>)) -> Setup<'_> {
    let (mut program, mut batch, mut config) = (Program::default(), Vec::new(), Vec::new());
    for (line, step) in &case.steps {
        match step {
            Step::File { on_system, path, contents } => put(*on_system, path, contents.bytes()),
            Step::Batch(command) => batch.push(command.clone()),
            Step::Config(command) => config.push(command.as_str()),
            Step::Run { action, checks } => program.add(*line, action, checks),
            Step::Disk { .. } => {}
        }
    }
    if batch.is_empty() {
        batch.push("A:\\CASE.COM".into());
    }
    Setup { program, batch, config }
}

fn disk_differences(case: &Case, read: impl Fn(&str) -> Option<Vec<u8>>) -> Vec<String> {
    let show =
        |contents: &Option<Vec<u8>>| contents.as_deref().map_or("absent".into(), text::quote);
    let differences = case.steps.iter().filter_map(|(line, step)| {
        let Step::Disk { path, contents } = step else { return None };
        let (expected, found) = (show(contents), show(&read(path)));
        (expected != found).then(|| format!("line {line}: expected {expected}, got {found}"))
    });
    differences.collect()
}
