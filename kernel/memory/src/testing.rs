//! A PC's memory for the tests.

use crate::xms::Extended;
use crate::{Address, Linear, Physical};
use abi::{FarPtr, Memory};

pub struct Ram(pub Vec<u8>);

impl Ram {
    pub const SIZE: u32 = 4 << 20;

    pub fn new() -> Self {
        Self(vec![0; Self::SIZE as usize])
    }
}

impl Memory for Ram {
    fn read(&self, at: FarPtr, buffer: &mut [u8]) {
        buffer.copy_from_slice(&self.0[at.linear() as usize..][..buffer.len()]);
    }

    fn write(&mut self, at: FarPtr, data: &[u8]) {
        self.0[at.linear() as usize..][..data.len()].copy_from_slice(data);
    }
}

impl Extended for Ram {
    fn copy(&mut self, from: Address, to: Address, length: u32) {
        let [from, to] = [from, to].map(|address| match address {
            Address::Linear(Linear(number)) | Address::Physical(Physical(number)) => {
                number as usize
            }
        });
        self.0.copy_within(from..from + length as usize, to);
    }
}
