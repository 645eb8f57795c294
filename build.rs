//! Builds everything that runs inside the PC, for `tools/src/system.rs` to embed.
//!
//! With FERRODOS_LINT set, it also runs clippy on those crates.

#[path = "tools/build/flatten.rs"]
mod flatten;
#[path = "tools/build/pack.rs"]
mod pack;
#[path = "tools/build/toolchain.rs"]
mod toolchain;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};
use toolchain::Toolchain;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The packages for each target. The 32-bit ones may embed the 16-bit ones.
const REAL_MODE: &[&str] = &["boot-stages", "resident"];
const FLAT: &[&str] = &["kernel", "disk-tools", "shell", "edit", "utilities"];

/// Two boot stages must fit a sector each, and a program that starts COMMAND must have room for
/// its whole file. In `Cargo.toml`, these settings would draw warnings from `cargo install`.
const SMALLEST: &[&str] = &["boot-stages", "shell"];

/// QEMU looks up the target of an indirect jump each time, which the smallest calls would feel.
const NO_JUMP_TABLES: [&str; 2] = [
    "-Zprofile-rustflags",
    "--config=profile.bare.package.resident.rustflags=['-Cjump-tables=no']",
];

/// The programs that MS-DOS ships with the extension .COM. Batch files may spell it out.
const COM_FILES: &[&str] = &["choice", "command", "edit", "format", "more", "sys", "tree"];

const SOURCES: &[&str] = &[
    "Cargo.toml",
    "boot",
    "fs/fat/src",
    "fs/hostfs/src",
    "fs/vfs",
    "i386-dos.json",
    "i386-flat.json",
    "int21/abi",
    "int21/src",
    "kernel",
    "programs",
    "tools/hostlink/src",
];

fn main() {
    println!("cargo::rerun-if-env-changed=FERRODOS_LINT");
    for source in SOURCES {
        println!("cargo::rerun-if-changed={source}");
    }
    if let Err(error) = build() {
        println!("cargo::error={error}");
        std::process::exit(1);
    }
}

fn build() -> Result<()> {
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    // OUT_DIR is TARGET/PROFILE/build/PACKAGE/out. All profiles share one bare-metal build.
    let target_dir = out_dir.ancestors().nth(4).ok_or("OUT_DIR is too short")?.join("bare-metal");
    let output = |target: &str| target_dir.join(target).join("bare");
    let toolchain = Toolchain::find()?;
    let lint = env::var_os("FERRODOS_LINT").map(|_| "clippy");

    for (target, packages) in [("i386-dos", REAL_MODE), ("i386-flat", FLAT)] {
        for subcommand in ["build"].into_iter().chain(lint) {
            let mut cargo = toolchain.cargo(subcommand, target, &target_dir);
            cargo.env("FERRODOS_REAL_MODE_DIR", output("i386-dos"));
            cargo.args(packages.iter().map(|package| format!("--package={package}")));
            cargo.arg("--features=bare-metal");
            for package in SMALLEST {
                cargo.arg(format!("--config=profile.bare.package.{package}.opt-level='z'"));
            }
            cargo.args(NO_JUMP_TABLES);
            if subcommand == "clippy" {
                cargo.args(["--", "-D", "warnings"]);
            }
            if !cargo.status()?.success() {
                return Err(format!("cargo {subcommand} failed for {target}").into());
            }
            flatten::all_in(&output(target))?;
        }
    }
    println!("cargo::rustc-env=FERRODOS_REAL_MODE_DIR={}", output("i386-dos").display());
    println!("cargo::rustc-env=FERRODOS_FLAT_DIR={}", output("i386-flat").display());
    write_kernel_files(&output("i386-flat"), &output("i386-dos"), &out_dir)?;
    fs::write(out_dir.join("programs.rs"), program_table(&output("i386-flat"), &out_dir)?)?;
    Ok(())
}

/// The kernel in the form that boots soonest, and in the smallest.
fn write_kernel_files(flat: &Path, real_mode: &Path, out_dir: &Path) -> Result<()> {
    use boot_chain::kernel_file::{Packing, pack, with_unpacker};
    const TOO_LARGE: &str = "the kernel has outgrown the loader's buffer";
    let image = fs::read(flat.join("kernel.bin"))?;
    let stream = lz::compress(&image).ok_or("the kernel cannot be compressed")?;
    let quick = with_unpacker(&fs::read(real_mode.join("unpacker.bin"))?, &stream);
    fs::write(out_dir.join("kernel.sys"), quick.ok_or(TOO_LARGE)?)?;
    Ok(fs::write(out_dir.join("kernel-small.sys"), pack(&image, Packing::Lzma).ok_or(TOO_LARGE)?)?)
}

/// Rust source for a list of each DOS program's name and bytes: one for each `programs/*/src/bin/*`.
fn program_table(built: &Path, out_dir: &Path) -> Result<String> {
    let mut programs = Vec::new();
    for package in fs::read_dir("programs")? {
        for source in fs::read_dir(package?.path().join("src/bin")).into_iter().flatten() {
            programs
                .extend(source?.path().file_stem().map(|stem| stem.to_string_lossy().into_owned()));
        }
    }
    programs.sort();
    let mut table = String::from("&[");
    for program in programs {
        let extension = if COM_FILES.contains(&program.as_str()) { "COM" } else { "EXE" };
        let name = format!("{}.{extension}", program.to_uppercase());
        let path = out_dir.join(&name);
        pack::program(&built.join(format!("{program}.bin")), &path)?;
        write!(table, "({name:?}, include_bytes!({path:?})),")?;
    }
    Ok(table + "]")
}
