//! A whole hard disk, through INT 13h.

use alloc::vec::Vec;
use dos::{Dos, FarPtr, Memory, Regs};
use vfs::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};
use zerocopy::little_endian::{U16, U64};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

const FIRST_HARD_DISK: u8 = 0x80;
const READ: u8 = 0x02;
const WRITE: u8 = 0x03;
const GET_GEOMETRY: u8 = 0x08;
/// Turns a function into the extended one that takes a plain sector number.
const EXTENDED: u8 = 0x40;

#[derive(IntoBytes, Immutable)]
#[repr(C)]
struct Packet {
    size: U16,
    count: U16,
    buffer: FarPtr,
    start: U64,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ExtendedGeometry {
    size: U16,
    _flags_and_chs: [u8; 14],
    sectors: U64,
    _bytes_per_sector: U16,
}

static_assertions::assert_eq_size!(Packet, [u8; 16]);
static_assertions::assert_eq_size!(ExtendedGeometry, [u8; 26]);

pub struct BiosDisk<'a, D> {
    dos: &'a D,
    number: u8,
    has_lba: bool,
    /// Its cylinders cover the whole disk, even past the 1,024 that CHS reaches.
    pub geometry: Geometry,
    sectors: u64,
}

impl<'a, D: Dos> BiosDisk<'a, D> {
    /// The hard disks in the BIOS's order.
    pub fn all(dos: &'a D) -> Vec<Self> {
        let count =
            call(dos, GET_GEOMETRY, FIRST_HARD_DISK, Regs::default()).map_or(0, |regs| regs.dl());
        (FIRST_HARD_DISK..=u8::MAX)
            .take(count.into())
            .map_while(|number| Self::open(dos, number))
            .collect()
    }

    fn open(dos: &'a D, number: u8) -> Option<Self> {
        let last = call(dos, GET_GEOMETRY, number, Regs::default()).ok()?;
        let mut geometry = Geometry {
            cylinders: u32::from_le_bytes([last.ch(), last.cl() >> 6, 0, 0]) + 1,
            heads: u16::from(last.dh()) + 1,
            sectors_per_track: (last.cl() & 0x3F).max(1).into(),
        };
        let extended = extended_size(dos, number);
        let sectors = extended.unwrap_or(geometry.sectors());
        let per_cylinder = u32::from(geometry.heads) * u32::from(geometry.sectors_per_track);
        geometry.cylinders = u32::try_from(sectors).unwrap_or(u32::MAX) / per_cylinder;
        Some(Self { dos, number, has_lba: extended.is_some(), geometry, sectors })
    }

    /// Writes the sector if there is one, or else reads. Returns where the BIOS has its bytes.
    fn transfer(&self, sector: Lba, data: Option<&[u8]>) -> Result<FarPtr, DeviceError> {
        if sector.0 >= self.sectors {
            return Err(DeviceError::SectorNotFound);
        }
        let buffer = sector_buffer(self.dos)?;
        self.dos.write_memory(buffer, data.unwrap_or_default());
        let (mut function, mut regs) = (if data.is_some() { WRITE } else { READ }, Regs::default());
        if self.has_lba {
            let size = (size_of::<Packet>() as u16).into();
            let packet = Packet { size, count: 1.into(), buffer, start: sector.0.into() };
            regs.set_ds_si(buffer.plus(SECTOR_SIZE));
            self.dos.write_memory(regs.ds_si(), packet.as_bytes());
            function |= EXTENDED;
        } else {
            self.address(sector.0 as u32, &mut regs);
            regs.set_al(1);
            regs.set_es_bx(buffer);
        }
        call(self.dos, function, self.number, regs).map(|_| buffer)
    }

    fn address(&self, sector: u32, regs: &mut Regs) {
        let (heads, per_track) =
            (u32::from(self.geometry.heads), u32::from(self.geometry.sectors_per_track));
        let [low, high, ..] = (sector / per_track / heads).to_le_bytes();
        regs.set_ch(low);
        regs.set_cl(high << 6 | (sector % per_track + 1) as u8);
        regs.set_dh((sector / per_track % heads) as u8);
    }
}

fn call(dos: &impl Dos, function: u8, disk: u8, mut regs: Regs) -> Result<Regs, DeviceError> {
    const WRITE_PROTECTED: u8 = 0x03;
    regs.set_ah(function);
    regs.set_dl(disk);
    regs.set_carry(true);
    dos.interrupt(0x13, &mut regs);
    match regs.ah() {
        _ if !regs.carry() => Ok(regs),
        WRITE_PROTECTED => Err(DeviceError::WriteProtected),
        _ => Err(DeviceError::Failed),
    }
}

/// Room for a sector and a packet. Some BIOSes refuse a sector that crosses a 64 KiB line.
fn sector_buffer(dos: &impl Dos) -> Result<FarPtr, DeviceError> {
    let room = dos.transfer_buffer(3 * SECTOR_SIZE).or(Err(DeviceError::Failed))?;
    Ok(FarPtr::from_linear(room.linear().next_multiple_of(SECTOR_SIZE as u32)))
}

/// The disk's sectors, if the BIOS takes plain sector numbers for it.
fn extended_size(dos: &impl Dos, disk: u8) -> Option<u64> {
    const CHECK: u8 = 0x41;
    let answer = call(dos, CHECK, disk, Regs { ebx: 0x55AA, ..Regs::default() }).ok()?;
    if answer.bx() != 0xAA55 || answer.cx() & 1 == 0 {
        return None;
    }
    let (mut regs, size) = (Regs::default(), (size_of::<ExtendedGeometry>() as u16).into());
    regs.set_ds_si(sector_buffer(dos).ok()?);
    dos.memory().put(regs.ds_si(), ExtendedGeometry { size, ..FromZeros::new_zeroed() });
    call(dos, EXTENDED | GET_GEOMETRY, disk, regs).ok()?;
    Some(dos.memory().get::<ExtendedGeometry>(regs.ds_si()).sectors.get()).filter(|&n| n > 0)
}

impl<D: Dos> BlockDevice for BiosDisk<'_, D> {
    fn sectors(&self) -> u64 {
        self.sectors
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<(), DeviceError> {
        for (sector, index) in buffer.chunks_mut(SECTOR_SIZE).zip(0..) {
            self.dos.read_memory(self.transfer(start + index, None)?, sector);
        }
        Ok(())
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<(), DeviceError> {
        let mut sectors = data.chunks(SECTOR_SIZE).zip(0..);
        sectors.try_for_each(|(sector, index)| self.transfer(start + index, Some(sector)).map(drop))
    }

    fn flush(&mut self) -> Result<(), DeviceError> {
        self.dos.flush_disks();
        Ok(())
    }
}
