//! Two ATA channels, each with a bus-master engine.

use super::{Bus, HardDisk, State, pci};
use std::collections::VecDeque;
use vfs::SECTOR_SIZE;

const IDLE: u8 = 0x50;
const WANTS_DATA: u8 = 0x58;
const FAILED: u8 = 0x51;
const BUSY: u8 = 0x80;
const UNCORRECTABLE: u32 = 0x40;
const INTERRUPTS_OFF: u8 = 2;
const RESET: u8 = 4;

#[derive(Clone, Copy, Default)]
struct Job {
    start: u64,
    count: usize,
    is_write: bool,
}

#[derive(Default)]
pub struct Channel {
    /// Each command that it was given.
    pub commands: Vec<u8>,
    pub control: u8,
    /// How many entries the last table had.
    pub regions_used: usize,
    /// Its engine moves nothing, and says that all went well.
    pub has_broken_dma: bool,
    /// The count and the address, each with its earlier value in the high byte.
    registers: [u16; 4],
    device: u8,
    busy_until: u64,
    has_failed: bool,
    /// The sectors that are yet to go through the data port, and the one that is going.
    pio: Job,
    data: VecDeque<u8>,
    dma: Option<Job>,
    table: u32,
    is_engine_started: bool,
}

impl Channel {
    fn job(&self, is_48_bit: bool, is_write: bool) -> Job {
        let [count, low, middle, high] = self.registers.map(u16::to_le_bytes);
        let top = if is_48_bit { [low[1], middle[1], high[1]] } else { [self.device & 15, 0, 0] };
        let start = u64::from_le_bytes([low[0], middle[0], high[0], top[0], top[1], top[2], 0, 0]);
        let limit = if is_48_bit { 1 << 16 } else { 1 << 8 };
        let count = (usize::from(u16::from_le_bytes(count)) + limit - 1) % limit + 1;
        assert!(is_48_bit || start + (count as u64) < 1 << 28, "28 bits do not reach that far");
        Job { start, count, is_write }
    }

    fn status(&self, now: u64) -> u8 {
        match self {
            _ if now < self.busy_until => BUSY,
            Self { has_failed: true, .. } => FAILED,
            _ if self.pio.count > 0 || !self.data.is_empty() || self.dma.is_some() => WANTS_DATA,
            _ => IDLE,
        }
    }

    /// The busy time of one step.
    fn occupy(&mut self, now: u64, disk: &HardDisk) {
        self.busy_until = if disk.is_stuck { u64::MAX } else { now + disk.latency };
    }

    fn start(&mut self, command: u8, disk: &mut HardDisk) {
        assert_ne!(self.device & 0x40, 0, "the address is not marked as an LBA");
        self.commands.push(command);
        self.has_failed = false;
        let is_48_bit = matches!(command, 0x24 | 0x25 | 0x34 | 0x35);
        let job = || self.job(is_48_bit, matches!(command, 0x30 | 0x34 | 0x35 | 0xCA));
        match command {
            0xEC => self.data = identity(disk.size).into(),
            0xE7 | 0xEA => disk.flushes += 1,
            0x20 | 0x24 | 0x30 | 0x34 => self.pio = job(),
            0xC8 | 0x25 | 0xCA | 0x35 => self.dma = Some(job()),
            _ => panic!("no such command as {command:02X}"),
        }
        self.fetch(disk);
    }

    /// Gets the next sector of a PIO read ready.
    fn fetch(&mut self, disk: &mut HardDisk) {
        if self.pio.count > 0 && !self.pio.is_write {
            self.data =
                self.advance(disk).map_or(Vec::new(), |lba| disk.sectors.read(lba, 1)).into();
        }
    }

    /// The number of the next PIO sector, unless it fails.
    fn advance(&mut self, disk: &mut HardDisk) -> Option<u64> {
        let Job { start, count, .. } = self.pio;
        self.has_failed = disk.sectors.fails(start, 1);
        (self.pio.start, self.pio.count) = (start + 1, if self.has_failed { 0 } else { count - 1 });
        (!self.has_failed).then_some(start)
    }

    fn move_word(&mut self, value: Option<u32>, now: u64, disk: &mut HardDisk) -> u32 {
        assert_eq!(self.status(now), WANTS_DATA, "data is moved that the disk has not asked for");
        let Some(value) = value else {
            let word = u16::from_le_bytes([(); 2].map(|()| self.data.pop_front().unwrap()));
            if self.data.is_empty() && self.pio.count > 0 {
                self.occupy(now, disk);
                self.fetch(disk);
            }
            return word.into();
        };
        self.data.extend((value as u16).to_le_bytes());
        if self.data.len() == SECTOR_SIZE {
            let sector = Vec::from(std::mem::take(&mut self.data));
            self.advance(disk).inspect(|&lba| disk.sectors.write(lba, &sector));
            self.occupy(now, disk);
        }
        0
    }
}

fn identity(size: u64) -> Vec<u8> {
    let mut bytes = vec![0; SECTOR_SIZE];
    let big_disk_commands = if size >> 28 == 0 { 0 } else { 0x2400 };
    let fields = [
        (49, 0x0300),
        (60, size.min((1 << 28) - 1)),
        (83, 0x5000 | big_disk_commands),
        (88, 0x0407),
        (100, size),
    ];
    for (word, value) in fields {
        bytes[2 * word..][..8].copy_from_slice(&u64::to_le_bytes(value));
    }
    bytes
}

impl State {
    fn selected_disk(&self, channel: usize) -> Option<usize> {
        let unit = usize::from(self.channels[channel].device >> 4 & 1);
        self.disks.iter().position(|disk| disk.bus == Bus::Ata { channel, unit })
    }

    pub(super) fn ata_port(&mut self, index: usize, port: u16, value: Option<u32>) -> u32 {
        const CONTROL: usize = 8;
        let register = if port > 0x300 { CONTROL } else { usize::from(port & 7) };
        let disk = self.selected_disk(index).map(|disk| &mut self.disks[disk]);
        let (channel, now) = (&mut self.channels[index], self.now);
        let is_idle = matches!(channel.status(now), IDLE | FAILED);
        match (register, value.map(|value| value as u8), disk) {
            (CONTROL, Some(control), _) => {
                channel.control = control;
                if control & RESET != 0 {
                    *channel = Channel { commands: channel.commands.clone(), ..Channel::default() };
                }
            }
            (1..=7, Some(_), _) if !is_idle => panic!("a busy disk's registers are written"),
            (6, Some(device), _) => channel.device = device,
            (_, _, None) => return !0,
            (0, _, Some(disk)) => return channel.move_word(value, now, disk),
            (1, None, _) => return UNCORRECTABLE,
            (7 | CONTROL, None, _) => return channel.status(now).into(),
            (2..=5, Some(byte), _) => {
                channel.registers[register - 2] =
                    channel.registers[register - 2] << 8 | u16::from(byte);
            }
            (7, Some(command), Some(disk)) => {
                channel.start(command, disk);
                channel.occupy(now, disk);
            }
            _ => panic!("port {port:X} takes no {value:?}"),
        }
        0
    }

    pub(super) fn engine_port(&mut self, port: u16, value: Option<u32>) -> u32 {
        let index = usize::from(port >> 3 & 1);
        let channel = &mut self.channels[index];
        match (port & 7, value) {
            (0, Some(command)) => {
                channel.is_engine_started = command & 1 != 0;
                if channel.is_engine_started {
                    self.run_engine(index, command & 8 != 0);
                }
            }
            (2, Some(_)) => {}
            (2, None) if channel.is_engine_started => {
                // A disk that fails leaves the engine active, and only its interrupt tells.
                let is_over = self.now >= channel.busy_until;
                let interrupted = is_over && channel.control & INTERRUPTS_OFF == 0;
                return u32::from(!is_over || channel.has_failed) | u32::from(interrupted) << 2;
            }
            (2, None) => {}
            (4, Some(table)) => channel.table = table,
            _ => panic!("port {port:X} takes no {value:?}"),
        }
        0
    }

    fn run_engine(&mut self, index: usize, to_memory: bool) {
        self.pci.check_master(pci::IDE);
        let (regions, disk) = (self.regions(index), self.selected_disk(index).unwrap());
        let (channel, sectors) = (&mut self.channels[index], &mut self.disks[disk].sectors);
        let Job { start, count, is_write } = channel.dma.take().expect("no command for the engine");
        assert_ne!(is_write, to_memory, "the engine runs against the disk");
        assert_eq!(regions.iter().map(|region| region.1).sum::<usize>(), count * SECTOR_SIZE);
        channel.has_failed = sectors.fails(start, count);
        if channel.has_failed || channel.has_broken_dma {
            return;
        }
        match is_write {
            true => sectors.write(start, &self.memory.gather(&regions)),
            false => self.memory.scatter(&regions, &sectors.read(start, count)),
        }
    }

    /// The address and length of each entry of the engine's table.
    fn regions(&mut self, index: usize) -> Vec<(u32, usize)> {
        let mut regions = Vec::new();
        for entry in (self.channels[index].table..).step_by(8) {
            let at = self.memory.number(entry, 4) as u32;
            let bytes = (self.memory.number(entry + 4, 2) as u16).wrapping_sub(1) as usize + 1;
            assert!(at.is_multiple_of(2), "DMA to an odd address");
            assert!(at as usize % 0x1_0000 + bytes <= 0x1_0000, "DMA across a 64 KiB line");
            regions.push((at, bytes));
            if self.memory.number(entry + 7, 1) & 0x80 != 0 {
                break;
            }
        }
        self.channels[index].regions_used = regions.len();
        regions
    }
}
