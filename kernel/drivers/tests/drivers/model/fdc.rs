//! The floppy controller and its DMA channel.

use super::diskette::Unit;
use super::ram::Request;
use super::{MILLISECOND, State};
use std::collections::VecDeque;
use vfs::SECTOR_SIZE;

const TURN: u64 = 200 * MILLISECOND;
const SPIN_UP: u64 = 400 * MILLISECOND;
const STEP: u64 = 4 * MILLISECOND;
const RECALIBRATE_STEPS: u8 = 77;
const NOT_RESET: u8 = 4;
const DMA_ENABLED: u8 = 8;

/// The second result byte of a command that fails.
const NO_MARK: u8 = 0x01;
const PROTECTED: u8 = 0x02;
const NO_SECTOR: u8 = 0x04;
const CRC_ERROR: u8 = 0x20;

#[derive(Default)]
pub struct Dma {
    is_open: bool,
    mode: u8,
    address: [u8; 4],
    count: [u8; 2],
    is_high_byte: bool,
}

impl Dma {
    pub fn port(&mut self, port: u16, value: Option<u8>) -> u8 {
        let half = usize::from(self.is_high_byte);
        self.is_high_byte ^= matches!(port, 0x04 | 0x05);
        assert!(port == 0x0A || !self.is_open, "an open DMA channel is programmed");
        match (port, value) {
            (0x05, None) => return self.count[half],
            (0x04, Some(byte)) => self.address[half] = byte,
            (0x05, Some(byte)) => self.count[half] = byte,
            (0x81, Some(page)) => self.address[2] = page,
            (0x0A, Some(mask @ (2 | 6))) => self.is_open = mask == 2,
            (0x0B, Some(mode)) => self.mode = mode,
            (0x0C, Some(_)) => self.is_high_byte = false,
            _ => panic!("port {port:X} takes no {value:?}"),
        }
        0
    }

    /// The address and the length of the transfer that is set up.
    fn transfer(&self, is_write: bool) -> (u32, usize) {
        assert!(self.is_open && self.mode == if is_write { 0x4A } else { 0x46 });
        let (address, bytes) = (u32::from_le_bytes(self.address), u16::from_le_bytes(self.count));
        assert!((address as u16).checked_add(bytes).is_some(), "DMA across a 64 KiB line");
        (address, usize::from(bytes) + 1)
    }
}

#[derive(Default)]
pub struct Fdc {
    pub units: Vec<Unit>,
    pub dma: Dma,
    /// It never gets ready for a byte.
    pub is_dead: bool,
    /// Its output port cannot be read back.
    pub is_old: bool,
    pub transfers: u32,
    pub resets: u32,
    /// The BIOS's interrupt handler does Sense Interrupt after a seek, as that of Bochs does.
    pub loses_seek_status: bool,
    output: u8,
    rate: u8,
    is_specified: bool,
    is_perpendicular: bool,
    command: Vec<u8>,
    result: VecDeque<u8>,
    busy_until: u64,
    /// When the last transfer raises its interrupt, until that has been served.
    pub interrupt_at: Option<u64>,
    /// The unit that is seeking, until when.
    seek: Option<(u8, u64)>,
    /// What Sense Interrupt has yet to report.
    news: VecDeque<u8>,
    /// Where it believes the heads to be.
    positions: [u8; 4],
}

impl Fdc {
    pub fn cmos_types(&self) -> u8 {
        self.units.iter().zip([4, 0]).map(|(unit, shift)| unit.type_number << shift).sum()
    }

    pub fn set_output(&mut self, output: u8, now: u64) {
        for (unit, motor) in self.units.iter_mut().zip([0x10, 0x20]) {
            unit.motor_started = unit.motor_started.or(Some(now)).filter(|_| output & motor != 0);
        }
        if output & !self.output & NOT_RESET != 0 {
            (self.command, self.result, self.busy_until, self.seek, self.positions) =
                Default::default();
            self.news = (0xC0..0xC4).collect();
            self.resets += 1;
        }
        self.output = output;
    }

    /// What a BIOS's reset leaves.
    pub fn reset(&mut self, now: u64) {
        self.set_output(0, now);
        self.set_output(NOT_RESET | DMA_ENABLED, now);
        self.forget_news();
    }

    /// The BIOS senses the interrupts that it causes.
    pub fn forget_news(&mut self) {
        self.news.clear();
    }

    /// A drive answers only while its motor's bit is set.
    fn selected(&mut self) -> &mut Unit {
        let unit = &mut self.units[usize::from(self.output & 3)];
        assert!(unit.motor_started.is_some(), "a drive is used with its motor stopped");
        unit
    }

    fn status(&self, now: u64) -> u8 {
        let seeking = self.seek.filter(|&(_, end)| now < end || !self.loses_seek_status);
        match self.is_dead || self.output & NOT_RESET == 0 || now < self.busy_until {
            true => 0x10,
            false if self.result.is_empty() => 0x80 | seeking.map_or(0, |(unit, _)| 1 << unit),
            false => 0xD0,
        }
    }

    fn sense_interrupt(&mut self, now: u64) {
        let is_seeking = self.seek.is_some_and(|(_, end)| now < end);
        let is_lost = self.seek.take_if(|_| !is_seeking).is_some() && self.loses_seek_status;
        let news = if is_seeking { None } else { self.news.pop_front().filter(|_| !is_lost) };
        self.result = match news {
            Some(status) => [status, self.positions[usize::from(status & 3)]].into(),
            None => [0x80].into(),
        };
    }

    fn move_head(&mut self, unit: u8, target: Option<u8>, now: u64) {
        assert!(self.is_specified && unit == self.output & 3);
        let believed = &mut self.positions[usize::from(unit)];
        let from = i32::from(std::mem::replace(believed, target.unwrap_or(0)));
        let drive = self.selected();
        let steps = match target {
            Some(target) => i32::from(target) - from,
            None => -i32::from(drive.position.min(RECALIBRATE_STEPS)),
        };
        drive.step(steps);
        let gave_up = target.is_none() && drive.position != 0;
        self.news.push_back(unit | if gave_up { 0x70 } else { 0x20 });
        self.seek = Some((unit, now + u64::from(steps.unsigned_abs()) * STEP));
    }
}

impl State {
    pub(super) fn fdc_port(&mut self, port: u16, value: Option<u8>) -> u8 {
        let (fdc, now) = (&mut self.fdc, self.now);
        match (port, value) {
            (0x3F2, Some(output)) => fdc.set_output(output, now),
            (0x3F2, None) => return if fdc.is_old { 0xFF } else { fdc.output },
            (0x3F4, None) => return fdc.status(now),
            (0x3F7, None) => return u8::from(fdc.selected().has_changed) << 7,
            (0x3F7, Some(rate)) => fdc.rate = rate,
            (0x3F5, None) if fdc.status(now) & 0xC0 == 0xC0 => {
                return fdc.result.pop_front().unwrap();
            }
            (0x3F5, Some(byte)) if fdc.status(now) & 0xC0 == 0x80 => {
                fdc.command.push(byte);
                self.run_command();
            }
            _ => panic!("port {port:X} is not ready for {value:?}"),
        }
        0
    }

    fn run_command(&mut self) {
        let (fdc, now) = (&mut self.fdc, self.now);
        if fdc.command != [0x08] {
            let is_lost = fdc.loses_seek_status && fdc.seek.take_if(|it| it.1 <= now).is_some();
            assert!(is_lost || fdc.news.is_empty(), "an interrupt was not sensed");
            fdc.news.clear();
        }
        match fdc.command[..] {
            [0x03, _, _] => fdc.is_specified = true,
            [0x07, unit] => fdc.move_head(unit, None, now),
            [0x08] => fdc.sense_interrupt(now),
            [0x0F, unit, target] => fdc.move_head(unit, Some(target), now),
            [0x12, mode] => fdc.is_perpendicular = mode == 3,
            [code @ (0x45 | 0x46), place, cylinder, head, sector, 2, last, _, _] => {
                assert_eq!(place, head << 2 | fdc.output & 3);
                let is_write = code == 0x45;
                self.execute(is_write, |pc| pc.transfer(is_write, [cylinder, head, sector], last));
            }
            [0x4D, place, 2, _, _, _] => self.execute(true, |pc| pc.format(place >> 2)),
            _ => return assert!(fdc.command.len() < 9, "no such command as {:X?}", fdc.command),
        }
        self.fdc.command.clear();
    }

    /// Runs a command that needs the disk to turn. `work` says how long it takes, or why it fails.
    fn execute(&mut self, is_write: bool, work: impl FnOnce(&mut Self) -> Result<u64, u8>) {
        let fdc = &mut self.fdc;
        assert!(fdc.output & DMA_ENABLED != 0 && fdc.is_perpendicular == (fdc.rate == 3));
        assert!(fdc.interrupt_at.is_none(), "an old interrupt would arrive inside this command");
        fdc.transfers += 1;
        let unit = fdc.selected();
        let Some(diskette) = &unit.diskette else { return fdc.busy_until = u64::MAX };
        let is_up_to_speed = unit.motor_started.unwrap() + SPIN_UP <= self.now;
        assert!(is_up_to_speed || !is_write, "the disk is written before it is up to speed");
        let outcome = if is_write && diskette.is_protected { Err(PROTECTED) } else { work(self) };
        self.fdc.busy_until = self.now + outcome.unwrap_or(2 * TURN);
        self.fdc.interrupt_at = Some(self.fdc.busy_until);
        let (ending, cause) = outcome.map_or_else(|cause| (0x40, cause), |_| (0, 0));
        self.fdc.result = [ending, cause, 0, 0, 0, 0, 2].into();
    }

    fn transfer(&mut self, is_write: bool, first: [u8; 3], last: u8) -> Result<u64, u8> {
        let ([cylinder, head, sector], rate) = (first, self.fdc.rate);
        let (buffer, bytes) = self.fdc.dma.transfer(is_write);
        let count = bytes / SECTOR_SIZE;
        assert!(usize::from(sector) + count <= usize::from(last) + 1, "DMA outlasts the track");
        let unit = self.fdc.selected();
        if unit.legible_cylinder(rate).ok_or(NO_MARK)? != cylinder {
            return Err(NO_SECTOR);
        }
        let diskette = unit.diskette.as_mut().unwrap();
        diskette.find(cylinder, head, sector + count as u8 - 1).ok_or(NO_SECTOR)?;
        let start = diskette.find(cylinder, head, sector).unwrap();
        if !diskette.sectors.dma(&mut self.memory, Request { start, count, buffer, is_write }) {
            return Err(CRC_ERROR);
        }
        let sector_time = TURN / u64::from(diskette.geometry.sectors_per_track);
        let until_it_comes = (u64::from(sector) * sector_time + TURN - self.now % TURN) % TURN;
        self.fdc.dma.count = [0xFF; 2];
        Ok(until_it_comes + count as u64 * sector_time)
    }

    fn format(&mut self, head: u8) -> Result<u64, u8> {
        let ((marks, bytes), rate) = (self.fdc.dma.transfer(true), self.fdc.rate);
        let unit = self.fdc.selected();
        let cylinder = unit.legible_cylinder(rate).expect("a track is laid down wrongly");
        unit.diskette.as_mut().unwrap().format(cylinder, head, &self.memory.read(marks, bytes));
        Ok(TURN)
    }
}
