//! Turning the machine off. The disks have been written by then.

use crate::console::CONSOLE;
use arch::{Global, power, real};
use core::cell::Cell;

static SWITCH: Global<Cell<fn() -> !>> = Global::new(Cell::new(ask_bios));

pub fn turn_off() -> ! {
    SWITCH.get()()
}

/// Has the machine turned off in another way than by its BIOS.
pub fn replace_switch(switch: fn() -> !) {
    SWITCH.set(switch);
}

fn ask_bios() -> ! {
    power::try_to_turn_off();
    CONSOLE.print(b"\r\nIt is now safe to turn the computer off.\r\n");
    loop {
        real::halt();
    }
}
