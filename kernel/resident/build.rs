fn main() {
    println!("cargo::rerun-if-changed=resident.ld");
    println!("cargo::rustc-link-arg-bins=-T{}/resident.ld", env!("CARGO_MANIFEST_DIR"));
}
