//! The mouse driver's ways in: INT 33h, and the BIOS's call for each report of a PS/2 mouse.
//!
//! The hardware is left alone until a program first asks for the mouse.

use super::{Display, Mouse, Packet};
use crate::RealMode;
use crate::bios::Video;
use abi::{FarPtr, Regs};
use core::cell::{Cell, RefCell};

const RESET: u16 = 0x00;
const DISABLE: u16 = 0x1F;
const ENABLE: u16 = 0x20;
const SOFT_RESET: u16 = 0x21;
const BIOS_SWITCH: u16 = 0xC200;
const BIOS_INITIALISE: u16 = 0xC205;
const BIOS_SET_HANDLER: u16 = 0xC207;

pub struct Driver<P> {
    pc: P,
    /// What INT 33h pointed at before.
    previous: Cell<FarPtr>,
    /// The address at which the BIOS can call [`Self::receive`].
    receiver: Cell<FarPtr>,
    is_running: Cell<bool>,
    mouse: RefCell<Option<Mouse>>,
}

/// Each drawing gets a display of its own, which is dropped before real mode runs.
impl<P: RealMode> Driver<P> {
    pub const fn new(pc: P) -> Self {
        Self {
            pc,
            previous: Cell::new(FarPtr::NULL),
            receiver: Cell::new(FarPtr::NULL),
            is_running: Cell::new(false),
            mouse: RefCell::new(None),
        }
    }

    pub fn link(&self, previous: FarPtr, receiver: FarPtr) {
        self.previous.set(previous);
        self.receiver.set(receiver);
    }

    /// INT 33h. `polled` hears of each question about the position or the buttons.
    pub fn call<D: Display + Default>(&self, regs: &mut Regs, polled: impl FnOnce()) {
        let is_running = self.is_running.get();
        match regs.ax() {
            // Another driver may have had the hardware since the last reset.
            RESET if !self.start() => return regs.set_bx(0),
            0x01 | 0x03..=0x0C | 0x14 | ENABLE | SOFT_RESET if !is_running && !self.start() => {
                return;
            }
            0x03 | 0x05 | 0x06 => polled(),
            DISABLE => {
                if is_running {
                    self.bios(BIOS_SWITCH, FarPtr::NULL);
                    self.is_running.set(false);
                }
                regs.set_es_bx(self.previous.get());
            }
            _ => {}
        }
        self.with_mouse(|mouse| mouse.call(regs, &mut self.pc.memory(), &mut D::default()));
    }

    /// The BIOS has pushed a report, a word for each byte.
    pub fn receive<D: Display + Default>(&self, regs: &Regs) {
        let [_, y, x, status] = self.pc.get::<[u16; 4]>(regs.stack()).map(|word| word as u8);
        let packet = Packet { status, x, y };
        let due = self.with_mouse(|mouse| mouse.report(packet, &self.pc, &mut D::default()));
        if let Some((handler, mut regs)) = due {
            self.pc.call_far(handler, &mut regs);
        }
    }

    fn with_mouse<R>(&self, run: impl FnOnce(&mut Mouse) -> R) -> R {
        run(self.mouse.borrow_mut().get_or_insert_with(|| Mouse::new(Video::read(&self.pc))))
    }

    /// Has the BIOS send us the mouse's reports. False if there is no mouse.
    fn start(&self) -> bool {
        const THREE_BYTES: FarPtr = FarPtr::new(0, 0x0300);
        const ON: FarPtr = FarPtr::new(0, 0x0100);
        let is_running = self.bios(BIOS_INITIALISE, THREE_BYTES)
            && self.bios(BIOS_SET_HANDLER, self.receiver.get())
            && self.bios(BIOS_SWITCH, ON);
        self.is_running.set(is_running);
        is_running
    }

    fn bios(&self, function: u16, es_bx: FarPtr) -> bool {
        let mut regs = Regs::with_ax(function);
        regs.set_es_bx(es_bx);
        self.pc.interrupt(0x15, &mut regs);
        !regs.carry()
    }
}
