//! The host's time zone. Its files carry UTC, while DOS knows only the clock on the wall.

use alloc::vec::Vec;
use vfs::Timestamp;
use zerocopy::little_endian::{I32, I64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// A moment from which local time is so many seconds ahead of UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct Shift {
    pub from: I64,
    pub offset: I32,
}

/// Every shift, the earliest first. Before the first, local time is UTC.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Zone(pub Vec<Shift>);

impl Zone {
    fn offset_at(&self, utc: i64) -> i64 {
        let passed = self.0.partition_point(|shift| shift.from.get() <= utc);
        self.0[..passed].last().map_or(0, |shift| shift.offset.get().into())
    }

    pub fn local(&self, utc: i64) -> Timestamp {
        Timestamp::from_unix(utc.saturating_add(self.offset_at(utc)))
    }

    pub fn utc(&self, local: Timestamp) -> i64 {
        let local = local.to_unix();
        local - self.offset_at(local - self.offset_at(local))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_on_both_sides_of_a_change_of_the_clocks_convert_both_ways() {
        const SPRING: i64 = 1_711_846_800;
        for (winter, summer) in [(3600, 7200), (-8 * 3600, -7 * 3600)] {
            let shift = |from: i64, offset: i32| Shift { from: from.into(), offset: offset.into() };
            let zone = Zone(alloc::vec![shift(0, winter), shift(SPRING, summer)]);
            for utc in (SPRING - 86_400..SPRING + 86_400).step_by(600) {
                let offset = if utc < SPRING { winter } else { summer };
                assert_eq!(zone.local(utc).to_unix(), utc + i64::from(offset));
                assert_eq!(zone.utc(zone.local(utc)), utc);
            }
        }
    }
}
