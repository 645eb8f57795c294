//! The model's memory, and the sectors of its disks.
//!
//! Only the first MiB has the same addresses for the processor as for the devices. A driver that
//! gives a device a linear address, or takes a buffer's pages for neighbours, moves the wrong bytes.

use memory::{Linear, PAGE, Physical, Run};
use std::collections::HashMap;
use vfs::SECTOR_SIZE;

const SIZE: usize = 20 << 20;
const UNMAPPED_END: u32 = 1 << 20;
/// How far above its physical address the processor sees the rest.
const LINEAR_OFFSET: u32 = 0x4000_0000;
/// Lent buffers appear from here on, each in the last page before a 64 KiB line.
const FIRST_LOAN: u32 = 0x1000_0000;
const LOAN_OFFSET: u32 = 0xF_F000;
const LOAN_SPACING: u32 = 0x80_0000;
const LOANS: usize = 8;

struct Loan {
    /// Before the pages are scrambled.
    address: u32,
    buffer: *mut [u8],
    is_writable: bool,
}

pub struct Memory {
    bytes: Vec<u8>,
    /// A physical address.
    pub heap: u32,
    /// Whether no page of a lent buffer follows the one before it.
    pub is_scrambled: bool,
    loans: [Option<Loan>; LOANS],
    loans_made: usize,
}

impl Default for Memory {
    fn default() -> Self {
        let (bytes, loans) = (vec![0; SIZE], Default::default());
        Self { bytes, heap: 0x20_1234, is_scrambled: true, loans, loans_made: 0 }
    }
}

/// The processor's side.
impl Memory {
    pub fn allocate(&mut self, size: usize, alignment: usize) -> Linear {
        let start = self.heap.next_multiple_of(alignment as u32);
        self.heap = start + size as u32;
        Linear(start + LINEAR_OFFSET)
    }

    /// The address keeps the buffer's place in its page.
    pub fn lend(&mut self, buffer: *mut [u8], is_writable: bool) -> Linear {
        let slot = self.loans_made % LOANS;
        let in_page = (buffer.addr() % PAGE) as u32;
        let address = FIRST_LOAN + slot as u32 * LOAN_SPACING + LOAN_OFFSET + in_page;
        self.loans[slot] = Some(Loan { address, buffer, is_writable });
        self.loans_made += 1;
        Linear(address + LINEAR_OFFSET)
    }

    pub fn first_run(&self, Linear(start): Linear, bytes: usize) -> Run {
        let address = match start {
            ..UNMAPPED_END => start,
            _ => start.checked_sub(LINEAR_OFFSET).expect("a physical address is used as linear"),
        };
        Run { start: Physical(self.scramble(address)), bytes: self.unbroken(address, bytes) }
    }

    /// Moves a page of a loan, or moves it back.
    fn scramble(&self, address: u32) -> u32 {
        if self.is_scrambled && address >= FIRST_LOAN {
            address ^ (0x15 * PAGE as u32)
        } else {
            address
        }
    }

    fn unbroken(&self, address: u32, bytes: usize) -> usize {
        if self.scramble(address) == address {
            bytes
        } else {
            bytes.min(PAGE - address as usize % PAGE)
        }
    }
}

/// The devices' side, by physical address.
impl Memory {
    fn at(&mut self, address: u32, length: usize, writing: bool) -> *mut u8 {
        assert!(address < LINEAR_OFFSET, "a linear address is used as physical");
        if address < FIRST_LOAN {
            return self.bytes[address as usize..][..length].as_mut_ptr();
        }
        assert_eq!(self.unbroken(address, length), length, "DMA runs into another buffer's page");
        let address = self.scramble(address);
        let loan = self.loans[((address - FIRST_LOAN) / LOAN_SPACING) as usize].as_ref().unwrap();
        let offset = address.checked_sub(loan.address).expect("DMA before its buffer") as usize;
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

    /// The bytes of several runs, each given by its address and length.
    pub fn gather(&mut self, runs: &[(u32, usize)]) -> Vec<u8> {
        runs.iter().flat_map(|&(address, length)| self.read(address, length)).collect()
    }

    pub fn scatter(&mut self, runs: &[(u32, usize)], mut data: &[u8]) {
        for &(address, length) in runs {
            self.write(address, data.split_off(..length).unwrap());
        }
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
