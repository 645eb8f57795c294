//! CLOCK$: the built-in driver, and the date and time from whichever driver has that role.

use super::built_in::CLOCK_DRIVER;
use super::installed::{SCRATCH, send};
use crate::machine::{Clock, Device, Input, Machine, Timekeeper};
use abi::offers::{TICKS, TIME, TimeOffer};
use abi::tables::{ClockRecord, LISTS, Request};
use abi::{Memory, Place, Regs};
use vfs::{Date, DeviceError, Time, Timestamp};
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

/// The machine's clock stands in for an installed driver that gives no time.
#[inline]
pub fn now(machine: &mut impl Machine) -> Clock {
    let own = machine.now();
    if has_installed_clock(machine) { ask_clock(machine, Request::READ, own) } else { own }
}

pub fn set_clock(machine: &mut impl Machine, clock: Clock) {
    if has_installed_clock(machine) {
        ask_clock(machine, Request::WRITE, clock);
    } else {
        machine.set_clock(clock);
    }
}

/// Lets the resident half repeat what 2Ch has just answered, unless a driver of a program's told it.
pub fn offer_time(machine: &mut impl Machine, answer: &Regs) {
    if machine.is_steady() && !has_installed_clock(machine) {
        let (clock, ticks) = (CLOCK_DRIVER.pointer(), TICKS.get(machine));
        TIME.set(machine, TimeOffer { clock, ticks, cx: answer.cx(), dx: answer.dx() });
    }
}

fn has_installed_clock(memory: &impl Memory) -> bool {
    LISTS.clock().get(memory) != CLOCK_DRIVER.pointer()
}

/// Hands the driver a time, and returns the one that it leaves in its place.
#[cold]
fn ask_clock(machine: &mut impl Machine, command: u8, clock: Clock) -> Clock {
    let header = Place::new(LISTS.clock().get(machine));
    let count = size_of::<ClockRecord>() as u16;
    machine.put(SCRATCH, clock.record());
    let request = Request { buffer: SCRATCH, count, ..Request::new(command) };
    let answer = send(machine, header, request).ok();
    answer.and_then(|_| Clock::from_record(machine.get(SCRATCH))).unwrap_or(clock)
}

/// Dates files. It keeps the last day that it turned into a date, since that takes a while.
#[derive(Default)]
pub struct Calendar {
    days: Option<u16>,
    date: Date,
}

impl Calendar {
    pub fn timestamp(&mut self, machine: &mut impl Machine) -> Timestamp {
        let now = now(machine);
        if self.days != Some(now.days) {
            *self = Self { days: Some(now.days), date: Date::from_days(now.days) };
        }
        Timestamp { date: self.date, time: Time::from_seconds(now.centiseconds / 100) }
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
