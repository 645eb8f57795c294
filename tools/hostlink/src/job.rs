//! What differs between the runs that go on from one saved machine.
//!
//! That machine was started with a request that names no program, and with [`Job::NONE`] as its
//! job. It was saved while its kernel waited for a true one. Only the command's own kernel is
//! saved, so the format has no version.

use crate::Task;
use alloc::vec::Vec;
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

/// The texts are as in a [`crate::Request`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Job {
    /// The local date, counted from 1980.
    pub days: u16,
    pub centiseconds: u32,
    pub task: Task,
    pub tail: Vec<u8>,
    /// In addition to the request's.
    pub environment: Vec<u8>,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Head {
    days: U16,
    centiseconds: U32,
    lengths: [U32; 3],
}

impl Job {
    pub const NONE: &[u8] = &[0];

    pub fn encode(&self) -> Vec<u8> {
        let texts = [&self.task.encode(), &self.tail, &self.environment];
        let head = Head {
            days: self.days.into(),
            centiseconds: self.centiseconds.into(),
            lengths: texts.map(|text| (text.len() as u32).into()),
        };
        [&[1], head.as_bytes(), texts[0], texts[1], texts[2]].concat()
    }

    /// The first byte alone says whether there is a job, since the machine may be saved and go on
    /// with another file between any two.
    pub fn read(mut next_byte: impl FnMut() -> u8) -> Option<Self> {
        if next_byte() == 0 {
            return None;
        }
        let mut head = Head::new_zeroed();
        head.as_mut_bytes().fill_with(&mut next_byte);
        let [task, tail, environment]: [Vec<u8>; 3] =
            head.lengths.map(|length| (0..length.get()).map(|_| next_byte()).collect());
        let (days, centiseconds) = (head.days.get(), head.centiseconds.get());
        Some(Self { days, centiseconds, task: Task::decode(&task), tail, environment })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Option<Job> {
        let mut bytes = bytes.iter();
        let job = Job::read(|| *bytes.next().unwrap());
        assert_eq!(bytes.next(), None);
        job
    }

    #[test]
    fn a_job_arrives_as_it_was_sent() {
        let job = Job {
            days: 17_000,
            centiseconds: 8_639_999,
            task: Task::Named(b"MEM".into()),
            tail: Vec::new(),
            environment: b"A=1\0".into(),
        };
        assert_eq!([read(&job.encode()), read(Job::NONE)], [Some(job), None]);
    }
}
