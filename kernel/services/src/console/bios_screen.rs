//! The screen through INT 10h: for graphics modes, and for programs that have hooked it.

use super::{PLAIN, Screen, Style, VIDEO};
use crate::RealMode;
use crate::bios::{Position, Video};
use abi::Regs;

const SET_MODE: u8 = 0x00;
const SET_CURSOR: u8 = 0x02;
const SCROLL_UP: u8 = 0x06;
const WRITE_CELL: u8 = 0x09;
const TELETYPE: u8 = 0x0E;

pub struct BiosScreen<P>(pub P);

impl<P: RealMode> BiosScreen<P> {
    fn video(&self) -> Video {
        Video::read(&self.0)
    }

    fn call(&self, function: u8, al: u8, [bh, bl]: [u8; 2], cx: u16, dx: u16) {
        let mut regs = Regs::with_ax(u16::from_be_bytes([function, al]));
        regs.set_bx(u16::from_be_bytes([bh, bl]));
        regs.set_cx(cx);
        regs.set_dx(dx);
        self.0.interrupt(VIDEO, &mut regs);
    }

    pub fn ring(&self) {
        self.call(TELETYPE, 0x07, [self.video().page, PLAIN], 0, 0);
    }

    pub fn set_mode(&self, mode: u8) {
        self.call(SET_MODE, mode, [0, 0], 0, 0);
    }

    fn put(&mut self, byte: u8, style: Style) {
        let (video, cursor) = (self.video(), self.cursor());
        let is_text = video.text_segment().is_some();
        let attribute = style.attribute.unwrap_or(PLAIN);
        let page_and_colour = [video.page, if is_text { attribute } else { attribute & 0x0F }];
        let shows = !matches!(byte, b'\r' | b'\n' | 0x08);
        let fills_row = shows && cursor.column >= video.corner.column;
        let stays = fills_row && !style.wraps;
        let is_coloured = is_text && style.attribute.is_some();
        if stays || (shows && is_coloured) {
            self.call(WRITE_CELL, byte, page_and_colour, 1, 0);
        }
        if stays {
            return;
        }
        self.call(TELETYPE, byte, page_and_colour, 0, 0);
        if is_coloured && cursor.row >= video.corner.row && (fills_row || byte == b'\n') {
            self.erase(Position { column: 0, ..video.corner }, video.corner, attribute);
        }
    }
}

impl<P: RealMode> Screen for BiosScreen<P> {
    fn corner(&self) -> Position {
        self.video().corner
    }

    fn cursor(&self) -> Position {
        self.0.get(self.video().cursor())
    }

    fn move_to(&mut self, position: Position) {
        self.call(SET_CURSOR, 0, [self.video().page, 0], 0, position.word());
    }

    fn print(&mut self, text: &[u8], style: Style) {
        text.iter().for_each(|&byte| self.put(byte, style));
    }

    fn erase(&mut self, first: Position, last: Position, attribute: u8) {
        let filling = if self.video().text_segment().is_some() { attribute } else { 0 };
        self.call(SCROLL_UP, 0, [filling, 0], first.word(), last.word());
    }
}
