//! What INT 24h is told, and what each of its answers does.

use crate::machine::{AFTER_CRITICAL_ERROR, TestDos};
use abi::{FarPtr, Memory, Regs};
use int21::{Entry, Letter};

const HANDLER: FarPtr = FarPtr::new(0x7000, 0x24);
const RETRY: u8 = 1;
const FAIL: u8 = 3;

/// A PC with a written file whose close has just met a write-protected disk.
fn stuck_in_close() -> (TestDos, u16, Regs) {
    let mut dos = TestDos::new();
    dos.machine.put(FarPtr::vector(0x24), HANDLER);
    let file = dos.open(0x3C00, "A");
    dos.write(file, b"ke");
    dos.write(file, b"pt");
    dos.disk.drive().write_protected = true;
    let regs = dos.call(0x3E00, file, 0, &[]);
    assert_eq!(regs.code(), HANDLER);
    (dos, file, regs)
}

fn answer(dos: &TestDos, mut regs: Regs, answer: u8) -> Regs {
    regs.set_al(answer);
    regs.leave_handler(&dos.machine);
    assert_eq!(regs.code(), AFTER_CRITICAL_ERROR);
    dos.system.serve(Entry::AfterCriticalError, &mut regs);
    regs
}

#[test]
fn the_handler_finds_the_error_and_the_callers_registers() {
    let (dos, file, regs) = stuck_in_close();
    assert_eq!((regs.al(), regs.ah() & 0x99, regs.di()), (0, 0x19, 0));
    assert_eq!(dos.machine.get::<[u16; 2]>(regs.stack().plus(6)), [0x3E00, file]);
}

#[test]
fn the_handler_is_led_to_the_callers_registers_by_1218h() {
    let (dos, file, handler) = stuck_in_close();
    let mut regs = Regs::with_ax(0x1218);
    dos.system.serve(Entry::Int2F, &mut regs);
    assert_eq!(regs.ds_si(), handler.stack().plus(6));
    assert_eq!(dos.machine.get::<[u16; 2]>(regs.ds_si()), [0x3E00, file]);
}

#[test]
fn a_disk_that_fails_keeps_no_other_from_being_committed() {
    let mut dos = TestDos::new();
    dos.machine.put(FarPtr::vector(0x24), HANDLER);
    let other = dos.add_disk(Letter(1));
    for name in ["A:STUCK", "B:SAVED"] {
        let file = dos.open(0x3C00, name);
        dos.write(file, b"data");
    }
    dos.disk.drive().write_protected = true;
    let regs = dos.call(0x0D00, 0, 0, &[]);
    answer(&dos, regs, FAIL);
    assert_eq!(fat::check::run(&mut other.clone(), None).unwrap().file_clusters, 1);
}

#[test]
fn a_committed_file_closes_without_its_disk() {
    let mut dos = TestDos::new();
    let file = dos.open(0x3C00, "A");
    dos.write(file, b"data");
    dos.call(0x6800, file, 0, &[]);
    dos.disk.drive().empty = true;
    let regs = dos.call(0x3E00, file, 0, &[]);
    assert_eq!((regs.carry(), regs.sp()), (false, 0x1000));
}

#[test]
fn retry_loses_nothing() {
    let (mut dos, _, regs) = stuck_in_close();
    let regs = answer(&dos, regs, RETRY);
    dos.disk.drive().write_protected = false;
    let regs = answer(&dos, regs, RETRY);
    assert_eq!((regs.carry(), regs.sp()), (false, 0x1000));
    let file = dos.open(0x3D00, "A");
    assert_eq!(dos.read(file, 10), b"kept");
    dos.assert_disk_is_clean();
}

#[test]
fn fail_reports_error_53h_and_still_frees_the_handle() {
    let (mut dos, file, regs) = stuck_in_close();
    assert!(answer(&dos, regs, FAIL).carry());
    assert_eq!(dos.call(0x5900, 0, 0, &[]).ax(), 0x53);
    assert_eq!(dos.call(0x3E00, file, 0, &[]).ax(), 6);
    dos.disk.drive().write_protected = false;
    assert_eq!(dos.open(0x3C00, "B"), file);
    dos.assert_disk_is_clean();
}

/// A PC with an open file, whose last tiny write is in the buffer and will meet a read error.
fn with_a_doomed_tiny_write() -> (TestDos, u16) {
    let mut dos = TestDos::new();
    dos.machine.put(FarPtr::vector(0x24), HANDLER);
    let file = dos.open(0x3C00, "A");
    dos.write(file, &[b'-'; 60_000]);
    dos.call(0x3E00, file, 0, &[]);
    let filler = dos.open(0x3C00, "B");
    for _ in 0..3 {
        dos.write(filler, &[0; 60_000]);
    }
    dos.call(0x3E00, filler, 0, &[]);
    let file = dos.open(0x3D02, "A");
    dos.write(file, &[b'a'; 512]);
    dos.write(file, b"b");
    dos.disk.drive().bad_sectors = (0..720).map(vfs::Lba).collect();
    (dos, file)
}

#[test]
fn a_tiny_write_fails_no_other_call_and_outlives_a_handler_that_prints() {
    let (mut dos, file) = with_a_doomed_tiny_write();
    assert_eq!(dos.write(1, b"hello").ax(), 5);
    let regs = dos.call(0x3E00, file, 0, &[]);
    assert_eq!(regs.code(), HANDLER);
    let mut printing = Regs { ebx: 2, ecx: 1, ..regs };
    printing.set_ax(0x4000);
    dos.system.serve(Entry::Int21, &mut printing);
    assert_eq!((printing.carry(), printing.ax()), (false, 1));
    dos.disk.drive().bad_sectors.clear();
    assert!(!answer(&dos, regs, RETRY).carry());
    let file = dos.open(0x3D00, "A");
    assert_eq!(dos.read(file, 514)[511..], *b"ab-");
}

#[test]
fn close_does_not_succeed_without_a_tiny_write() {
    let (mut dos, file) = with_a_doomed_tiny_write();
    for ax in [0x6800, 0x3E00] {
        let regs = dos.call(ax, file, 0, &[]);
        assert!(answer(&dos, regs, FAIL).carry());
    }
}

#[test]
fn an_empty_drive_is_an_error_in_reading_the_fat() {
    let mut dos = TestDos::new();
    dos.machine.put(FarPtr::vector(0x24), HANDLER);
    dos.disk.drive().empty = true;
    let regs = dos.call(0x3D00, 0, 0, b"A\0");
    assert_eq!((regs.code(), regs.ax(), regs.di()), (HANDLER, 0x1A00, 2));
}

#[test]
fn a_retried_rename_of_many_files_goes_on_where_it_stopped() {
    let mut dos = TestDos::new();
    dos.machine.put(FarPtr::vector(0x24), HANDLER);
    for name in ["A.IN", "B.IN"] {
        let file = dos.open(0x3C00, name);
        dos.call(0x3E00, file, 0, &[]);
    }
    dos.disk.drive().failing_write = Some(1);
    let regs = dos.call(0x1700, 0, 0, b"\0???????????\0\0\0\0\0????????OUT");
    assert_eq!(regs.code(), HANDLER);
    assert_eq!(answer(&dos, regs, RETRY).al(), 0);
    assert_eq!([dos.open(0x3D00, "A.OUT"), dos.open(0x3D00, "B.OUT")], [5, 6]);
}
