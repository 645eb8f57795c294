//! The BIOS numbers drives in their boot order, whatever their places on the controllers.

use super::{BOTH_WAYS, system};
use crate::harness::{Disk, Fat12, PcSetup};

/// Another disk with the same bytes.
fn twin(disk: &Disk, blank: Disk) -> Disk {
    std::fs::copy(disk.path(), blank.path()).unwrap();
    blank
}

/// Each disk has just the file that was written to its letter.
#[track_caller]
fn assert_marked(disks: &[(&Disk, char)]) {
    for (disk, letter) in disks {
        let marks: String =
            ('A'..='F').filter(|it| disk.read(&format!("{it}.MRK")).is_some()).collect();
        assert_eq!(marks, letter.to_string());
        disk.assert_clean();
    }
}

#[test]
fn a_system_in_the_second_floppy_drive_is_a_and_the_first_drive_is_b() {
    for config in BOTH_WAYS {
        for is_twin in [false, true] {
            let a = system(config);
            let b = if is_twin { twin(&a, Disk::floppy(1440)) } else { Disk::floppy(1440) };
            let pc = PcSetup::boot_on(&a, "if=floppy,index=1").drive(&b, "if=floppy,index=0");
            let pc = pc.args(&["-global", "isa-fdc.bootindexB=0"]);
            let _pc = pc.run(&["ECHO > B:B.MRK", "ECHO > A:A.MRK"]);
            assert_marked(&[(&a, 'A'), (&b, 'B')]);
        }
    }
}

#[test]
fn floppy_drives_follow_the_boot_order_when_a_hard_disk_comes_first() {
    let (c, a) = (Disk::hard(Fat12).bootable(), Disk::floppy(1440));
    let b = twin(&a, Disk::floppy(1440));
    let pc = PcSetup::boot_on(&c, "if=none,id=c").floppy(&b).floppy(&a);
    let pc = pc.args(&["-device", "ide-hd,drive=c,bootindex=0", "-global", "isa-fdc.bootindexB=1"]);
    let _pc = pc.run(&["ECHO > A:A.MRK", "ECHO > B:B.MRK"]);
    assert_marked(&[(&a, 'A'), (&b, 'B')]);
}

#[test]
fn a_second_floppy_drive_without_a_first_gets_its_driver() {
    let a = Disk::system();
    let pc = PcSetup::boot_on(&a, "if=none,id=a").args(&["-device", "floppy,unit=1,drive=a"]);
    let _pc = pc.run(&["DRIVES > A.MRK"]);
    assert!(a.text("A.MRK").contains("A:     floppy"), "{}", a.text("A.MRK"));
    assert_marked(&[(&a, 'A')]);
}

#[test]
fn hard_disks_that_are_alike_follow_the_boot_order() {
    let (a, c) = (Disk::system(), Disk::hard(Fat12));
    let [d, e, f] = [(); 3].map(|()| twin(&c, Disk::hard(Fat12)));
    let devices = [
        (&f, "ide-hd,bus=ide.0,unit=0,bootindex=4"),
        (&d, "ide-hd,bus=ide.0,unit=1,bootindex=2"),
        (&e, "virtio-blk-pci,bootindex=3"),
        (&c, "virtio-blk-pci,bootindex=1"),
    ];
    let mut pc = PcSetup::boot(&a).args(&["-global", "isa-fdc.bootindexA=0"]);
    for (id, (disk, device)) in devices.into_iter().enumerate() {
        pc = pc.drive(disk, &format!("if=none,id=d{id}"));
        pc = pc.args(&["-device", &format!("{device},drive=d{id}")]);
    }
    let _pc = pc.run(&["FOR %%D IN (C D E F) DO COPY END.COM %%D:%%D.MRK", "DRIVES > A.MRK"]);
    assert_marked(&[(&c, 'C'), (&d, 'D'), (&e, 'E'), (&f, 'F')]);
    assert!(!a.text("A.MRK").contains("BIOS"), "{}", a.text("A.MRK"));
}
