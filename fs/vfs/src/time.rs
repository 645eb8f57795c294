//! Dates and times as FAT and DOS pack them: local time, from 1980 to 2107, in steps of two seconds.

use bit_field::BitField;

const SECONDS_PER_DAY: i64 = 86_400;
/// From 1970-01-01 to 1980-01-01.
const UNIX_DAYS_TO_1980: i64 = 3652;
/// From 1980-01-01 to 2107-12-31.
const LAST_DAY: i64 = 46_750;

/// Any 16 bits, valid or not: programs store flags in these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date(pub u16);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub u16);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timestamp {
    pub date: Date,
    pub time: Time,
}

fn days_in_month(year: u16, month: u8) -> u8 {
    match month {
        2 => 28 + u8::from(year.is_multiple_of(4) && year != 2100),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from 1980-01-01 to the start of `year`.
fn days_before(year: u16) -> u16 {
    let years = year - 1980;
    years * 365 + years.div_ceil(4) - u16::from(year > 2100)
}

impl Date {
    pub fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        let valid = (1980..=2107).contains(&year)
            && (1..=12).contains(&month)
            && (1..=days_in_month(year, month)).contains(&day);
        valid.then(|| Self((year - 1980) << 9 | u16::from(month) << 5 | u16::from(day)))
    }

    /// The date so many days after 1980-01-01, or the last there is.
    pub fn from_days(days: u16) -> Self {
        let days = days.min(LAST_DAY as u16);
        let mut year = 1980 + days / 366;
        while days_before(year + 1) <= days {
            year += 1;
        }
        let (mut month, mut rest) = (1, days - days_before(year));
        while rest >= days_in_month(year, month).into() {
            rest -= u16::from(days_in_month(year, month));
            month += 1;
        }
        Self((year - 1980) << 9 | u16::from(month) << 5 | (rest + 1))
    }

    /// The days since 1980-01-01. A month or day out of range counts as the nearest in range.
    pub fn days(self) -> u16 {
        let months = (1..self.month().min(12)).map(|month| days_in_month(self.year(), month));
        let in_year: u16 = months.map(u16::from).sum();
        days_before(self.year()) + in_year + u16::from(self.day().max(1)) - 1
    }

    pub fn year(self) -> u16 {
        1980 + self.0.get_bits(9..)
    }

    pub fn month(self) -> u8 {
        self.0.get_bits(5..9) as u8
    }

    pub fn day(self) -> u8 {
        self.0.get_bits(..5) as u8
    }

    /// 0 is Sunday.
    pub fn weekday(self) -> u8 {
        ((self.days() + 2) % 7) as u8
    }
}

impl Time {
    pub fn new(hour: u8, minute: u8, second: u8) -> Option<Self> {
        let valid = hour < 24 && minute < 60 && second < 60;
        valid.then(|| Self::from_seconds(seconds_of_day(hour, minute, second)))
    }

    /// The time so many seconds after midnight.
    pub fn from_seconds(seconds: u32) -> Self {
        Self(((seconds / 3600 % 24) << 11 | (seconds / 60 % 60) << 5 | (seconds % 60 / 2)) as u16)
    }

    pub fn hour(self) -> u8 {
        self.0.get_bits(11..) as u8
    }

    pub fn minute(self) -> u8 {
        self.0.get_bits(5..11) as u8
    }

    pub fn second(self) -> u8 {
        self.0.get_bits(..5) as u8 * 2
    }
}

fn seconds_of_day(hour: u8, minute: u8, second: u8) -> u32 {
    u32::from(hour) * 3600 + u32::from(minute) * 60 + u32::from(second)
}

impl Timestamp {
    /// From seconds since 1970 in the same time zone, or the nearest time that FAT has.
    pub fn from_unix(seconds: i64) -> Self {
        let since_1980 = seconds.saturating_sub(UNIX_DAYS_TO_1980 * SECONDS_PER_DAY);
        let since_1980 = since_1980.clamp(0, (LAST_DAY + 1) * SECONDS_PER_DAY - 1);
        Self {
            date: Date::from_days((since_1980 / SECONDS_PER_DAY) as u16),
            time: Time::from_seconds((since_1980 % SECONDS_PER_DAY) as u32),
        }
    }

    pub fn to_unix(self) -> i64 {
        let time = seconds_of_day(self.time.hour(), self.time.minute(), self.time.second());
        (UNIX_DAYS_TO_1980 + i64::from(self.date.days())) * SECONDS_PER_DAY + i64::from(time)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_converts_both_ways() {
        for days in 0..=LAST_DAY as u16 {
            let date = Date::from_days(days);
            assert_eq!(Date::new(date.year(), date.month(), date.day()), Some(date));
            assert_eq!(date.days(), days);
        }
        assert_eq!(Date::from_days(u16::MAX), Date::new(2107, 12, 31).unwrap());
    }

    #[test]
    fn a_leap_day_has_its_weekday_and_unix_time() {
        let date = Date::new(2024, 2, 29).unwrap();
        let stamp = Timestamp { date, time: Time::new(13, 42, 6).unwrap() };
        assert_eq!(date.weekday(), 4);
        assert_eq!(stamp.to_unix(), 1_709_214_126);
        assert_eq!(Timestamp::from_unix(1_709_214_127), stamp);
        assert_eq!(Date::new(2100, 2, 29), None);
    }

    #[test]
    fn times_before_1980_become_its_first_day() {
        assert_eq!(Timestamp::from_unix(i64::MIN).date, Date::new(1980, 1, 1).unwrap());
    }
}
