//! Finds a Rust toolchain that can build `core` for the bare-metal targets.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

const NO_TOOLCHAIN: &str = "Ferrodos needs the source of Rust's standard library. \
    Run `rustup component add rust-src`, or on Debian \
    `apt-get install rustc-web cargo-web rust-web-src rust-web-clippy`.";

pub struct Toolchain {
    cargo: PathBuf,
    rustc: PathBuf,
}

impl Toolchain {
    /// The active toolchain; that, once rustup has added its source; or Debian's.
    pub fn find() -> Result<Self, &'static str> {
        let tool = |variable: &str, name: &str| env::var_os(variable).unwrap_or(name.into()).into();
        let active = Self { cargo: tool("CARGO", "cargo"), rustc: tool("RUSTC", "rustc") };
        let debian = Self { cargo: "/usr/bin/cargo".into(), rustc: "/usr/bin/rustc".into() };
        let add_source = || Command::new("rustup").args(["component", "add", "rust-src"]).output();
        if active.has_source() || add_source().is_ok() && active.has_source() {
            Ok(active)
        } else if debian.has_source() {
            Ok(debian)
        } else {
            Err(NO_TOOLCHAIN)
        }
    }

    fn directory(&self, which: &str) -> Option<PathBuf> {
        let output = Command::new(&self.rustc).args(["--print", which]).output().ok()?;
        Some(String::from_utf8(output.stdout).ok()?.trim().into())
    }

    fn has_source(&self) -> bool {
        let source = "lib/rustlib/src/rust/library/core/src/lib.rs";
        self.directory("sysroot").is_some_and(|sysroot| sysroot.join(source).exists())
    }

    /// Rust's own linker if the toolchain has it, since macOS has no GNU ld.
    fn linker(&self) -> PathBuf {
        let name = format!("../bin/rust-lld{}", env::consts::EXE_SUFFIX);
        let bundled = self.directory("target-libdir").map(|libraries| libraries.join(name));
        bundled.filter(|path| path.exists()).unwrap_or("ld".into())
    }

    /// A cargo command for a bare-metal target, free of the outer build's settings.
    pub fn cargo(&self, subcommand: &str, target: &str, target_dir: &Path) -> Command {
        let mut cargo = Command::new(&self.cargo);
        for (name, _) in env::vars_os() {
            if is_outer_setting(&name) {
                cargo.env_remove(name);
            }
        }
        let path = env::var_os("PATH").unwrap_or_default();
        let tools = self.cargo.parent().map(Path::to_owned);
        let path =
            env::join_paths(tools.into_iter().chain(env::split_paths(&path))).unwrap_or(path);
        let linker_variable =
            format!("CARGO_TARGET_{}_LINKER", target.to_uppercase().replace('-', "_"));
        cargo
            .env("PATH", path)
            .env("RUSTC", &self.rustc)
            .env("RUSTC_BOOTSTRAP", "1")
            // Panic messages name their files, but not this machine's folders.
            .env("CARGO_PROFILE_BARE_TRIM_PATHS", "all")
            .env(linker_variable, self.linker())
            .args([subcommand, "--profile=bare", &format!("--target={target}.json")])
            .args(["-Zjson-target-spec", "-Ztrim-paths", "-Zbuild-std=core,alloc"])
            .args(["-Zbuild-std-features=compiler-builtins-mem", "--target-dir"])
            .arg(target_dir);
        cargo
    }
}

fn is_outer_setting(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    let prefixes =
        ["RUSTC", "RUSTFLAGS", "CLIPPY", "CARGO_ENCODED", "CARGO_BUILD", "CARGO_FEATURE"];
    prefixes.iter().any(|prefix| name.starts_with(prefix))
}
