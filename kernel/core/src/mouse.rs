//! The mouse driver, its ways in, and the video memory that it draws in.

use crate::idle;
use crate::platform::Platform;
use abi::FarPtr;
use arch::Global;
use arch::entries::{self, Kind};
use arch::vga::{self, Planes};
use services::RealMode;
use services::mouse::{Display, Driver, Screen};

static DRIVER: Global<Driver<Platform>> = Global::new(Driver::new(Platform));

pub fn install() {
    const MOUSE: u8 = 0x33;
    let receiver = entries::add(Kind::FarCall, |regs| DRIVER.receive::<Vga>(regs));
    DRIVER.link(Platform.vector(MOUSE), receiver);
    entries::take(MOUSE, |regs| DRIVER.call::<Vga>(regs, idle::polled_mouse));
}

#[derive(Default)]
struct Vga(Planes);

impl Display for Vga {
    fn read(&mut self, screen: &Screen, plane: u8, at: FarPtr) -> u8 {
        self.0.read(screen.has_planes().then_some(plane), at)
    }

    fn write(&mut self, screen: &Screen, plane: u8, at: FarPtr, value: u8) {
        self.0.write(screen.has_planes().then_some(plane), at, value);
    }

    fn place_blinking_cursor(&mut self, screen: &Screen, cell: usize, lines: [u8; 2]) {
        vga::shape_cursor(screen.video.controller, lines);
        vga::move_cursor(screen.video.controller, cell);
    }
}
