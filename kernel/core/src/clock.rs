//! The date and the time: the BIOS's timer ticks, and a count of days from the battery-backed clock.

use crate::memory::RealMemory;
use crate::{entries, idle, real};
use abi::{FarPtr, Memory, Regs};
use core::sync::atomic::{AtomicU16, Ordering::Relaxed};
use int21::Clock;
use services::bios::{MIDNIGHT, TICKS};
use services::clock::{self, Rtc};
use spin::Mutex;

const TIME_SERVICES: u8 = 0x1A;
const READ_TICKS: u16 = 0x0000;
const SET_TICKS: u16 = 0x0100;
const READ_RTC_TIME: u16 = 0x0200;
const SET_RTC_TIME: u16 = 0x0300;
const READ_RTC_DATE: u16 = 0x0400;
const SET_RTC_DATE: u16 = 0x0500;

static DAYS: AtomicU16 = AtomicU16::new(0);
/// The BIOS's handler of INT 1Ah.
static ORIGINAL: Mutex<FarPtr> = Mutex::new(FarPtr::NULL);

pub fn install() {
    catch_up(0);
    *ORIGINAL.lock() = entries::hook(TIME_SERVICES, time_services);
}

/// INT 1Ah. Reading the ticks clears the BIOS's note of midnight, which would lose DOS a day.
fn time_services(regs: &mut Regs) {
    match regs.ax() & 0xFF00 {
        READ_TICKS => {
            idle::polled_bios(regs);
            regs.set_ax(RealMemory.get::<u8>(MIDNIGHT).into());
            notice_midnight();
            let [dx, cx] = RealMemory.get(TICKS);
            regs.set_cx(cx);
            regs.set_dx(dx);
            return regs.set_carry(false);
        }
        SET_TICKS => notice_midnight(),
        READ_RTC_TIME => idle::polled(),
        _ => {}
    }
    regs.enter_handler(&mut RealMemory, *ORIGINAL.lock());
}

#[inline]
pub fn now() -> Clock {
    notice_midnight();
    Clock { days: DAYS.load(Relaxed), centiseconds: clock::centiseconds(RealMemory.get(TICKS)) }
}

pub fn set(to: Clock) {
    let Rtc { date, time: [hour, minute, second] } = Rtc::new(to.days, to.centiseconds);
    call(SET_RTC_TIME, [hour, minute, second, 0]);
    call(SET_RTC_DATE, date);
    DAYS.store(to.days, Relaxed);
    RealMemory.put(TICKS, clock::ticks(to.centiseconds));
    RealMemory.put(MIDNIGHT, 0u8);
}

#[inline]
fn notice_midnight() {
    if RealMemory.get::<u8>(MIDNIGHT) != 0 {
        catch_up(DAYS.load(Relaxed).saturating_add(1));
    }
}

/// Takes the day from the battery-backed clock, since the timer does not say how many have passed.
#[cold]
fn catch_up(earliest: u16) {
    RealMemory.put(MIDNIGHT, 0u8);
    DAYS.store(earliest, Relaxed);
    // The clock refuses to be read while it counts on.
    let day = (0..3).find_map(|_| read_rtc()).and_then(|rtc| rtc.day_of(RealMemory.get(TICKS)));
    DAYS.fetch_max(day.unwrap_or(0), Relaxed);
}

fn read_rtc() -> Option<Rtc> {
    let date = call(READ_RTC_DATE, [0; 4])?;
    let [hour, minute, second, _] = call(READ_RTC_TIME, [0; 4])?;
    (call(READ_RTC_DATE, [0; 4])? == date).then_some(Rtc { date, time: [hour, minute, second] })
}

/// Passes and returns CH, CL, DH and DL.
fn call(function: u16, [ch, cl, dh, dl]: [u8; 4]) -> Option<[u8; 4]> {
    let mut regs = Regs::with_ax(function);
    regs.set_cx(u16::from_be_bytes([ch, cl]));
    regs.set_dx(u16::from_be_bytes([dh, dl]));
    real::interrupt(TIME_SERVICES, &mut regs);
    (!regs.carry()).then(|| regs.cx_dx().to_be_bytes())
}
