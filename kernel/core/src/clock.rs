//! The calendar, and the kernel's part in INT 1Ah.

use crate::idle;
use crate::platform::Platform;
use abi::Regs;
use arch::Global;
use arch::entries::Hook;
use services::Calendar;

pub static CALENDAR: Global<Calendar<Platform>> = Global::new(Calendar::new(Platform));
static TIME_SERVICES: Hook = Hook::unused();

pub fn install() {
    CALENDAR.start();
    TIME_SERVICES.install(0x1A, time_services);
}

fn time_services(regs: &mut Regs) {
    const READ_TICKS: u8 = 0x00;
    const SET_TICKS: u8 = 0x01;
    const READ_RTC_TIME: u8 = 0x02;
    match regs.ah() {
        READ_TICKS => {
            idle::polled_bios(regs);
            return CALENDAR.read_ticks(regs);
        }
        SET_TICKS => CALENDAR.notice_midnight(),
        READ_RTC_TIME => idle::polled(),
        _ => {}
    }
    TIME_SERVICES.pass_on(regs);
}
