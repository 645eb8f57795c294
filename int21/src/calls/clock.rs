//! 2Ah to 2Dh: the date and the time.

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::{Code, Result};
use crate::machine::{Clock, Machine};
use vfs::Date;

impl<M: Machine> Dos<M> {
    /// 2Ah.
    pub(crate) fn get_date(&mut self, call: &mut Call) -> Result<()> {
        let date = Date::from_days(self.now().days);
        call.set_al(date.weekday());
        call.set_cx(date.year());
        call.set_dx(u16::from_be_bytes([date.month(), date.day()]));
        call.polled = true;
        Ok(())
    }

    /// 2Bh.
    pub(crate) fn set_date(&mut self, call: &mut Call) -> Result<()> {
        const LAST_YEAR: u16 = 2099;
        let date =
            Date::new(call.cx(), call.dh(), call.dl()).filter(|date| date.year() <= LAST_YEAR);
        let clock = Clock { days: date.ok_or(Code::InvalidData)?.days(), ..self.now() };
        self.set_clock(clock);
        Ok(())
    }

    /// 2Ch.
    pub(crate) fn get_time(&mut self, call: &mut Call) -> Result<()> {
        let [hour, minute, second, hundredth] = self.now().time_of_day();
        call.set_al(0);
        call.set_cx(u16::from_be_bytes([hour, minute]));
        call.set_dx(u16::from_be_bytes([second, hundredth]));
        call.polled = true;
        Ok(())
    }

    /// 2Dh.
    pub(crate) fn set_time(&mut self, call: &mut Call) -> Result<()> {
        let time = [call.ch(), call.cl(), call.dh(), call.dl()];
        let clock = Clock::new(self.now().days, time).ok_or(Code::InvalidData)?;
        self.set_clock(clock);
        Ok(())
    }
}
