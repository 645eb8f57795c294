//! The host's times as FAT keeps them: local, or with SOURCE_DATE_EPOCH the same everywhere.

use anyhow::{Context, Result};
use jiff::Timestamp as Instant;
use jiff::tz::{Offset, TimeZone};
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::time::SystemTime;
use vfs::Timestamp;

#[derive(Clone, Copy)]
pub struct Clock {
    epoch: Option<i64>,
}

impl Clock {
    pub fn from_environment() -> Result<Self> {
        let Some(text) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty())
        else {
            return Ok(Self { epoch: None });
        };
        let epoch = text.to_str().and_then(|text| text.trim().parse().ok());
        let epoch =
            epoch.with_context(|| format!("SOURCE_DATE_EPOCH is {text:?}, not a number"))?;
        Ok(Self { epoch: Some(epoch) })
    }

    pub fn now(self) -> Timestamp {
        self.epoch.map_or_else(|| self.stamp(SystemTime::now()), Timestamp::from_unix)
    }

    /// With an epoch, the time zone is UTC and nothing is later than the epoch.
    pub fn stamp(self, time: SystemTime) -> Timestamp {
        let nearest = if time < SystemTime::UNIX_EPOCH { Instant::MIN } else { Instant::MAX };
        let time = Instant::try_from(time).unwrap_or(nearest);
        let offset = self.zone().to_offset(time).seconds();
        let seconds = time.as_second().min(self.epoch.unwrap_or(i64::MAX));
        Timestamp::from_unix(seconds + i64::from(offset))
    }

    pub fn host_time(self, stamp: Timestamp) -> SystemTime {
        let as_utc = Instant::from_second(stamp.to_unix()).unwrap_or_default();
        let time = self.zone().to_timestamp(Offset::UTC.to_datetime(as_utc)).unwrap_or(as_utc);
        SystemTime::UNIX_EPOCH + time.as_duration().unsigned_abs()
    }

    fn zone(self) -> TimeZone {
        static LOCAL: LazyLock<TimeZone> = LazyLock::new(TimeZone::system);
        if self.epoch.is_some() { TimeZone::UTC } else { LOCAL.clone() }
    }

    /// A number that tells a new volume from others.
    pub fn serial(self) -> u32 {
        self.epoch.map_or_else(|| RandomState::new().hash_one(()) as u32, |epoch| epoch as u32)
    }
}
