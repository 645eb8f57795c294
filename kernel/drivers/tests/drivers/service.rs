//! INT 13h, served for a disk that the BIOS has lost.

use crate::model::{Bus, ModelPc};
use crate::pattern;
use abi::{FarPtr, Memory, Regs};
use drivers::bios::service::{self, Action};
use drivers::{BiosDrive, Hardware};
use memory::Linear;

const SIZE: u64 = 1 << 33;
const BUFFER: FarPtr = FarPtr::new(0x2000, 0x0001);
const PACKET: FarPtr = FarPtr::new(0x0100, 0x0010);
const LAST_STATUS: FarPtr = FarPtr::new(0x40, 0x74);

impl Memory for ModelPc {
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        self.load(Linear::of(at), buffer);
    }

    fn write(&mut self, at: FarPtr, data: &[u8]) {
        self.store(Linear::of(at), data);
    }
}

struct Program {
    pc: ModelPc,
    drive: BiosDrive<ModelPc>,
}

impl Program {
    fn new() -> Self {
        let pc = ModelPc::with_disk(Bus::Virtio, SIZE);
        let drive = pc.drive("virtio");
        assert!(drive.is_lost_to_bios());
        Self { pc, drive }
    }

    fn bytes(&self, at: FarPtr, count: usize) -> Vec<u8> {
        self.pc.state().memory.read(at.linear(), count)
    }

    /// Returns AX.
    fn call(&mut self, ax: u16, cx: u16, head: u8) -> u16 {
        let mut regs =
            Regs { ecx: cx.into(), edx: u32::from(head) << 8 | 0x80, ..Regs::with_ax(ax) };
        regs.set_es_bx(BUFFER);
        regs.set_ds_si(PACKET);
        service::serve(&mut self.drive, &mut regs, &mut self.pc);
        assert_eq!((regs.carry(), self.bytes(LAST_STATUS, 1)[0]), (regs.ah() != 0, regs.ah()));
        regs.ax()
    }

    /// Returns the status, and the count that is left in the packet.
    fn call_by_lba(&mut self, function: u8, start: u64, count: u8) -> (u8, u8) {
        let packet = [[16, 0, count, 0, 0x01, 0x00, 0x00, 0x20], start.to_le_bytes()].concat();
        self.pc.write(PACKET, &packet);
        let status = self.call(u16::from(function) << 8, 0, 0) >> 8;
        (status as u8, self.bytes(PACKET, 3)[2])
    }
}

#[test]
fn chs_calls_go_by_the_geometry_of_the_bios() {
    let (mut program, lba) = (Program::new(), (0x301 * 16 + 15) * 63 + 62);
    program.pc.write(BUFFER, &pattern(1, 3));
    assert_eq!(program.call(0x0303, 0x01FF, 15), 3);
    assert!(program.pc.sectors().read(lba, 3) == pattern(1, 3));
    program.pc.sectors().write(lba, &pattern(2, 3));
    assert_eq!(program.call(0x0403, 0x01FF, 15), 3);
    assert!(program.bytes(BUFFER, 1536) == pattern(1, 3), "verifying has filled the buffer");
    assert_eq!(program.call(0x0203, 0x01FF, 15), 3);
    assert!(program.bytes(BUFFER, 1536) == pattern(2, 3));
}

#[test]
fn lba_calls_reach_past_32_bits() {
    let (mut program, lba) = (Program::new(), SIZE - 128);
    program.pc.write(BUFFER, &pattern(1, 128));
    assert_eq!(program.call_by_lba(0x43, lba, 128), (0, 128));
    assert!(program.pc.sectors().read(lba, 128) == pattern(1, 128));
    assert_eq!(program.call_by_lba(0x42, lba + 1, 1), (0, 1));
    assert!(program.bytes(BUFFER, 512) == pattern(1, 2)[512..]);
}

#[test]
fn a_bad_request_says_why_and_writes_nothing() {
    let mut program = Program::new();
    for (ax, cx, head) in [(0x0300, 1, 0), (0x0301, 0, 0), (0x0301, 1, 16), (0x0B00, 1, 0)] {
        assert_eq!(program.call(ax, cx, head), 0x0100);
    }
    assert_eq!(program.call_by_lba(0x43, SIZE - 1, 2), (0x04, 0));
    assert_eq!(program.call_by_lba(0x43, 0, 129), (0x09, 0));
    assert!(program.pc.sectors().is_untouched());
}

#[test]
fn a_failed_transfer_reports_no_sectors_and_a_reset_succeeds() {
    let mut program = Program::new();
    program.pc.sectors().faults.insert(0, u32::MAX);
    assert_eq!(program.call(0x0201, 1, 0), 0x2000);
    assert_eq!(program.call(0x0000, 0, 0), 0);
}

#[test]
fn only_calls_that_disturb_neither_sectors_nor_floppy_drives_bypass_the_kernel() {
    let groups: [(&[u16], _); 5] = [
        (&[0x00, 0x16, 0x17, 0x18], Action::Control),
        (&[0x02, 0x0A, 0x42], Action::Read),
        (&[0x04, 0x44], Action::Verify),
        (&[0x03, 0x05, 0x0B, 0x43], Action::Write),
        (&[0x01, 0x08, 0x15, 0x41, 0x48], Action::Other),
    ];
    for (functions, action) in groups {
        assert!(functions.iter().all(|&ah| Action::of(&Regs::with_ax(ah << 8)) == action));
    }
}
