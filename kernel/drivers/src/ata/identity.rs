//! What a disk says of itself in answer to IDENTIFY DEVICE.

use super::channel::Command;
use bit_field::BitField;
use zerocopy::{FromBytes, IntoBytes};

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Identity {
    _words_0_to_48: [u16; 49],
    capabilities: u16,
    _words_50_to_59: [u16; 10],
    sectors_28: u32,
    _word_62: u16,
    /// The modes that the disk has are in the low byte, and the one in use in the high byte.
    multiword_dma: u16,
    _words_64_to_82: [u16; 19],
    command_sets: u16,
    _words_84_to_87: [u16; 4],
    ultra_dma: u16,
    _words_89_to_99: [u16; 11],
    sectors_48: u64,
    _words_104_to_255: [u16; 152],
}

static_assertions::assert_eq_size!(Identity, [u8; vfs::SECTOR_SIZE]);

/// Bits of `capabilities`.
const DMA: usize = 8;
const LBA: usize = 9;

/// Bits of `command_sets`.
const LBA_48: usize = 10;
const FLUSH: usize = 12;
const FLUSH_48: usize = 13;

impl Identity {
    fn has(&self, command_set: usize) -> bool {
        let is_valid = self.command_sets.get_bits(14..) == 1;
        is_valid && self.command_sets.get_bit(command_set)
    }

    /// The size of a disk that takes LBA.
    pub fn sectors(&self) -> Option<u64> {
        let sectors = if self.has(LBA_48) { self.sectors_48 } else { self.sectors_28.into() };
        self.capabilities.get_bit(LBA).then_some(sectors)
    }

    /// Whether the BIOS has chosen a DMA mode, and so has set the controller's timing for it.
    pub fn has_dma(&self) -> bool {
        self.capabilities.get_bit(DMA) && (self.multiword_dma | self.ultra_dma).get_bits(8..) != 0
    }

    pub fn flush_command(&self) -> Option<Command> {
        if self.has(LBA_48) && self.has(FLUSH_48) {
            return Some(Command::FLUSH_48);
        }
        self.has(FLUSH).then_some(Command::FLUSH)
    }
}
