//! The size that a file may reach depends on how it was opened.

use crate::machine::{BUFFER, Pc};
use abi::{Memory, Regs};
use fat::format::{self, Choices};
use fat::partition::Extent;
use vfs::Lba;

fn seek(pc: &mut Pc, handle: u16, to: u32) {
    pc.int_21(Regs { ebx: handle.into(), ecx: to >> 16, edx: to, ..Regs::with_ax(0x4200) });
}

#[test]
fn with_the_flag_of_6ch_a_file_reaches_4_gib_less_one() {
    let extent = Extent { start: Lba(0), sectors: 5 << 21 };
    let choices = Choices { sectors_per_cluster: Some(64), ..Choices::default() };
    let mut pc = Pc::with_disk(&format::plan(extent, choices).unwrap());
    pc.machine.write(BUFFER, b"BIG\0");
    let open = Regs { ebx: 0x1002, edx: 0x10, ds: BUFFER.segment, ..Regs::with_ax(0x6C00) };
    let file = pc.int_21(open).ax();
    seek(&mut pc, file, u32::MAX - 3);
    assert_eq!(b"end".map(|byte| pc.write(file, &[byte]).ax()), [1; 3]);
    assert!(pc.write(file, b"!").carry());
    assert!(!pc.call(0x3E00, file, 0, &[]).carry());

    let file = pc.open(0x3D02, "BIG");
    seek(&mut pc, file, u32::MAX - 4);
    assert_eq!(pc.read(file, 9), b"\0end");
    seek(&mut pc, file, 1 << 31);
    assert!(pc.write(file, b"x").carry());
    pc.assert_disk_is_clean();
}
