//! The column of numbers with which FORMAT and CHKDSK end.

use crate::command::say;
use dos::Dos;
use dos::text::{Text, right};

pub struct Figures<'a, D> {
    dos: &'a D,
    bytes_per_unit: u32,
}

impl<'a, D: Dos> Figures<'a, D> {
    pub fn new(dos: &'a D, bytes_per_unit: u32) -> Self {
        Self { dos, bytes_per_unit }
    }

    pub fn count(&self, number: u64, what: &dyn Text) {
        say(self.dos, (right(14, self.dos.country().number(number)), " ", what));
    }

    pub fn bytes(&self, units: u32, what: &dyn Text) {
        self.count(u64::from(units) * u64::from(self.bytes_per_unit), &("bytes ", what));
    }

    pub fn allocation_units(&self, bad: u32, total: u32, free: u32) {
        if bad > 0 {
            self.bytes(bad, &"in bad sectors");
        }
        self.bytes(free, &"available on disk\n");
        self.bytes(1, &"in each allocation unit");
        self.count(total.into(), &"total allocation units on disk");
        self.count(free.into(), &"available allocation units on disk");
    }
}
