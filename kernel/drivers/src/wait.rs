//! Waiting for a device. Every wait for a disk is made here, so each has a deadline.
//!
//! Between two looks at the device, interrupts are served. Under QEMU that is also the quickest
//! way: sleeping adds a wake-up to each request, and tight polling of a port keeps taking the lock
//! that the emulator needs in order to finish the request.

use crate::Hardware;
use vfs::DeviceError;

/// About 15 ms under QEMU. After that, oversleeping by a timer tick no longer matters much.
const BREATHS: u32 = 2000;

/// The device did not answer in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedOut;

impl From<TimedOut> for DeviceError {
    fn from(_: TimedOut) -> Self {
        Self::NotReady
    }
}

/// The least time that a device gets. It gets up to a second more.
#[derive(Clone, Copy)]
pub struct Seconds(pub u32);

/// Asks `poll` until it has an answer: [`briefly`], and then [`patiently`].
pub fn until<T>(
    hardware: &impl Hardware,
    limit: Seconds,
    mut poll: impl FnMut() -> Option<T>,
) -> Result<T, TimedOut> {
    briefly(hardware, &mut poll).map_or_else(|| patiently(hardware, limit, poll), Ok)
}

/// Polls for a short while without sleeping.
pub fn briefly<T>(hardware: &impl Hardware, mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    for _ in 0..BREATHS {
        match poll() {
            None => hardware.breathe(),
            answer => return answer,
        }
    }
    None
}

/// Polls after each interrupt.
pub fn patiently<T>(
    hardware: &impl Hardware,
    limit: Seconds,
    mut poll: impl FnMut() -> Option<T>,
) -> Result<T, TimedOut> {
    let (mut second, mut seconds_begun) = (hardware.second(), 0u32);
    loop {
        match poll() {
            Some(answer) => return Ok(answer),
            None if seconds_begun > limit.0 => return Err(TimedOut),
            None => hardware.sleep(),
        }
        let now = hardware.second();
        seconds_begun += u32::from(core::mem::replace(&mut second, now) != now);
    }
}
