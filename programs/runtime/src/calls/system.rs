//! The clock and DOS's settings.

use super::{RealDos, regs};
use crate::buffers;
use crate::stub::LowMemory;
use abi::{Memory, Regs};
use dos::country::DateOrder;
use dos::{Clock, Country, Date, Error, Result, System, Version};
use zerocopy::{FromBytes, IntoBytes};

/// The start of what function 38h fills in. Its strings end with a zero.
#[derive(FromBytes, IntoBytes)]
#[repr(C, packed)]
struct CountryRecord {
    date_order: u16,
    currency: [u8; 5],
    thousands_separator: [u8; 2],
    decimal_separator: [u8; 2],
    date_separator: [u8; 2],
    time_separator: [u8; 2],
    currency_format: [u8; 2],
    time_format: u8,
}
static_assertions::assert_eq_size!(CountryRecord, [u8; 18]);

fn word(high: u8, low: u8) -> u16 {
    u16::from_be_bytes([high, low])
}

impl RealDos {
    fn set_clock(self, request: Regs) -> Result<()> {
        if self.ask(request).al() == 0 { Ok(()) } else { Err(Error::INVALID_DATA) }
    }
}

impl System for RealDos {
    fn date(&self) -> Date {
        let answer = self.ask(Regs::with_ax(0x2A00));
        Date::new(answer.cx(), answer.dh(), answer.dl()).unwrap_or_default()
    }

    fn set_date(&self, date: Date) -> Result<()> {
        self.set_clock(regs(0x2B00, 0, date.year(), word(date.month(), date.day())))
    }

    fn time(&self) -> Clock {
        let answer = self.ask(Regs::with_ax(0x2C00));
        Clock {
            hour: answer.ch(),
            minute: answer.cl(),
            second: answer.dh(),
            hundredths: answer.dl(),
        }
    }

    fn set_time(&self, time: Clock) -> Result<()> {
        let (cx, dx) = (word(time.hour, time.minute), word(time.second, time.hundredths));
        self.set_clock(regs(0x2D00, 0, cx, dx))
    }

    fn country(&self) -> Country {
        let mut request = Regs::with_ax(0x3800);
        request.set_ds_dx(buffers::second());
        if self.insist(&mut request).is_err() {
            return Country::USA;
        }
        let record: CountryRecord = LowMemory.get(buffers::second());
        Country {
            date_order: match record.date_order {
                1 => DateOrder::DayMonthYear,
                2 => DateOrder::YearMonthDay,
                _ => DateOrder::MonthDayYear,
            },
            date_separator: record.date_separator[0],
            time_separator: record.time_separator[0],
            thousands_separator: record.thousands_separator[0],
            decimal_separator: record.decimal_separator[0],
            has_24_hours: record.time_format & 1 != 0,
        }
    }

    fn code_page(&self) -> u16 {
        self.call(Regs::with_ax(0x6601)).map_or(437, |answer| answer.bx())
    }

    fn set_code_page(&self, number: u16) -> Result<()> {
        self.call(regs(0x6602, number, 0, 0)).map(drop)
    }

    fn version(&self) -> Version {
        let answer = self.ask(Regs::with_ax(0x3000));
        Version { major: answer.al(), minor: answer.ah() }
    }

    fn verify(&self) -> bool {
        self.ask(Regs::with_ax(0x5400)).al() != 0
    }

    fn set_verify(&self, on: bool) {
        self.ask(Regs::with_ax(0x2E00 | u16::from(on)));
    }

    fn break_checks(&self) -> bool {
        self.ask(Regs::with_ax(0x3300)).dl() != 0
    }

    fn set_break_checks(&self, on: bool) {
        self.ask(regs(0x3301, 0, 0, on.into()));
    }
}
