//! CLOCK$: the built-in driver, and the date and time from whichever driver has that role.

use super::built_in::CLOCK_DRIVER;
use super::installed::{SCRATCH, send};
use crate::dos::Dos;
use crate::machine::{Clock, Device, Input, Machine, Timekeeper};
use abi::Place;
use abi::tables::{ClockRecord, LISTS, Request};
use vfs::DeviceError;
use zerocopy::{FromBytes, IntoBytes};

impl Clock {
    fn from_record(record: ClockRecord) -> Option<Self> {
        Self::new(record.days, [record.hour, record.minute, record.second, record.centisecond])
    }

    fn record(self) -> ClockRecord {
        let [hour, minute, second, centisecond] = self.time_of_day();
        ClockRecord { days: self.days, minute, hour, centisecond, second }
    }
}

impl<M: Machine> Dos<M> {
    /// The machine's clock stands in for an installed driver that gives no time.
    #[inline]
    pub(crate) fn now(&mut self) -> Clock {
        let own = self.machine.now();
        if self.has_installed_clock() { self.ask_clock(Request::READ, own) } else { own }
    }

    pub(crate) fn set_clock(&mut self, clock: Clock) {
        if self.has_installed_clock() {
            self.ask_clock(Request::WRITE, clock);
        } else {
            self.machine.set_clock(clock);
        }
    }

    fn has_installed_clock(&self) -> bool {
        LISTS.clock().get(&self.machine) != CLOCK_DRIVER.pointer()
    }

    /// Hands the driver a time, and returns the one that it leaves in its place.
    #[cold]
    fn ask_clock(&mut self, command: u8, clock: Clock) -> Clock {
        let header = Place::new(LISTS.clock().get(&self.machine));
        let count = size_of::<ClockRecord>() as u16;
        self.machine.put(SCRATCH, clock.record());
        let request = Request { buffer: SCRATCH, count, ..Request::new(command) };
        let answer = send(&mut self.machine, header, request).ok();
        answer.and_then(|_| Clock::from_record(self.machine.get(SCRATCH))).unwrap_or(clock)
    }
}

pub struct ClockDevice<'a, M>(pub &'a mut M);

impl<M: Timekeeper> Device for ClockDevice<'_, M> {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        let (record, _) = ClockRecord::read_from_prefix(data).map_err(|_| DeviceError::Failed)?;
        self.0.set_clock(Clock::from_record(record).ok_or(DeviceError::Failed)?);
        Ok(())
    }

    fn peek(&mut self) -> Input {
        Input::Byte(self.0.now().record().as_bytes()[0])
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let record = self.0.now().record();
        buffer.iter_mut().zip(record.as_bytes()).map(|(place, byte)| *place = *byte).count()
    }
}
