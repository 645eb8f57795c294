//! Changing the floppy in B: while DOS runs.

use super::{BOTH_WAYS, add_program, change_b, system};
use crate::harness::{Disk, Ending, PcSetup};
use std::fs;

/// They all have the same serial number, as copies of one disk do.
fn floppy(kib: u64, name: &str) -> Disk {
    let disk = Disk::floppy(kib);
    disk.file("NAME", name);
    disk
}

#[test]
fn a_swapped_floppy_is_read_afresh_even_if_its_boot_sector_is_the_same() {
    for config in BOTH_WAYS {
        let (system, disks) = (system(config), [floppy(1440, "two "), floppy(720, "half")]);
        let calls = "open 'B:NAME'; peek; close; create 'B:NEW'; write 'new'; close;";
        add_program(&system, "SWAP.COM", &[calls; 3].join("call ask;"));
        let first = floppy(1440, "one ");
        let pc = PcSetup::boot(&system).floppy(&first).start_with(&["SWAP"]);
        (1..).zip(&disks).for_each(|(question, disk)| change_b(&pc, question, disk));
        assert_eq!((pc.finish(), pc.debug()), (Ending::Finished, "one  ? two  ? half ".into()));
        for disk in disks.iter().chain([&first]) {
            assert_eq!(disk.text("NEW"), "new");
            disk.assert_clean();
        }
    }
}

#[test]
fn what_is_held_for_one_floppy_is_never_written_to_another() {
    for config in BOTH_WAYS {
        let (system, first, other) = (system(config), floppy(1440, "one "), floppy(1440, "two "));
        other.mtools("mlabel", &["-N", "55555555", "::"]);
        let before = fs::read(other.path()).unwrap();
        add_program(
            &system,
            "SWAP.COM",
            "answer ASK; create 'B:NEW'; write 'held'; call ask; close",
        );
        let pc = PcSetup::boot(&system).floppy(&first).start_with(&["SWAP"]);
        change_b(&pc, 1, &other);
        change_b(&pc, 2, &first);
        assert_eq!((pc.finish(), pc.debug()), (Ending::Finished, "? 1A01 000F ? ".into()));
        assert!(fs::read(other.path()).unwrap() == before);
        assert_eq!(first.text("NEW"), "held");
        first.assert_clean();
    }
}

#[test]
fn an_empty_drive_is_not_ready_until_it_gets_a_disk() {
    for config in BOTH_WAYS {
        let (system, disk) = (system(config), floppy(1440, "one "));
        add_program(
            &system,
            "EMPTY.COM",
            "answer FAIL, RETRY, ASK; open 'B:NAME'; open 'B:NAME'; peek",
        );
        let pc =
            PcSetup::boot(&system).args(&["-drive", "if=floppy,index=1"]).start_with(&["EMPTY"]);
        change_b(&pc, 1, &disk);
        assert_eq!(pc.finish(), Ending::Finished);
        assert_eq!(pc.debug(), "1A01 0002 error 0003 1A01 0002 1A01 0002 ? one  ");
    }
}
