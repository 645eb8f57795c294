//! Hands `program.ld` on to every program that uses this crate. Cargo passes a build script's
//! linker arguments to no other package, but rustc passes on a `#[link]` attribute.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=program.ld");
    let argument = format!("-T{}/program.ld", env!("CARGO_MANIFEST_DIR"));
    let link = format!("kind = \"link-arg\", name = {argument:?}, modifiers = \"+verbatim\"");
    let out_dir = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(
        Path::new(&out_dir).join("link.rs"),
        format!("#[link({link})] unsafe extern \"C\" {{}}"),
    )
}
