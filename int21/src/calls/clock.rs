//! 2Ah to 2Dh: the date and the time.

use super::Call;
use crate::devices::{now, offer_time, set_clock};
use crate::dos::Dos;
use crate::error::{Code, Result};
use crate::machine::{Clock, Machine};
use vfs::Date;

/// 2Ah.
pub fn get_date(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let date = Date::from_days(now(&mut dos.machine).days);
    call.set_al(date.weekday());
    call.set_cx(date.year());
    call.set_dx(u16::from_be_bytes([date.month(), date.day()]));
    call.polled = true;
    Ok(())
}

/// 2Bh.
pub fn set_date(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const LAST_YEAR: u16 = 2099;
    let date = Date::new(call.cx(), call.dh(), call.dl()).filter(|date| date.year() <= LAST_YEAR);
    let clock = Clock { days: date.ok_or(Code::InvalidData)?.days(), ..now(&mut dos.machine) };
    set_clock(&mut dos.machine, clock);
    Ok(())
}

/// 2Ch.
pub fn get_time(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let [hour, minute, second, hundredth] = now(&mut dos.machine).time_of_day();
    call.set_al(0);
    call.set_cx(u16::from_be_bytes([hour, minute]));
    call.set_dx(u16::from_be_bytes([second, hundredth]));
    offer_time(&mut dos.machine, call);
    call.polled = true;
    Ok(())
}

/// 2Dh.
pub fn set_time(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let time = [call.ch(), call.cl(), call.dh(), call.dl()];
    let clock = Clock::new(now(&mut dos.machine).days, time).ok_or(Code::InvalidData)?;
    set_clock(&mut dos.machine, clock);
    Ok(())
}
