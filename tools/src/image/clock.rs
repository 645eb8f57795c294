//! The host's times as FAT keeps them: local, or with SOURCE_DATE_EPOCH the same everywhere.

use anyhow::{Context, Result};
use chrono::{DateTime, Local, Offset, TimeZone, Utc};
use std::hash::{BuildHasher, RandomState};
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
        let seconds =
            time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |since| since.as_secs());
        let seconds = i64::try_from(seconds).unwrap_or(i64::MAX);
        Timestamp::from_unix(match (self.epoch, Local.timestamp_opt(seconds, 0).single()) {
            (Some(epoch), _) => seconds.min(epoch),
            (None, Some(local)) => seconds + i64::from(local.offset().fix().local_minus_utc()),
            (None, None) => seconds,
        })
    }

    pub fn host_time(self, stamp: Timestamp) -> SystemTime {
        let as_utc = DateTime::<Utc>::from_timestamp(stamp.to_unix(), 0).unwrap_or_default();
        let local = Local.from_local_datetime(&as_utc.naive_utc()).earliest();
        local.filter(|_| self.epoch.is_none()).map_or(as_utc.into(), SystemTime::from)
    }

    /// A number that tells a new volume from others.
    pub fn serial(self) -> u32 {
        self.epoch.map_or_else(|| RandomState::new().hash_one(()) as u32, |epoch| epoch as u32)
    }
}
