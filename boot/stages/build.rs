/// Each stage, the address at which it runs, and the room that it has.
const STAGES: [(&str, usize, usize); 4] = [
    ("master-record", 0x600, 440),
    ("boot-sector", 0x7C5A, 416),
    ("loader", 0x8000, 0x7000),
    ("unpacker", 0x1_001C, 512),
];

fn main() {
    println!("cargo::rerun-if-changed=stage.ld");
    for (stage, address, room) in STAGES {
        println!("cargo::rustc-link-arg-bin={stage}=--defsym=stage_address={address}");
        println!("cargo::rustc-link-arg-bin={stage}=--defsym=stage_room={room}");
        println!("cargo::rustc-link-arg-bin={stage}=-T{}/stage.ld", env!("CARGO_MANIFEST_DIR"));
    }
}
