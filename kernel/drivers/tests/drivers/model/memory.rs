//! The model's memory, and the sectors of its disks.

use std::collections::HashMap;
use vfs::SECTOR_SIZE;

const SIZE: usize = 20 << 20;
/// Lent buffers appear from here on, each just before a 64 KiB line.
const FIRST_LOAN: u32 = 0x100F_FF00;
const LOAN_SPACING: u32 = 0x80_0000;
const LOANS: usize = 8;

struct Loan {
    address: u32,
    buffer: *mut [u8],
    is_writable: bool,
}

pub struct Memory {
    bytes: Vec<u8>,
    pub heap: u32,
    loans: [Option<Loan>; LOANS],
    loans_made: usize,
}

impl Default for Memory {
    fn default() -> Self {
        Self { bytes: vec![0; SIZE], heap: 0x20_1234, loans: Default::default(), loans_made: 0 }
    }
}

impl Memory {
    pub fn allocate(&mut self, size: usize, alignment: usize) -> u32 {
        let start = self.heap.next_multiple_of(alignment as u32);
        self.heap = start + size as u32;
        start
    }

    /// The address keeps the buffer's alignment.
    pub fn lend(&mut self, buffer: *mut [u8], is_writable: bool) -> u32 {
        let slot = self.loans_made % LOANS;
        let address = FIRST_LOAN + slot as u32 * LOAN_SPACING + buffer.addr() as u32 % 16;
        self.loans[slot] = Some(Loan { address, buffer, is_writable });
        self.loans_made += 1;
        address
    }

    fn at(&mut self, address: u32, length: usize, writing: bool) -> *mut u8 {
        if address < FIRST_LOAN {
            return self.bytes[address as usize..][..length].as_mut_ptr();
        }
        let loan = self.loans[((address - FIRST_LOAN) / LOAN_SPACING) as usize].as_ref().unwrap();
        let offset = (address - loan.address) as usize;
        assert!(offset + length <= loan.buffer.len(), "DMA runs past its buffer");
        assert!(loan.is_writable || !writing, "DMA writes to a buffer that was lent for reading");
        loan.buffer.cast::<u8>().wrapping_add(offset)
    }

    pub fn read(&mut self, address: u32, length: usize) -> Vec<u8> {
        // SAFETY: the bytes lie in the model's memory, or in a buffer whose lender is waiting.
        unsafe { std::slice::from_raw_parts(self.at(address, length, false), length).to_vec() }
    }

    pub fn write(&mut self, address: u32, data: &[u8]) {
        // SAFETY: as for reading.
        unsafe { self.at(address, data.len(), true).copy_from(data.as_ptr(), data.len()) }
    }

    /// A little-endian number.
    pub fn number(&mut self, address: u32, length: usize) -> u64 {
        self.read(address, length).iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    pub fn byte(&mut self, address: u32) -> &mut u8 {
        &mut self.bytes[address as usize]
    }

    /// The linear address in the far pointer at `address`.
    pub fn follow(&mut self, address: u32) -> u32 {
        (self.number(address, 2) + 16 * self.number(address + 2, 2)) as u32
    }
}

/// What a disk holds. Sectors that were never written are zeros.
#[derive(Clone, Default)]
pub struct Sectors {
    written: HashMap<u64, Vec<u8>>,
    /// How many more times each of these fails.
    pub faults: HashMap<u64, u32>,
}

impl Sectors {
    pub fn read(&self, start: u64, count: usize) -> Vec<u8> {
        let sector = |lba| self.written.get(&lba).cloned().unwrap_or(vec![0; SECTOR_SIZE]);
        (start..).take(count).flat_map(sector).collect()
    }

    pub fn write(&mut self, start: u64, data: &[u8]) {
        self.written.extend((start..).zip(data.chunks(SECTOR_SIZE).map(Vec::from)));
    }

    pub fn is_untouched(&self) -> bool {
        self.written.is_empty()
    }

    /// Whether a transfer of these sectors fails this time.
    pub fn fails(&mut self, start: u64, count: usize) -> bool {
        let range = start..start + count as u64;
        let fault = self.faults.iter_mut().find(|(lba, left)| range.contains(lba) && **left > 0);
        fault.map(|(_, left)| *left -= 1).is_some()
    }

    /// Moves sectors to or from memory, unless one fails.
    pub fn dma(&mut self, memory: &mut Memory, request: Request) -> bool {
        let Request { start, count, buffer, is_write } = request;
        if self.fails(start, count) {
            return false;
        }
        match is_write {
            true => self.write(start, &memory.read(buffer, count * SECTOR_SIZE)),
            false => memory.write(buffer, &self.read(start, count)),
        }
        true
    }
}

#[derive(Clone, Copy)]
pub struct Request {
    pub start: u64,
    pub count: usize,
    pub buffer: u32,
    pub is_write: bool,
}
