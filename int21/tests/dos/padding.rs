//! Programs that the machine would like to lie higher.

use crate::machine::{BUFFER, TestDos};
use abi::tables::{ExeHeader, SDA};
use abi::{FarPtr, Memory, Regs, Segment, arena};
use zerocopy::IntoBytes;

const WISH: u16 = 0xC0;
const TOP: u16 = 0xA000;

/// An .EXE of one page, whose first word is relocated.
fn with_program(least_extra: u16, most_extra: u16, wish: u16) -> TestDos {
    let header = ExeHeader {
        signature: *b"MZ",
        pages: 1,
        relocations: 1,
        header_paragraphs: 2,
        relocation_table: 28,
        least_extra,
        most_extra,
        ..ExeHeader::default()
    };
    let mut dos = TestDos::new();
    let file = dos.open(0x3C00, "A.EXE");
    dos.write(file, &[header.as_bytes(), &[0; 4], &[7, 0], &[0; 478]].concat());
    dos.call(0x3E00, file, 0, &[]);
    dos.machine.wish_for_padding(wish);
    dos
}

/// Starts it, and returns its PSP and the end of its memory.
fn start(dos: &mut TestDos) -> (u16, u16) {
    dos.machine.write(BUFFER, b"A.EXE\0");
    let mut regs = Regs { ss: 0x6000, esp: 0x1000, ..Regs::with_ax(0x4B00) };
    regs.set_ds_dx(BUFFER);
    regs.set_es_bx(FarPtr::new(0x6000, 0x2000));
    assert!(!dos.int_21(regs).carry());
    let psp = SDA.psp().get(&dos.machine);
    assert_eq!(dos.machine.get::<u16>(psp.at(0x100)), psp.0 + 0x10 + 7);
    (psp.0, psp.psp().memory_end().get(&dos.machine).0)
}

fn lowest_psp() -> u16 {
    start(&mut with_program(0, 1, 0)).0
}

#[test]
fn the_room_below_is_the_programs_and_comes_back_with_its_end() {
    for has_hole_for_environment in [false, true] {
        let mut dos = with_program(0, u16::MAX, WISH);
        if has_hole_for_environment {
            let [hole, _] = [8, 8].map(|size| dos.call(0x4800, size, 0, &[]).ax());
            arena::free(&mut dos.machine, Segment(hole)).unwrap();
        }
        let free = arena::largest(&mut dos.machine).unwrap();
        let (psp, end) = start(&mut dos);
        assert!(psp >= lowest_psp() + WISH && end == TOP);
        assert!(arena::largest(&mut dos.machine).unwrap() < 8);
        dos.call(0x4C00, 0, 0, &[]);
        assert_eq!(arena::largest(&mut dos.machine), Ok(free));
    }
}

#[test]
fn a_program_gets_all_that_its_header_asks_for() {
    let (lowest, bare) = (lowest_psp(), 0x10 + 30);
    let all = TOP - lowest - bare;
    assert_eq!(start(&mut with_program(all - WISH, u16::MAX, WISH)), (lowest + WISH, TOP));
    assert_eq!(start(&mut with_program(all - WISH + 1, u16::MAX, WISH)), (lowest, TOP));
    assert_eq!(start(&mut with_program(0, 5, WISH)), (lowest + WISH, lowest + WISH + bare + 5));
}

#[test]
fn all_running_programs_together_lose_at_most_8_kib() {
    let nested = |wish| {
        let mut dos = with_program(0, 1, wish);
        (0..5).map(|_| start(&mut dos).0).last().unwrap()
    };
    assert_eq!(nested(WISH) - nested(0), 2 * WISH);
}
