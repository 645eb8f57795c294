//! Channel 2 of the ISA DMA controller, which is wired to the floppy controller.
//!
//! It takes one run of memory at a time, so every transfer goes through a buffer for one track.

use super::media::MAX_SECTORS_PER_TRACK;
use crate::{DmaArea, Hardware};
use memory::{Physical, Run};
use vfs::SECTOR_SIZE;

const ADDRESS: u16 = 0x04;
const COUNT: u16 = 0x05;
const MASK: u16 = 0x0A;
const MODE: u16 = 0x0B;
/// Any write makes the next access to a 16-bit register reach its low byte.
const LOW_BYTE_NEXT: u16 = 0x0C;
const PAGE: u16 = 0x81;

const CHANNEL: u8 = 2;
const MASKED: u8 = 4;
const END_OF_REACH: Physical = Physical(16 << 20);

#[derive(Clone, Copy)]
pub enum Direction {
    ToMemory = 0x46,
    FromMemory = 0x4A,
}

/// Room for a track, below 16 MiB and across no 64 KiB line.
pub fn allocate_track(hardware: &impl Hardware) -> Option<DmaArea> {
    let size = (usize::from(MAX_SECTORS_PER_TRACK) * SECTOR_SIZE).next_power_of_two();
    Some(hardware.allocate(size, size)).filter(|track| track.physical < END_OF_REACH)
}

pub fn start(hardware: &impl Hardware, direction: Direction, run: Run) {
    let [low, high, page, _] = run.start.0.to_le_bytes();
    let [count_low, count_high] = (run.bytes as u16 - 1).to_le_bytes();
    let writes = [
        (MASK, MASKED | CHANNEL),
        (MODE, direction as u8),
        (LOW_BYTE_NEXT, 0),
        (ADDRESS, low),
        (ADDRESS, high),
        (PAGE, page),
        (COUNT, count_low),
        (COUNT, count_high),
        (MASK, CHANNEL),
    ];
    for (port, value) in writes {
        hardware.out8(port, value);
    }
}

/// Closes the channel, and says whether it moved every byte.
pub fn stop(hardware: &impl Hardware) -> bool {
    hardware.out8(MASK, MASKED | CHANNEL);
    hardware.out8(LOW_BYTE_NEXT, 0);
    [hardware.in8(COUNT), hardware.in8(COUNT)] == [0xFF; 2]
}
