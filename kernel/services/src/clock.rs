//! The time of day in the BIOS's timer ticks, and the battery-backed clock that knows the date.

use vfs::Date;

const TICKS_PER_DAY: u32 = 0x18_00B0;
/// A day is exactly 80 of these spans, and their product fits 32 bits.
const SPAN_TICKS: u32 = TICKS_PER_DAY / 80;
const SPAN_CENTISECONDS: u32 = 8_640_000 / 80;
const HALF_A_DAY: u32 = 43_200;

/// The hundredths of a second since midnight.
#[inline]
pub fn centiseconds(ticks: u32) -> u32 {
    let ticks = ticks.min(TICKS_PER_DAY - 1);
    ticks / SPAN_TICKS * SPAN_CENTISECONDS + ticks % SPAN_TICKS * SPAN_CENTISECONDS / SPAN_TICKS
}

/// The first tick at or after a time, so that a time just set never reads as earlier.
pub fn ticks(centiseconds: u32) -> u32 {
    let rest = (centiseconds % SPAN_CENTISECONDS * SPAN_TICKS).div_ceil(SPAN_CENTISECONDS);
    (centiseconds / SPAN_CENTISECONDS * SPAN_TICKS + rest).min(TICKS_PER_DAY - 1)
}

/// A reading of the battery-backed clock, in the binary-coded decimal of INT 1Ah.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rtc {
    /// Century, year, month and day.
    pub date: [u8; 4],
    /// Hour, minute and second.
    pub time: [u8; 3],
}

impl Rtc {
    pub fn new(days: u16, centiseconds: u32) -> Self {
        let (date, seconds) = (Date::from_days(days), centiseconds / 100);
        let year = date.year();
        Self {
            date: [(year / 100) as u8, (year % 100) as u8, date.month(), date.day()].map(to_bcd),
            time: [seconds / 3600, seconds / 60 % 60, seconds % 60].map(|part| to_bcd(part as u8)),
        }
    }

    /// The day, counted from 1980, on which the timer's time of day is nearest to this reading.
    /// The two clocks drift apart, so they do not pass midnight together.
    pub fn day_of(self, ticks: u32) -> Option<u16> {
        let [century, year, month, day] = self.date.map(from_bcd);
        // Some clocks keep no century, and many do not advance it.
        let year = match u16::from(century) * 100 + u16::from(year) {
            year @ 1980..=2107 => year,
            _ => 1980 + (u16::from(year) + 20) % 100,
        };
        let days = Date::new(year, month, day)?.days();
        let own = self.time.iter().fold(0, |sum, &part| sum * 60 + u32::from(from_bcd(part)));
        let timer = centiseconds(ticks) / 100;
        let is_behind = own > timer + HALF_A_DAY;
        let is_ahead = timer > own + HALF_A_DAY;
        Some((days + u16::from(is_behind)).saturating_sub(is_ahead.into()))
    }
}

fn to_bcd(number: u8) -> u8 {
    number / 10 * 16 + number % 10
}

fn from_bcd(digits: u8) -> u8 {
    digits / 16 * 10 + digits % 16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_tick_survives_being_read_and_set() {
        for tick in 0..TICKS_PER_DAY {
            assert_eq!(ticks(centiseconds(tick)), tick);
        }
    }

    #[test]
    fn a_time_just_set_reads_back_within_a_tick() {
        for time in (0..8_639_990).step_by(997) {
            assert!((time..time + 6).contains(&centiseconds(ticks(time))));
        }
        assert_eq!(centiseconds(ticks(8_639_999)), 8_639_994);
        assert_eq!(centiseconds(u32::MAX), 8_639_994);
    }

    #[test]
    fn the_battery_clock_counts_in_decimal_digits() {
        let days = Date::new(2024, 2, 29).unwrap().days();
        let rtc = Rtc::new(days, 4_932_599);
        assert_eq!(rtc, Rtc { date: [0x20, 0x24, 0x02, 0x29], time: [0x13, 0x42, 0x05] });
        assert_eq!(rtc.day_of(ticks(4_932_599)), Some(days));
        assert_eq!(Rtc { date: [0x19, 0x24, 0x02, 0x29], ..rtc }.day_of(900_000), Some(days));
        assert_eq!(Rtc { date: [0xFF; 4], ..rtc }.day_of(0), None);
    }

    #[test]
    fn the_day_follows_the_timer_when_the_clocks_straddle_midnight() {
        assert_eq!(Rtc::new(100, 8_639_800).day_of(5), Some(101));
        assert_eq!(Rtc::new(101, 200).day_of(TICKS_PER_DAY - 5), Some(100));
    }
}
