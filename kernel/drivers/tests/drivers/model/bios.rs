//! INT 13h, with the limits of the strictest BIOSes and the habits of SeaBIOS.

use super::ram::Request;
use super::{Bus, State, pci};
use abi::Regs;
use vfs::{Geometry, SECTOR_SIZE};

pub const DISK_VECTOR: u32 = 0x4C;
pub const TABLE_VECTOR: u32 = 0x78;
pub const EQUIPMENT: u32 = 0x410;
const CALIBRATED: u32 = 0x43E;
const MOTOR_TICKS: u32 = 0x440;
const TICKS: u32 = 0x46C;
pub const HARD_DISK_COUNT: u32 = 0x475;
/// As far pointers.
const FLOPPY_TABLE: u32 = 0xF000_EFC7;
const ATA_TABLE: u32 = 0x9FC0_0100;

const BAD_REQUEST: u8 = 0x01;
const PROTECTED: u8 = 0x03;
const NO_SECTOR: u8 = 0x04;
const CHANGED: u8 = 0x06;
const CRC_ERROR: u8 = 0x10;
const TIMEOUT: u8 = 0x80;

/// The status in AH, for success and for failure.
type Outcome = Result<u8, u8>;

#[derive(Default)]
pub struct Bios {
    pub lacks_lba: bool,
    /// SeaBIOS has none, and always says "changed".
    pub has_change_line: bool,
    /// Transfers fail with this until the next reset.
    pub fault: Option<u8>,
    /// The unit of each floppy drive. One without a unit is an image, as on a CD.
    pub floppies: Vec<Option<usize>>,
    /// The function of each call.
    pub calls: Vec<u8>,
    has_reset_floppies: bool,
    /// Where it last put each floppy drive's head.
    positions: [u8; 2],
}

impl State {
    pub(super) fn install_bios(&mut self) {
        self.memory.write(DISK_VECTOR, &0xF000_E3FE_u32.to_le_bytes());
        self.memory.write(TABLE_VECTOR, &FLOPPY_TABLE.to_le_bytes());
        let table = self.memory.follow(TABLE_VECTOR);
        *self.memory.byte(table + 4) = 18;
    }

    /// Makes INT 13h point into RAM, as MEMDISK does.
    pub fn hook_int13(&mut self) {
        self.memory.write(DISK_VECTOR, &0x9F00_0000_u32.to_le_bytes());
    }

    pub fn has_own_floppy_table(&mut self) -> bool {
        self.memory.number(TABLE_VECTOR, 4) == FLOPPY_TABLE.into()
    }

    pub(super) fn bios_tick(&mut self) {
        let ticks = self.memory.number(TICKS, 4) as u32 + 1;
        self.memory.write(TICKS, &ticks.to_le_bytes());
        let left = self.memory.byte(MOTOR_TICKS);
        if std::mem::replace(left, left.saturating_sub(1)) == 1 {
            self.fdc.set_output(if self.bios.has_reset_floppies { 0x0C } else { 0 }, self.now);
        }
    }

    pub(super) fn int13(&mut self, regs: &mut Regs) {
        self.bios.calls.push(regs.ah());
        let outcome = match (regs.ah(), usize::from(regs.dl()), self.bios.fault) {
            (0x00, ..) => self.reset(),
            (0x02 | 0x03 | 0x42 | 0x43, _, Some(fault)) => Err(fault),
            (_, number @ ..0x80, _) => self.floppy_call(number, regs),
            (_, number, _) => self.disk_call(number - 0x80, regs),
        };
        regs.set_carry(outcome.is_err());
        regs.set_ah(outcome.unwrap_or_else(|status| status));
    }

    fn reset(&mut self) -> Outcome {
        (self.bios.fault, self.bios.has_reset_floppies) = (None, true);
        *self.memory.byte(CALIBRATED) = 0;
        self.fdc.reset(self.now);
        Ok(0)
    }

    fn floppy_call(&mut self, number: usize, regs: &mut Regs) -> Outcome {
        let place = *self.bios.floppies.get(number).ok_or(BAD_REQUEST)?;
        let index = place.unwrap_or(0);
        let unit = &self.fdc.units[index];
        match regs.ah() {
            // The image is a copy of the disk in unit 0, which is the hardest to tell from it.
            0x02 if place.is_none() => {
                let sectors = &unit.diskette.as_ref().unwrap().sectors;
                self.memory.write(regs.es_bx().linear(), &sectors.read(0, 1));
                Ok(0)
            }
            0x02..=0x05 => self.floppy_transfer(index, regs),
            0x08 => {
                regs.set_bl(unit.type_number);
                answer_geometry(unit.geometry(), regs)
            }
            0x15 => Ok(1 + u8::from(self.bios.has_change_line)),
            0x16 if self.bios.has_change_line && !unit.has_changed => Ok(0),
            0x16 => Err(CHANGED),
            _ => Err(BAD_REQUEST),
        }
    }

    fn floppy_transfer(&mut self, index: usize, regs: &Regs) -> Outcome {
        let (cylinder, head, sector, count) = (regs.ch(), regs.dh(), regs.cl(), regs.al());
        let was_changed = self.fdc.units[index].has_changed;
        self.bios_seek(index, cylinder);
        let diskette = self.fdc.units[index].diskette.as_mut().ok_or(TIMEOUT)?;
        let (buffer, is_write) = (regs.es_bx().linear(), matches!(regs.ah(), 0x03 | 0x05));
        match regs.ah() {
            _ if was_changed && self.bios.has_change_line => return Err(CHANGED),
            _ if is_write && diskette.is_protected => return Err(PROTECTED),
            0x04 => {}
            0x05 => diskette.format(cylinder, head, &self.memory.read(buffer, 4 * count as usize)),
            _ => {
                let (last, table) = (sector + count - 1, self.memory.follow(TABLE_VECTOR));
                let is_listed = last <= *self.memory.byte(table + 4);
                diskette.find(cylinder, head, last).filter(|_| is_listed).ok_or(NO_SECTOR)?;
                let start = diskette.find(cylinder, head, sector).unwrap();
                let request = checked(Request { start, count: count.into(), buffer, is_write });
                diskette.sectors.dma(&mut self.memory, request).then_some(()).ok_or(CRC_ERROR)?;
            }
        }
        Ok(0)
    }

    fn bios_seek(&mut self, index: usize, cylinder: u8) {
        self.fdc.set_output(0x10 << index | 0x0C | index as u8, self.now);
        self.fdc.forget_news();
        *self.memory.byte(MOTOR_TICKS) = 37;
        let (unit, calibrated) = (&mut self.fdc.units[index], self.memory.byte(CALIBRATED));
        let believed = std::mem::replace(&mut self.bios.positions[index], cylinder);
        if *calibrated & 1 << index != 0 {
            assert_eq!(unit.position, believed, "the head has moved behind the BIOS's back");
        }
        *calibrated |= 1 << index;
        if self.bios.has_change_line {
            unit.step(1);
        }
        unit.step(i32::from(cylinder) - i32::from(unit.position));
    }

    fn disk_call(&mut self, index: usize, regs: &mut Regs) -> Outcome {
        let size = self.disks.get(index).ok_or(BAD_REQUEST)?.size;
        let cylinders = (size / (16 * 63)).min(1024) as u32;
        let (is_write, packet) = (regs.ah() & 1 != 0, regs.ds_si().linear());
        let request = match regs.ah() {
            0x08 => {
                return answer_geometry(
                    Geometry { cylinders, heads: 16, sectors_per_track: 63 },
                    regs,
                );
            }
            0x41.. if self.bios.lacks_lba => return Err(BAD_REQUEST),
            0x41 => {
                (regs.ebx, regs.ecx) = (0xAA55, 7);
                return Ok(0x30);
            }
            0x48 => return self.describe(index, packet),
            0x02 | 0x03 => {
                let cylinder = u64::from(regs.ch()) | u64::from(regs.cl() >> 6) << 8;
                let (sector, count) = (regs.cl() & 63, regs.al());
                assert!(sector + count <= 64, "a transfer runs past its track");
                let start = (cylinder * 16 + u64::from(regs.dh())) * 63 + u64::from(sector) - 1;
                Request { start, count: count.into(), buffer: regs.es_bx().linear(), is_write }
            }
            0x42 | 0x43 => {
                let count = self.memory.number(packet + 2, 2) as usize;
                let (buffer, start) =
                    (self.memory.follow(packet + 4), self.memory.number(packet + 8, 8));
                Request { start, count, buffer, is_write }
            }
            _ => return Err(BAD_REQUEST),
        };
        let disk = &mut self.disks[index];
        assert!(disk.bus != Bus::Virtio || !self.virtio.was_reset, "the BIOS hangs");
        assert!(request.start + request.count as u64 <= size);
        disk.sectors.dma(&mut self.memory, checked(request)).then_some(0).ok_or(CRC_ERROR)
    }

    fn describe(&mut self, index: usize, answer: u32) -> Outcome {
        let (disk, memory) = (&self.disks[index], &mut self.memory);
        memory.write(answer + 16, &disk.size.to_le_bytes());
        memory.write(answer + 24, &512_u16.to_le_bytes());
        match disk.claimed_bus {
            Bus::Ata { channel, unit } => {
                let ports: [u16; 2] = [[0x1F0, 0x3F6], [0x170, 0x376]][channel];
                let mut table = ports.map(u16::to_le_bytes).concat();
                table.push(0xE0 | (unit as u8) << 4);
                table.resize(15, 0);
                table.push(table.iter().fold(0, |sum, &byte| sum.wrapping_sub(byte)));
                memory.write(answer + 26, &ATA_TABLE.to_le_bytes());
                let place = memory.follow(answer + 26);
                memory.write(place, &table);
            }
            Bus::Virtio => {
                memory.write(answer + 26, b"\xFF\xFF\xFF\xFF\xDD\xBE\x24\0\0\0PCI SCSI    ");
                memory.write(answer + 48, &[0, pci::VIRTIO_SLOT, 0]);
            }
            Bus::Unknown => {}
        }
        Ok(0)
    }
}

fn answer_geometry(geometry: Geometry, regs: &mut Regs) -> Outcome {
    let last = geometry.cylinders as u16 - 1;
    regs.set_cx(last << 8 | last >> 8 << 6 | geometry.sectors_per_track);
    regs.set_dh(geometry.heads as u8 - 1);
    Ok(0)
}

fn checked(request: Request) -> Request {
    let (start, end) = (request.buffer, request.buffer + (request.count * SECTOR_SIZE) as u32);
    assert!((1..=127).contains(&request.count) && end <= 0xA_0000);
    assert_eq!(start >> 16, (end - 1) >> 16, "a transfer crosses a 64 KiB line");
    request
}
