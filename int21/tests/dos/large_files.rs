//! The size that a file may reach depends on how it was opened.

use crate::machine::{BUFFER, TestDos};
use abi::{Memory, Regs};
use fat::format::{self, Choices};
use fat::partition::Extent;
use vfs::Lba;

fn seek(dos: &mut TestDos, handle: u16, to: u32) {
    dos.int_21(Regs { ebx: handle.into(), ecx: to >> 16, edx: to, ..Regs::with_ax(0x4200) });
}

#[test]
fn with_the_flag_of_6ch_a_file_reaches_4_gib_less_one() {
    let extent = Extent { start: Lba(0), sectors: 5 << 21 };
    let choices = Choices { sectors_per_cluster: Some(64), ..Choices::default() };
    let mut dos = TestDos::with_disk(&format::plan(extent, choices).unwrap());
    dos.machine.write(BUFFER, b"BIG\0");
    let open = Regs { ebx: 0x1002, edx: 0x10, ds: BUFFER.segment, ..Regs::with_ax(0x6C00) };
    let file = dos.int_21(open).ax();
    seek(&mut dos, file, u32::MAX - 3);
    assert_eq!(b"end".map(|byte| dos.write(file, &[byte]).ax()), [1; 3]);
    assert!(dos.write(file, b"!").carry());
    assert!(!dos.call(0x3E00, file, 0, &[]).carry());

    let file = dos.open(0x3D02, "BIG");
    seek(&mut dos, file, u32::MAX - 4);
    assert_eq!(dos.read(file, 9), b"\0end");
    seek(&mut dos, file, 1 << 31);
    assert!(dos.write(file, b"x").carry());
    dos.assert_disk_is_clean();
}
