//! Programs that are careless with extended memory. The answers are our own choice.

use super::system;
use crate::harness::PcSetup;

#[test]
fn a_program_that_frees_every_handle_leaves_the_shells_alone() {
    let disk = system();
    disk.asm("SWEEP.COM", include_str!("sweep.asm"));
    let pc = PcSetup::boot(&disk).run(&["SWEEP", "COMMAND /C SWEEP", "SWEEP", "ECHO alive > OUT"]);
    assert_eq!(pc.debug(), "0001 ".repeat(3), "each run frees only the block that it took");
    assert_eq!(disk.text("OUT").trim_end(), "alive");
}
