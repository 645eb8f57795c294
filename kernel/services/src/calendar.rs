//! The date and the time: the BIOS's timer ticks, and a count of days from the battery-backed clock.

use crate::RealMode;
use crate::bios::{MIDNIGHT, TICKS};
use crate::clock::{self, Rtc};
use abi::Regs;
use core::cell::Cell;
use int21::Clock;

const TIME_SERVICES: u8 = 0x1A;
const READ_RTC_TIME: u16 = 0x0200;
const SET_RTC_TIME: u16 = 0x0300;
const READ_RTC_DATE: u16 = 0x0400;
const SET_RTC_DATE: u16 = 0x0500;

pub struct Calendar<P> {
    pc: P,
    days: Cell<u16>,
}

impl<P: RealMode> Calendar<P> {
    pub const fn new(pc: P) -> Self {
        Self { pc, days: Cell::new(0) }
    }

    pub fn start(&self) {
        self.catch_up(0);
    }

    #[inline]
    pub fn now(&self) -> Clock {
        self.notice_midnight();
        Clock { days: self.days.get(), centiseconds: clock::centiseconds(self.pc.get(TICKS)) }
    }

    pub fn set(&self, to: Clock) {
        let Rtc { date, time: [hour, minute, second] } = Rtc::new(to.days, to.centiseconds);
        self.call(SET_RTC_TIME, [hour, minute, second, 0]);
        self.call(SET_RTC_DATE, date);
        self.resume(to);
    }

    /// Sets all but the battery-backed clock, which runs on while a machine is saved.
    pub fn resume(&self, to: Clock) {
        self.days.set(to.days);
        self.pc.memory().put(TICKS, clock::ticks(to.centiseconds));
        self.pc.memory().put(MIDNIGHT, 0u8);
    }

    /// Answers INT 1Ah 00h. The BIOS would clear its note of midnight, and so lose DOS a day.
    #[inline]
    pub fn read_ticks(&self, regs: &mut Regs) {
        regs.set_ax(self.pc.get::<u8>(MIDNIGHT).into());
        self.notice_midnight();
        let [dx, cx] = self.pc.get(TICKS);
        regs.set_cx(cx);
        regs.set_dx(dx);
        regs.set_carry(false);
    }

    /// Must come before anything that clears the BIOS's note of midnight.
    #[inline]
    pub fn notice_midnight(&self) {
        if self.pc.get::<u8>(MIDNIGHT) != 0 {
            self.catch_up(self.days.get().saturating_add(1));
        }
    }

    /// Takes the day from the battery-backed clock, since the timer does not say how many have passed.
    #[cold]
    fn catch_up(&self, earliest: u16) {
        self.pc.memory().put(MIDNIGHT, 0u8);
        self.days.set(earliest);
        // The clock refuses to be read while it counts on.
        let day =
            (0..3).find_map(|_| self.read_rtc()).and_then(|rtc| rtc.day_of(self.pc.get(TICKS)));
        self.days.update(|days| days.max(day.unwrap_or(0)));
    }

    fn read_rtc(&self) -> Option<Rtc> {
        let date = self.call(READ_RTC_DATE, [0; 4])?;
        let [hour, minute, second, _] = self.call(READ_RTC_TIME, [0; 4])?;
        (self.call(READ_RTC_DATE, [0; 4])? == date)
            .then_some(Rtc { date, time: [hour, minute, second] })
    }

    /// Passes and returns CH, CL, DH and DL.
    fn call(&self, function: u16, [ch, cl, dh, dl]: [u8; 4]) -> Option<[u8; 4]> {
        let mut regs = Regs::with_ax(function);
        regs.set_cx(u16::from_be_bytes([ch, cl]));
        regs.set_dx(u16::from_be_bytes([dh, dl]));
        self.pc.interrupt(TIME_SERVICES, &mut regs);
        (!regs.carry()).then(|| regs.cx_dx().to_be_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::FakePc;
    use abi::Memory;

    #[test]
    fn a_program_that_reads_the_ticks_after_midnight_costs_no_day() {
        let mut pc = FakePc::new();
        let (calendar, mut regs) = (Calendar::new(pc), Regs::default());
        calendar.set(Clock { days: 100, centiseconds: 0 });
        pc.put(MIDNIGHT, 1u8);
        calendar.read_ticks(&mut regs);
        assert_eq!((regs.al(), calendar.now().days, calendar.now().days), (1, 101, 101));
    }
}
