//! The first of the PC's interrupt controllers, which belongs to real mode.

use x86::io::{inb, outb};

const COMMAND: u16 = 0x20;
const MASK: u16 = 0x21;
const SHOW_REQUESTS: u8 = 0x0A;

/// Whether a [`crate::real::halt`] is sure to end. Programs mask the timer, and call DOS from its handler.
pub fn timer_would_wake() -> bool {
    const SHOW_IN_SERVICE: u8 = 0x0B;
    const TIMER: u8 = 0x01;
    // SAFETY: this only reads the interrupt controller, and leaves it showing what it does at reset.
    let blocked = unsafe {
        outb(COMMAND, SHOW_IN_SERVICE);
        let in_service = inb(COMMAND);
        outb(COMMAND, SHOW_REQUESTS);
        in_service | inb(MASK)
    };
    blocked & TIMER == 0
}

/// Whether an interrupt that is not masked waits to be served. The second controller's show as IRQ 2.
pub fn has_request() -> bool {
    // SAFETY: as above.
    unsafe {
        outb(COMMAND, SHOW_REQUESTS);
        inb(COMMAND) & !inb(MASK) != 0
    }
}

/// Unmasks one of IRQ 0 to 7.
pub fn let_through(irq: u8) {
    // SAFETY: only real mode takes interrupts.
    unsafe { outb(MASK, inb(MASK) & !(1 << irq)) }
}
