//! Waiting for a device. Every wait in this crate is a call of [`Wait::until`], so each has a deadline.

use crate::{Hardware, Irq, Pause};
use vfs::DeviceError;

/// An emulated disk answers within these, so the usual request costs no mode switch.
const SPINS: u32 = 200;
/// After some tens of milliseconds, oversleeping by a timer tick no longer matters much.
const BREATHS: u32 = 2000;

/// The device did not answer in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedOut;

impl From<TimedOut> for DeviceError {
    fn from(_: TimedOut) -> Self {
        Self::NotReady
    }
}

#[derive(Clone, Copy)]
pub struct Wait {
    /// The least time that the device gets. It gets up to a second more.
    pub seconds: u32,
    /// The line that the device raises when it is done.
    pub irq: Option<Irq>,
}

impl Wait {
    /// Asks `poll` until it has an answer, with ever longer pauses.
    #[inline]
    pub fn until<T>(
        self,
        hardware: &impl Hardware,
        mut poll: impl FnMut() -> Option<T>,
    ) -> Result<T, TimedOut> {
        let mut progress = Progress::default();
        loop {
            match poll() {
                Some(answer) => return Ok(answer),
                None => self.pause(hardware, &mut progress)?,
            }
        }
    }

    #[inline(never)]
    fn pause(self, hardware: &impl Hardware, progress: &mut Progress) -> Result<(), TimedOut> {
        progress.pauses = progress.pauses.saturating_add(1);
        if progress.pauses <= SPINS {
            hardware.pause(Pause::Spin);
            return Ok(());
        }
        if progress.seconds_begun > self.seconds {
            return Err(TimedOut);
        }
        let second = hardware.second();
        if progress.second.replace(second).is_some_and(|last| last != second) {
            progress.seconds_begun += 1;
        }
        let patient = progress.pauses > SPINS + BREATHS;
        hardware.pause(if patient { Pause::Sleep } else { Pause::Breathe(self.irq) });
        Ok(())
    }
}

#[derive(Default)]
struct Progress {
    pauses: u32,
    second: Option<u8>,
    seconds_begun: u32,
}
