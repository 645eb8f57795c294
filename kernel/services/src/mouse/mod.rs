//! INT 33h, as version 6.26 of Microsoft's mouse driver answers it.

mod cursor;
mod driver;
mod screen;
mod state;
#[cfg(test)]
mod tests;

pub use cursor::Display;
pub use driver::Driver;
pub use screen::Screen;
pub use state::Packet;

use crate::bios::Video;
use abi::{FarPtr, Memory, Regs};
use cursor::Cursor;
use state::{Clicks, Handler, State};

const VERSION: u16 = 0x0626;
const PS2_MOUSE: u16 = 0x0400;
const BUTTONS: u16 = 3;
const YES: u16 = 0xFFFF;

pub struct Mouse {
    state: State,
    screen: Screen,
    cursor: Cursor,
}

impl Mouse {
    pub fn new(video: Video) -> Self {
        let screen = Screen::new(video);
        Self { state: State::new(&screen), screen, cursor: Cursor::default() }
    }

    /// Serves a call. Starting and stopping the hardware is the caller's part.
    pub fn call(&mut self, regs: &mut Regs, memory: &mut impl Memory, display: &mut impl Display) {
        self.follow_screen(memory);
        match regs.ax() {
            0x00 | 0x21 => {
                self.state.reset(&self.screen);
                regs.set_ax(YES);
                regs.set_bx(BUTTONS);
            }
            0x16 => memory.put(regs.es_dx(), self.state),
            0x17 => self.state = memory.get(regs.es_dx()),
            0x09 => {
                self.state.shape.set_arrow(signed(regs.bx(), regs.cx()), memory.get(regs.es_dx()))
            }
            _ if self.set(regs) => {}
            _ => self.get(regs),
        }
        self.redraw(display);
    }

    /// The calls that return nothing.
    fn set(&mut self, regs: &Regs) -> bool {
        let state = &mut self.state;
        let cx_dx = signed(regs.cx(), regs.dx());
        match regs.ax() {
            0x01 => state.show(),
            0x02 => state.hidden = state.hidden.saturating_add(1),
            0x04 => state.move_to(cx_dx),
            0x07 => state.axes[0].confine(cx_dx),
            0x08 => state.axes[1].confine(cx_dx),
            0x0A => state.shape.set_text(regs.bx() == 1, [regs.cx(), regs.dx()]),
            0x0C => state.handler = Handler { events: regs.cx(), code: regs.es_dx() },
            0x0F => [state.axes[0].ratio, state.axes[1].ratio] = [regs.cx(), regs.dx()],
            0x10 => state.avoid(cx_dx, signed(regs.si(), regs.di())),
            0x13 => state.threshold = regs.dx(),
            0x1A => state.set_sensitivity([regs.bx(), regs.cx(), regs.dx()]),
            0x1D => state.page = regs.bx(),
            _ => return false,
        }
        true
    }

    fn get(&mut self, regs: &mut Regs) {
        let position = self.position();
        let state = &mut self.state;
        match regs.ax() {
            0x03 => set_bx_cx_dx(regs, state.buttons, position),
            function @ (0x05 | 0x06) => {
                let clicks = state.take_clicks(regs.bx(), function == 0x05);
                let Clicks { count, position } = clicks;
                regs.set_ax(state.buttons);
                set_bx_cx_dx(regs, count, self.screen.snap(position));
            }
            0x0B => set_bx_cx_dx(regs, regs.bx(), state.take_mickeys()),
            0x14 => {
                let new = Handler { events: regs.cx(), code: regs.es_dx() };
                let old = core::mem::replace(&mut state.handler, new);
                regs.set_cx(old.events);
                regs.set_es_dx(old.code);
            }
            0x15 => regs.set_bx(size_of::<State>() as u16),
            // There are no handlers for clicks with Shift, Ctrl or Alt.
            0x18 => regs.set_ax(YES),
            0x19 => regs.set_cx(0),
            0x1B => {
                let [x, y] = state.axes.map(|axis| axis.speed);
                set_bx_cx_dx(regs, x, signed(y, state.threshold));
            }
            0x1E => regs.set_bx(state.page),
            0x1F => state.hidden = state.hidden.max(1),
            0x23 => regs.set_bx(0),
            0x24 => set_bx_cx_dx(regs, VERSION, signed(PS2_MOUSE, regs.dx())),
            0x26 => set_bx_cx_dx(regs, 0, self.screen.last),
            _ => {}
        }
    }

    /// Takes a report from the mouse. Returns the program's handler, if it is due, with its registers.
    pub fn report(
        &mut self,
        packet: Packet,
        memory: &impl Memory,
        display: &mut impl Display,
    ) -> Option<(FarPtr, Regs)> {
        self.follow_screen(memory);
        let events = self.state.apply(packet) & self.state.handler.events;
        self.redraw(display);
        let mut regs = Regs::with_ax(events);
        set_bx_cx_dx(&mut regs, self.state.buttons, self.position());
        regs.set_si(self.state.axes[0].mickeys as u16);
        regs.set_di(self.state.axes[1].mickeys as u16);
        let code = self.state.handler.code;
        (events != 0 && code != FarPtr::NULL).then_some((code, regs))
    }

    fn position(&self) -> [i16; 2] {
        self.screen.snap(self.state.position())
    }

    /// Other drivers hook INT 10h to learn of a new mode. That would slow the console down.
    fn follow_screen(&mut self, memory: &impl Memory) {
        let screen = Screen::new(Video::read(memory));
        if screen.video.mode != self.screen.video.mode {
            self.cursor = Cursor::default();
            self.state.hidden = 1;
        }
        if (screen.video.mode, screen.last) != (self.screen.video.mode, self.screen.last) {
            self.state.fit(&screen);
        }
        self.screen = screen;
    }

    fn redraw(&mut self, display: &mut impl Display) {
        let position = self.position();
        self.state.hide_if_avoided(position);
        let wanted = (self.state.hidden == 0).then_some((position, &self.state.shape));
        self.cursor.update(display, &self.screen, wanted);
    }
}

fn signed(x: u16, y: u16) -> [i16; 2] {
    [x as i16, y as i16]
}

fn set_bx_cx_dx(regs: &mut Regs, bx: u16, [cx, dx]: [i16; 2]) {
    regs.set_bx(bx);
    regs.set_cx(cx as u16);
    regs.set_dx(dx as u16);
}
