fn main() {
    const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../arch/kernel.ld");
    println!("cargo::rerun-if-changed={SCRIPT}");
    println!("cargo::rustc-link-arg-bins=-T{SCRIPT}");
}
