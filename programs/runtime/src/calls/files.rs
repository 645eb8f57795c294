//! Calls on handles.

use super::{RealDos, regs};
use crate::buffers;
use crate::stub::LowMemory;
use abi::{FarPtr, Memory, Regs, extension};
use dos::{Date, DeviceInfo, Files, Handle, Open, Result, Seek, Time, Timestamp};

const READ: u16 = 0x3F00;
const WRITE: u16 = 0x4000;

/// Function 6Ch's access mode, and what it does if the file exists and if it does not.
fn access_and_action(mode: Open) -> (u16, u16) {
    const OPEN: u16 = 0x01;
    const EMPTY: u16 = 0x02;
    const CREATE: u16 = 0x10;
    match mode {
        Open::Read => (0, OPEN),
        Open::Write => (1, OPEN),
        Open::ReadWrite => (2, OPEN),
        Open::Create => (2, EMPTY | CREATE),
        Open::CreateNew => (2, CREATE),
        Open::OpenOrCreate => (2, OPEN | CREATE),
    }
}

impl RealDos {
    fn transfer(self, function: u16, handle: Handle, at: FarPtr, count: usize) -> Result<usize> {
        let request = Regs { ds: at.segment, ..regs(function, handle.0, count as u16, at.offset) };
        Ok(usize::from(self.call(request)?.ax()).min(count))
    }
}

impl Files for RealDos {
    fn open(&self, path: &[u8], mode: Open) -> Result<Handle> {
        let (access, action) = access_and_action(mode);
        let mut long = regs(0x716C, access, 0, action);
        long.set_ds_si(buffers::path(path)?);
        Ok(Handle(self.call_long_or(long, Regs { eax: 0x6C00, ..long })?.ax()))
    }

    fn open_successor(&self, path: &[u8]) -> Result<Handle> {
        Ok(Handle(self.call_own(path, Regs::with_ax(extension::OPEN_SUCCESSOR))?.ax()))
    }

    fn succeed(&self, successor: Handle, path: &[u8]) -> Result<()> {
        self.call_own(path, regs(extension::SUCCEED, successor.0, 0, 0)).map(drop)
    }

    fn close(&self, handle: Handle) -> Result<()> {
        self.insist(&mut regs(0x3E00, handle.0, 0, 0)).map_err(|error| self.cause_of(error))
    }

    fn read(&self, handle: Handle, buffer: &mut [u8]) -> Result<usize> {
        let (at, step) = buffers::for_transfer(buffer.len());
        let mut total = 0;
        for chunk in buffer.chunks_mut(step) {
            let count = self.transfer(READ, handle, at, chunk.len())?;
            LowMemory.read(at, &mut chunk[..count]);
            total += count;
            if count < chunk.len() {
                break;
            }
        }
        Ok(total)
    }

    fn write(&self, handle: Handle, data: &[u8]) -> Result<usize> {
        let (at, step) = buffers::for_transfer(data.len());
        let mut total = 0;
        for chunk in data.chunks(step) {
            LowMemory.write(at, chunk);
            let count = self.transfer(WRITE, handle, at, chunk.len())?;
            total += count;
            if count < chunk.len() {
                break;
            }
        }
        Ok(total)
    }

    fn truncate(&self, handle: Handle) -> Result<()> {
        self.transfer(WRITE, handle, FarPtr::NULL, 0).map(drop)
    }

    fn seek(&self, handle: Handle, to: Seek) -> Result<u32> {
        let (origin, offset) = match to {
            Seek::Start(position) => (0, position),
            Seek::Current(offset) => (1, offset as u32),
            Seek::End(offset) => (2, offset as u32),
        };
        let answer =
            self.call(regs(0x4200 | origin, handle.0, (offset >> 16) as u16, offset as u16))?;
        Ok(u32::from(answer.dx()) << 16 | u32::from(answer.ax()))
    }

    fn commit(&self, handle: Handle) -> Result<()> {
        self.call(regs(0x6800, handle.0, 0, 0)).map(drop)
    }

    fn duplicate(&self, handle: Handle) -> Result<Handle> {
        Ok(Handle(self.call(regs(0x4500, handle.0, 0, 0))?.ax()))
    }

    fn redirect(&self, handle: Handle, to: Handle) -> Result<()> {
        self.insist(&mut regs(0x4600, to.0, handle.0, 0))
    }

    fn modified(&self, handle: Handle) -> Result<Timestamp> {
        let answer = self.call(regs(0x5700, handle.0, 0, 0))?;
        Ok(Timestamp { date: Date(answer.dx()), time: Time(answer.cx()) })
    }

    fn set_modified(&self, handle: Handle, when: Timestamp) -> Result<()> {
        self.call(regs(0x5701, handle.0, when.time.0, when.date.0)).map(drop)
    }

    fn device_info(&self, handle: Handle) -> Result<DeviceInfo> {
        let mut request = regs(0x4400, handle.0, 0, 0);
        self.insist(&mut request)?;
        let info = DeviceInfo::from_bits_retain(request.dl());
        Ok(if info.contains(DeviceInfo::DEVICE) { info } else { DeviceInfo::empty() })
    }

    fn set_raw(&self, handle: Handle, raw: bool) -> Result<()> {
        let mut info = self.device_info(handle)?;
        info.set(DeviceInfo::RAW, raw);
        self.insist(&mut regs(0x4401, handle.0, 0, info.bits().into()))
    }
}
