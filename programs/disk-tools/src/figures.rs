//! The column of numbers with which FORMAT and CHKDSK end.

use dos::Dos;
use dos::command::Command;
use dos::text::{Text, right};

pub struct Figures<'a, D: Dos> {
    command: &'a Command<'a, D>,
    bytes_per_unit: u32,
}

impl<'a, D: Dos> Figures<'a, D> {
    pub fn new(command: &'a Command<'a, D>, bytes_per_unit: u32) -> Self {
        Self { command, bytes_per_unit }
    }

    pub fn count(&self, number: u64, what: &dyn Text) {
        self.command.say((right(14, self.command.dos.country().number(number)), " ", what));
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
