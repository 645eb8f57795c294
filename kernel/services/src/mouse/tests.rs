//! The mouse as a program sees it.

use super::*;
use crate::testing::Ram;
use std::collections::BTreeMap;

const BUFFER: FarPtr = FarPtr::new(0x1000, 0);
const BACKGROUND: u8 = 0x17;

/// The bytes that differ from the background, by plane and address.
#[derive(Default)]
struct Picture {
    changes: BTreeMap<(u8, u32), u8>,
    blinking: Option<(usize, [u8; 2])>,
}

impl Display for Picture {
    fn read(&mut self, _: &Screen, plane: u8, at: FarPtr) -> u8 {
        *self.changes.get(&(plane, at.linear())).unwrap_or(&BACKGROUND)
    }

    fn write(&mut self, _: &Screen, plane: u8, at: FarPtr, value: u8) {
        self.changes.insert((plane, at.linear()), value);
        self.changes.retain(|_, value| *value != BACKGROUND);
    }

    fn place_blinking_cursor(&mut self, _: &Screen, cell: usize, lines: [u8; 2]) {
        self.blinking = Some((cell, lines));
    }
}

struct Machine {
    mouse: Mouse,
    ram: Ram,
    picture: Picture,
}

impl Machine {
    fn new(mode: u8) -> Self {
        let mouse = Mouse::new(Video::default());
        let mut pc = Self { mouse, ram: Ram::new(), picture: Picture::default() };
        pc.set_mode(mode);
        pc
    }

    fn set_mode(&mut self, mode: u8) {
        self.ram.put(FarPtr::new(0x40, 0x49), [mode, 80]);
    }

    /// Passes and returns BX, CX and DX.
    fn call(&mut self, function: u16, arguments: [i16; 3]) -> [i16; 3] {
        let [ebx, ecx, edx] = arguments.map(|word| u32::from(word as u16));
        let mut regs = Regs { ebx, ecx, edx, es: BUFFER.segment, ..Regs::with_ax(function) };
        self.mouse.call(&mut regs, &mut self.ram, &mut self.picture);
        [regs.bx(), regs.cx(), regs.dx()].map(|word| word as i16)
    }

    fn ask(&mut self, function: u16) -> [i16; 3] {
        self.call(function, [0; 3])
    }

    fn push(&mut self, buttons: u8, right: i16, down: i16) -> Option<(FarPtr, Regs)> {
        let status = buttons | 8 | u8::from(right < 0) << 4 | u8::from(down > 0) << 5;
        let packet = Packet { status, x: right as u8, y: -down as u8 };
        self.mouse.report(packet, &self.ram, &mut self.picture)
    }

    fn changes(&self) -> Vec<(u8, u32, u8)> {
        self.picture.changes.iter().map(|(&(plane, at), &value)| (plane, at, value)).collect()
    }
}

#[test]
fn each_mode_starts_in_the_middle_of_its_virtual_screen() {
    for (mode, y) in [(3, 96), (0x10, 175), (0x12, 240), (0x13, 100), (0x6A, 100)] {
        assert_eq!(Machine::new(mode).ask(0x03), [0, 320, y]);
    }
}

#[test]
fn small_motions_add_up_at_the_chosen_ratio() {
    let mut pc = Machine::new(0x12);
    (0..6).for_each(|_| _ = pc.push(0, -1, 1));
    assert_eq!(pc.ask(0x03), [0, 314, 243]);
    pc.call(0x0F, [0, 4, 8]);
    pc.call(0x1A, [100, 25, 0]);
    pc.push(0, 10, -10);
    assert_eq!(pc.ask(0x03), [0, 354, 238]);
    assert_eq!([pc.ask(0x0B), pc.ask(0x0B)], [[0, 4, -4], [0; 3]]);
}

#[test]
fn the_range_holds_the_position_but_not_the_counters() {
    let mut pc = Machine::new(0x12);
    pc.call(0x07, [0, 100, -50]);
    assert_eq!(pc.ask(0x03)[1], 100);
    pc.push(0, -255, 0);
    assert_eq!((pc.ask(0x03)[1], pc.ask(0x0B)[1]), (-50, -255));
}

#[test]
fn clicks_are_counted_with_the_place_of_the_last() {
    let mut pc = Machine::new(3);
    for (buttons, right) in [(2, 0), (0, 0), (2, 19), (2, 40)] {
        pc.push(buttons, right, 0);
    }
    assert_eq!(pc.call(0x05, [1, 0, 0]), [2, 336, 96]);
    assert_eq!(pc.call(0x05, [1, 0, 0]), [0, 336, 96]);
    assert_eq!(pc.call(0x06, [1, 0, 0]), [1, 320, 96]);
    assert_eq!(pc.call(0x05, [-1, 0, 0]), [0; 3]);
}

#[test]
fn the_handler_gets_only_the_events_it_asked_for() {
    let mut pc = Machine::new(3);
    pc.call(0x0C, [0, 0x24, 0]);
    assert!(pc.push(1, 8, 0).is_none());
    let (code, regs) = pc.push(4, 0, 3).unwrap();
    assert_eq!(code, BUFFER);
    assert_eq!([regs.ax(), regs.bx(), regs.cx(), regs.si(), regs.di()], [0x24, 4, 328, 8, 3]);
    assert_eq!(pc.call(0x14, [0, 1, 0])[1], 0x24);
    pc.ask(0x21);
    assert!(pc.push(0, 1, 1).is_none());
}

#[test]
fn the_text_cursor_inverts_one_cell_while_it_is_shown() {
    let mut pc = Machine::new(3);
    for function in [0x04, 0x01, 0x01] {
        pc.ask(function);
    }
    pc.push(0, 8, 16);
    assert_eq!(pc.changes(), [(0, 0xB_80A3, 0x60)]);
    for function in [0x02, 0x02, 0x01] {
        pc.ask(function);
        assert_eq!(pc.changes(), []);
    }
    pc.call(0x0A, [1, 2, 5]);
    pc.ask(0x01);
    assert_eq!((pc.changes(), pc.picture.blinking), (vec![], Some((81, [2, 5]))));
}

#[test]
fn text_written_over_the_cursor_stays() {
    let mut pc = Machine::new(3);
    pc.ask(0x01);
    pc.picture.changes.values_mut().for_each(|attribute| *attribute = 0x4E);
    pc.ask(0x02);
    assert_eq!(pc.changes()[0].2, 0x4E);
}

#[test]
fn the_cursor_hides_on_entering_the_avoided_region() {
    let mut pc = Machine::new(3);
    pc.ask(0x01);
    pc.call(0x10, [0, 100, 100]);
    assert_eq!(pc.changes().len(), 1);
    pc.push(0, -250, 0);
    assert_eq!(pc.changes(), []);
}

#[test]
fn a_graphics_cursor_lands_on_its_pixel_in_each_layout() {
    let mut dot = [[0xFFFFu16; 16], [0; 16]];
    dot[1][1] = 0x2000;
    let planes = |at, value| (0..4).map(|plane| (plane, at, value)).collect();
    let expected = [
        (0x06, vec![(0, 0xB_A051, 0x37)]),
        (0x0D, planes(0xA_0078, 0x13)),
        (0x12, planes(0xA_00F1, 0x37)),
        (0x13, vec![(0, 0xA_03C5, 0x18)]),
    ];
    for (mode, changes) in expected {
        let mut pc = Machine::new(mode);
        pc.ram.put(BUFFER, dot);
        pc.call(0x09, [2, 1, 0]);
        pc.call(0x04, [0, 10, 3]);
        pc.ask(0x01);
        assert_eq!(pc.changes(), changes);
    }
}

#[test]
fn the_arrow_is_cut_off_at_the_edges_and_leaves_no_trace() {
    let mut pc = Machine::new(0x13);
    pc.call(0x04, [0, 639, 198]);
    pc.ask(0x01);
    assert_eq!(pc.changes(), [(0, 0xA_0000 + 63_679, 0), (0, 0xA_0000 + 63_999, 0)]);
    pc.push(0, -100, -100);
    pc.ask(0x02);
    assert_eq!(pc.changes(), []);
}

#[test]
fn a_new_mode_hides_the_cursor_and_restores_nothing() {
    let mut pc = Machine::new(3);
    pc.ask(0x01);
    pc.set_mode(0x12);
    assert_eq!(pc.ask(0x26), [0, 639, 479]);
    assert_eq!(pc.changes().len(), 1);
}

#[test]
fn a_saved_state_comes_back() {
    let mut pc = Machine::new(3);
    pc.call(0x04, [0, 16, 24]);
    for function in [0x01, 0x16, 0x00, 0x17] {
        pc.ask(function);
    }
    assert_eq!((pc.ask(0x03), pc.changes().len()), ([0, 16, 24], 1));
}

#[test]
fn any_restored_state_keeps_the_cursor_in_video_memory() {
    for (mode, seed) in [1, 3, 4, 0x0D, 0x12, 0x13]
        .into_iter()
        .flat_map(|mode| (0..8).map(move |seed| (mode, seed)))
    {
        let mut pc = Machine::new(mode);
        let words = [0u16, 1, 0x7FFF, 0x8000, 0xFFFF, 600, 190];
        let state: [u16; 128] = core::array::from_fn(|index| words[index * seed % 7]);
        pc.ram.put(BUFFER, state);
        pc.ask(0x17);
        pc.mouse.state.hidden = 0;
        pc.push(7, 255, -255);
        assert!(pc.changes().iter().all(|(_, at, _)| (0xA_0000..0xC_0000).contains(at)));
    }
}
