//! The disks that `ferrodos image new` makes, booted.

use crate::harness::{Disk, Fat32, PcSetup};
use ferrodos::image::{self, Blueprint};

fn made(blueprint: Blueprint) -> Disk {
    let disk = Disk::blank(blueprint.bytes);
    image::create(disk.path(), &Blueprint { force: true, ..blueprint }).unwrap();
    disk
}

#[test]
fn system_disks_boot_and_run_their_utilities() {
    let system = |bytes| Blueprint { system: true, ..Blueprint::new(bytes) };
    for disk in [
        made(system(1440 << 10)),
        made(system(3 << 20)).partition(1),
        made(Blueprint { fat_type: Some(Fat32), ..system(40 << 20) }).partition(1),
        made(Blueprint { unpartitioned: true, ..system(20 << 20) }),
    ] {
        PcSetup::boot(&disk).run(&["DOS\\CHKDSK > REPORT.TXT"]);
        assert!(disk.text("REPORT.TXT").contains("total disk space"));
        disk.assert_clean();
    }
}

#[test]
fn a_disk_without_a_system_says_so() {
    for bytes in [720 << 10, 600 << 20] {
        PcSetup::boot(&made(Blueprint::new(bytes))).start().wait_for_screen("Non-system disk");
    }
}
