//! Draws the mouse cursor into video memory, and takes it out again.

use super::screen::{Layout, Screen};
use crate::bios::Position;
use abi::{FarPtr, Segment};
use alloc::vec::Vec;
use zerocopy::{FromBytes, Immutable, IntoBytes};

const GRAPHICS: Segment = Segment(0xA000);
const CGA: Segment = Segment(0xB800);
const CGA_ODD_ROWS: u16 = 0x2000;
const WHITE: u8 = 0x0F;

/// The adapter. The plane only counts on a [`Screen`] that has them.
pub trait Display {
    fn read(&mut self, screen: &Screen, plane: u8, at: FarPtr) -> u8;

    fn write(&mut self, screen: &Screen, plane: u8, at: FarPtr, value: u8);

    /// Puts the blinking cursor in a cell, between two scan lines.
    fn place_blinking_cursor(&mut self, screen: &Screen, cell: usize, lines: [u8; 2]);
}

/// Each pair of masks is one that the screen is ANDed with, and one that it is then XORed with.
#[derive(Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Shape {
    /// Masks for a cell, or the blinking cursor's scan lines.
    text: [u16; 2],
    blinks: u16,
    hot_spot: [i16; 2],
    /// Masks of 16 by 16 pixels.
    arrow: [[u16; 16]; 2],
}

impl Shape {
    pub const DEFAULT: Self =
        Self { text: [0x77FF, 0x7700], blinks: 0, hot_spot: [0, 0], arrow: default_arrow() };

    pub fn set_text(&mut self, blinks: bool, masks: [u16; 2]) {
        (self.blinks, self.text) = (blinks.into(), masks);
    }

    pub fn set_arrow(&mut self, hot_spot: [i16; 2], masks: [[u16; 16]; 2]) {
        (self.hot_spot, self.arrow) = (hot_spot, masks);
    }
}

/// White, with a black edge one pixel wide.
const fn default_arrow() -> [[u16; 16]; 2] {
    const FILLED: [u16; 16] = [
        0x0000, 0x4000, 0x6000, 0x7000, 0x7800, 0x7C00, 0x7E00, 0x7F00, 0x7F80, 0x7FC0, 0x7C00,
        0x6600, 0x4600, 0x0300, 0x0300, 0x0000,
    ];
    let (mut kept, mut row) = ([0; 16], 0);
    while row < 16 {
        let near = FILLED[(row + 15) % 16] | FILLED[row] | FILLED[(row + 1) % 16];
        kept[row] = !(near << 1 | near | near >> 1);
        row += 1;
    }
    [kept, FILLED]
}

/// One byte of video memory that the cursor has changed.
struct Patch {
    plane: u8,
    at: FarPtr,
    original: u8,
    drawn: u8,
}

#[derive(Default)]
pub struct Cursor {
    shown: Option<(Screen, [i16; 2], Shape)>,
    patches: Vec<Patch>,
}

impl Cursor {
    pub fn update(
        &mut self,
        display: &mut impl Display,
        screen: &Screen,
        wanted: Option<([i16; 2], &Shape)>,
    ) {
        let wanted = wanted.map(|(position, shape)| (*screen, position, *shape));
        if wanted == self.shown {
            return;
        }
        // What a program has written over the cursor stays.
        for Patch { plane, at, original, drawn } in self.patches.drain(..) {
            if display.read(screen, plane, at) == drawn {
                display.write(screen, plane, at, original);
            }
        }
        self.shown = wanted;
        if let Some((_, position, shape)) = &wanted {
            Brush { display, screen, patches: &mut self.patches }.draw(*position, shape);
        }
    }
}

struct Brush<'a, D> {
    display: &'a mut D,
    screen: &'a Screen,
    patches: &'a mut Vec<Patch>,
}

impl<D: Display> Brush<'_, D> {
    fn draw(&mut self, position: [i16; 2], shape: &Shape) {
        let Screen { layout, last, unit, .. } = *self.screen;
        // A CGA cursor is 16 virtual pixels wide in any of its modes.
        let unit = if layout == Layout::Cga { [1, 1] } else { unit };
        let [width, height] = [0, 1].map(|i| i32::from(last[i] / unit[i]) + 1);
        let [x, y] = [0, 1].map(|i| i32::from(position[i] / unit[i]));
        if let Layout::Text(segment) = layout {
            if (0..width).contains(&x) && (0..height).contains(&y) {
                self.cell(segment, Position { column: x as u8, row: y as u8 }, shape);
            }
            return;
        }
        let (left, top) = (x - i32::from(shape.hot_spot[0]), y - i32::from(shape.hot_spot[1]));
        let page = self.screen.video.page_start;
        for (row, y) in (top..top + 16).enumerate().filter(|(_, y)| (0..height).contains(y)) {
            let (masks, y) = (shape.arrow.map(|mask| mask[row]), y as u16);
            let planes_row = GRAPHICS.at(page.wrapping_add(y * (width / 8) as u16));
            match layout {
                Layout::Bytes => self.bytes(GRAPHICS.at(y * width as u16), left, width, masks),
                Layout::Cga => {
                    self.bits(0, CGA.at(y % 2 * CGA_ODD_ROWS + y / 2 * 80), left, width, masks)
                }
                Layout::Planes => {
                    (0..4).for_each(|plane| self.bits(plane, planes_row, left, width, masks))
                }
                Layout::Text(_) | Layout::Unknown => {}
            }
        }
    }

    fn cell(&mut self, segment: Segment, position: Position, shape: &Shape) {
        let cell = self.screen.video.cell(position);
        if shape.blinks != 0 {
            return self.display.place_blinking_cursor(
                self.screen,
                cell,
                shape.text.map(|line| line as u8),
            );
        }
        for byte in 0..2 {
            let masks = shape.text.map(|mask| mask.to_le_bytes()[byte]);
            self.patch(0, segment.at((2 * cell + byte) as u16), masks);
        }
    }

    fn bytes(&mut self, row: FarPtr, left: i32, width: i32, [kept, flipped]: [u16; 2]) {
        for (index, x) in (left..left + 16).enumerate().filter(|(_, x)| (0..width).contains(x)) {
            let pick = |mask: u16, value| if mask << index & 0x8000 == 0 { 0 } else { value };
            self.patch(0, row.plus(x as usize), [pick(kept, 0xFF), pick(flipped, WHITE)]);
        }
    }

    fn bits(&mut self, plane: u8, row: FarPtr, left: i32, width: i32, [kept, flipped]: [u16; 2]) {
        let shifted = |mask: u16| (u32::from(mask) << 16 >> (left & 7)).to_be_bytes();
        let (cleared, flipped, first) = (shifted(!kept), shifted(flipped), left >> 3);
        for (index, x) in (first..first + 3).enumerate().filter(|(_, x)| (0..width / 8).contains(x))
        {
            self.patch(plane, row.plus(x as usize), [!cleared[index], flipped[index]]);
        }
    }

    fn patch(&mut self, plane: u8, at: FarPtr, [kept, flipped]: [u8; 2]) {
        if [kept, flipped] != [0xFF, 0] {
            let original = self.display.read(self.screen, plane, at);
            let drawn = original & kept ^ flipped;
            self.display.write(self.screen, plane, at, drawn);
            self.patches.push(Patch { plane, at, original, drawn });
        }
    }
}
