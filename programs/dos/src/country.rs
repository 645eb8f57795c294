//! Numbers, dates and times as the user's country writes them.

use crate::text::{Text, With, parse_number, right, zeros};
use crate::{Clock, Date};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    MonthDayYear,
    DayMonthYear,
    YearMonthDay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Country {
    pub date_order: DateOrder,
    pub date_separator: u8,
    pub time_separator: u8,
    pub thousands_separator: u8,
    pub decimal_separator: u8,
    pub has_24_hours: bool,
}

impl Country {
    pub const USA: Country = Country {
        date_order: DateOrder::MonthDayYear,
        date_separator: b'-',
        time_separator: b':',
        thousands_separator: b',',
        decimal_separator: b'.',
        has_24_hours: false,
    };

    /// `1,457,664`. Give it a `u32` where that will do: a `u64` brings long division along.
    pub fn number<N: Text>(self, number: N) -> impl Text {
        With(move |bytes| {
            let start = bytes.len();
            number.append_to(bytes);
            let mut group = bytes.len();
            while group > start + 3 {
                group -= 3;
                bytes.insert(group, self.thousands_separator);
            }
        })
    }

    /// `12-31-1999`.
    pub fn date(self, date: Date) -> impl Text {
        self.date_with_year(date, 4, date.year())
    }

    /// `12-31-99`.
    pub fn short_date(self, date: Date) -> impl Text {
        self.date_with_year(date, 2, date.year() % 100)
    }

    fn date_with_year(self, date: Date, width: usize, year: u16) -> impl Text {
        let (year, month, day) = ((width, year), (2, date.month().into()), (2, date.day().into()));
        let fields = match self.date_order {
            DateOrder::MonthDayYear => [month, day, year],
            DateOrder::DayMonthYear => [day, month, year],
            DateOrder::YearMonthDay => [year, month, day],
        };
        let [first, second, third] = fields.map(|(width, number)| zeros(width, number));
        (first, [self.date_separator], second, [self.date_separator], third)
    }

    /// ` 1:05p`, or `13:05`.
    pub fn short_time(self, time: Clock) -> impl Text {
        (self.hour_and_minute(time), self.half_of_day(time))
    }

    /// ` 1:05:09.27p`, or `13:05:09.27`.
    pub fn time(self, time: Clock) -> impl Text {
        let second = ([self.time_separator], zeros(2, time.second));
        let hundredths = ([self.decimal_separator], zeros(2, time.hundredths));
        (self.hour_and_minute(time), second, hundredths, self.half_of_day(time))
    }

    fn hour_and_minute(self, time: Clock) -> impl Text {
        let hour = if self.has_24_hours { time.hour } else { (time.hour + 11) % 12 + 1 };
        (right(2, hour), [self.time_separator], zeros(2, time.minute))
    }

    fn half_of_day(self, time: Clock) -> Option<&'static str> {
        (!self.has_24_hours).then_some(if time.hour < 12 { "a" } else { "p" })
    }

    /// Three numbers in this country's order, parted by `-`, `/` or `.`. Years 80 to 99 are 19xx.
    pub fn parse_date(self, text: &[u8]) -> Option<Date> {
        let fields = text.split(|byte| b"-/.".contains(byte));
        let fields: Vec<u32> = fields.map(parse_number).collect::<Option<_>>()?;
        let (year, month, day) = match (self.date_order, &fields[..]) {
            (_, &[year @ 1980..=2107, month, day])
            | (DateOrder::MonthDayYear, &[month, day, year])
            | (DateOrder::DayMonthYear, &[day, month, year])
            | (DateOrder::YearMonthDay, &[year, month, day]) => (year, month, day),
            _ => return None,
        };
        let year = match year {
            ..80 => year + 2000,
            80..100 => year + 1900,
            _ => year,
        };
        Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usa_groups_thousands_and_counts_twelve_hours() {
        let usa = Country::USA;
        assert_eq!(usa.number(1_457_664u32).to_bytes(), b"1,457,664");
        assert_eq!(usa.number(999u32).to_bytes(), b"999");
        let midnight = Clock { minute: 5, ..Clock::default() };
        assert_eq!(usa.short_time(midnight).to_bytes(), b"12:05a");
        assert_eq!(usa.time(Clock { hour: 13, ..midnight }).to_bytes(), b" 1:05:00.00p");
    }

    #[test]
    fn dates_follow_the_countrys_order_both_ways() {
        let date = Date::new(1999, 12, 31);
        let britain = Country { date_order: DateOrder::DayMonthYear, ..Country::USA };
        assert_eq!(Country::USA.parse_date(b"12/31/99"), date);
        assert_eq!(britain.parse_date(b"1999-12-31"), date);
        assert_eq!(britain.parse_date(b"12-31-99"), None);
        assert_eq!(britain.date(date.unwrap()).to_bytes(), b"31-12-1999");
        assert_eq!(Country::USA.short_date(date.unwrap()).to_bytes(), b"12-31-99");
    }
}
