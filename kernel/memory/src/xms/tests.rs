//! The XMS calls as a program sees them.

use super::*;
use crate::testing::Ram;
use abi::map::{HIGH, QUICK_CODE, runtime_stub};
use core::ops::Range;

const CALLER: Segment = Segment(0x4000);
const REQUEST: FarPtr = FarPtr::new(0x1000, 0);

struct Machine {
    xms: Xms,
    ram: Ram,
    a20: bool,
}

impl Machine {
    fn new(pool: Range<u32>) -> Self {
        Self {
            xms: Xms::new(
                Run::between(Physical(pool.start), Physical(pool.end)),
                Physical(pool.end),
            ),
            ram: Ram::new(),
            a20: true,
        }
    }

    fn small() -> Self {
        Self::new(0x20_0000..Ram::SIZE)
    }

    fn call(&mut self, function: u8, ebx: u32, edx: u32) -> Regs {
        let mut regs = Regs { ebx, edx, cs: CALLER.0, ..Regs::default() };
        regs.set_ah(function);
        regs.set_ds_si(REQUEST);
        self.xms.call(&mut regs, &mut self.ram, &mut self.a20);
        regs
    }

    /// The error code, or zero.
    fn status(&mut self, function: u8, edx: u32) -> u8 {
        let regs = self.call(function, 0, edx);
        if regs.ax() == 1 { 0 } else { regs.bl() }
    }

    fn copy(&mut self, length: u32, from: (u16, u32), to: (u16, u32)) -> u8 {
        let [source, destination] = [from, to].map(|(handle, offset)| Place { handle, offset });
        self.ram.put(REQUEST, Move { length, source, destination });
        self.status(0x0B, 0)
    }
}

#[test]
fn data_goes_to_a_block_and_comes_back() {
    let mut pc = Machine::small();
    let handle = pc.call(0x09, 0, 1).dx();
    pc.ram.write(FarPtr::new(0x2000, 0x10), b"data");
    assert_eq!(pc.copy(4, (0, 0x2000_0010), (handle, 1020)), 0);
    assert_eq!(pc.copy(4, (handle, 1020), (0, 0x3000_0000)), 0);
    assert_eq!(&pc.ram.0[0x3_0000..][..4], b"data");
}

#[test]
fn each_fault_in_a_move_has_its_code() {
    let mut pc = Machine::small();
    let handle = pc.call(0x09, 0, 1).dx();
    assert_eq!(pc.copy(2, (99, 0), (handle, 0)), 0xA3);
    assert_eq!(pc.copy(2, (handle, 1026), (handle, 0)), 0xA4);
    assert_eq!(pc.copy(2, (handle, 0), (99, 0)), 0xA5);
    assert_eq!(pc.copy(2, (handle, 0), (handle, u32::MAX)), 0xA6);
    assert_eq!(pc.copy(3, (handle, 0), (handle, 8)), 0xA7);
    assert_eq!(pc.copy(4, (handle, 0), (handle, 1022)), 0xA7);
    assert_eq!(pc.copy(64, (handle, 0), (0, 0xFFFF_FFF0)), 0xA7);
}

#[test]
fn a_move_that_succeeds_leaves_bx_alone() {
    let mut pc = Machine::small();
    let handle = pc.call(0x09, 0, 1).dx();
    assert_eq!(pc.copy(2, (handle, 0), (handle, 8)), 0);
    let regs = pc.call(0x0B, 0x1234, 0);
    assert_eq!((regs.ax(), regs.bx()), (1, 0x1234));
}

#[test]
fn a_locked_block_stays_where_it_is() {
    let mut pc = Machine::small();
    let handle = pc.call(0x09, 0, 64).edx;
    assert_eq!(pc.status(0x0D, handle), 0xAA);
    let locked = pc.call(0x0C, 0, handle);
    assert_eq!((locked.ax(), locked.dx(), locked.bx()), (1, 0x20, 0));
    assert_eq!([0x0A, 0x0F].map(|function| pc.status(function, handle)), [0xAB; 2]);
    (1..255).for_each(|_| assert_eq!(pc.status(0x0C, handle), 0));
    assert_eq!(pc.status(0x0C, handle), 0xAC);
    let details = pc.call(0x0E, 0, handle);
    assert_eq!((details.bh(), details.bl(), details.dx()), (255, 254, 64));
}

#[test]
fn sizes_past_64_mib_need_the_32_bit_calls() {
    let mut pc = Machine::new(0x20_0000..0x1020_0000);
    let (old, new) = (pc.call(0x08, 0, 0), pc.call(0x88, 0, 0));
    assert_eq!((old.ax(), old.dx()), (0xFFFF, 0xFFFF));
    assert_eq!((new.eax, new.edx, new.ecx), (0x4_0000, 0x4_0000, 0x101F_FFFF));
    let handle = pc.call(0x89, 0, 0x2_0000).dx().into();
    assert_eq!(pc.call(0x8F, 0x4_0000, handle).ax(), 1);
    let details = pc.call(0x8E, 0, handle);
    assert_eq!((details.edx, details.cx()), (0x4_0000, 254));
    assert_eq!(pc.call(0x08, 0, 0).bl(), 0xA0);
    let refused = pc.call(0x09, 0, 1);
    assert_eq!((refused.ax(), refused.bl(), refused.dx()), (0, 0xA0, 0));
}

#[test]
fn a20_stays_on_until_its_last_user_lets_go() {
    let mut pc = Machine::small();
    for function in [0x05, 0x03, 0x03, 0x06, 0x04, 0x04] {
        assert_eq!((pc.status(function, 0), pc.a20), (0, true));
    }
    assert_eq!((pc.status(0x06, 0), pc.call(0x07, 0, 0).ax()), (0, 0));
    assert_eq!(pc.status(0x06, 0), 0x82);
    assert_eq!((pc.status(0x05, 0), pc.call(0x07, 0, 0).ax()), (0, 1));
}

#[test]
fn the_hma_is_taken_and_there_are_no_upper_blocks() {
    let mut pc = Machine::small();
    let codes = [0x01, 0x02, 0x10, 0x11, 0x12, 0x55].map(|function| pc.status(function, 0xFFFF));
    assert_eq!(codes, [0x91, 0x93, 0x80, 0x80, 0x80, 0x80]);
}

#[test]
fn the_block_that_a_utility_runs_in_is_its_own_until_it_strikes_it_off() {
    let mut pc = Machine::small();
    let entries = [0, 1, 2, 3, 4, 5].map(|number| [0x6A_u8, number, 0xEB, 0x18 - 4 * number]);
    pc.ram.put(CALLER.at(runtime_stub::ENTRIES), entries);
    let [own, other] = [(); 2].map(|()| pc.call(0x09, 0, 1).dx());
    let slot = CALLER.at(runtime_stub::XMS_HANDLES + 6);
    pc.ram.put(slot, own);
    assert_eq!([own, other].map(|handle| pc.status(0x0C, handle.into())), [0; 2]);

    for function in [0x0D, 0x0A, 0x0C, 0x0E, 0x0F, 0x8E, 0x8F] {
        assert_eq!(pc.status(function, own.into()), 0xA2);
    }
    assert_eq!([pc.copy(2, (own, 0), (other, 0)), pc.copy(2, (other, 0), (own, 0))], [0xA3, 0xA5]);
    let may_write = |at| pc.xms.may_write(&pc.ram, Run { start: Physical(at), bytes: 2 });
    assert_eq!([0x20_03FE, 0x20_0400].map(may_write), [false, true]);

    pc.ram.put(slot, 0u16);
    for handle in [own, other] {
        assert_eq!([0x0D, 0x0A].map(|function| pc.status(function, handle.into())), [0; 2]);
    }
}

#[test]
fn any_other_program_may_keep_its_handles_where_a_utility_does() {
    let mut pc = Machine::small();
    let handle = pc.call(0x09, 0, 1).dx();
    pc.ram.put(CALLER.at(runtime_stub::XMS_HANDLES), handle);
    assert_eq!([0x0C, 0x0D, 0x0A].map(|function| pc.status(function, handle.into())), [0; 3]);
}

#[test]
fn a_move_spares_the_resident_half() {
    let mut pc = Machine::small();
    let high = |offset: u16| (0, u32::from(HIGH.0) << 16 | u32::from(offset));
    assert_eq!(pc.copy(2, (0, 0), high(QUICK_CODE)), 0xA6);
    assert_eq!(pc.copy(2, (0, 0), high(0xF000)), 0);
}
