//! One of the BIOS's drives, and the choice of its driver.

use crate::bios::data_area::DISK_VECTOR;
use crate::bios::describe::{self, Kind, Wiring};
use crate::bios::{self, Scratch};
use crate::floppy::media::Model;
use crate::{Hardware, Result, ata, floppy, pci, virtio};
use abi::FarPtr;
use alloc::vec::Vec;
use vfs::{BlockDevice, Geometry, Lba, SECTOR_SIZE};

/// A handler below this is no BIOS's own. MEMDISK, for one, fakes a floppy drive from there.
const FIRST_ROM: u32 = 0xC_0000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preference {
    Native,
    Bios,
}

enum Driver<H> {
    Bios,
    /// The BIOS moves the sectors, but will not tell of a disk change, so the controller is asked.
    BiosAndChangeLine(floppy::Drive<H>),
    Floppy(floppy::Drive<H>),
    Ata(ata::Disk<H>),
    Virtio(virtio::Disk<H>),
}

pub struct Drive<H> {
    bios: bios::Disk<H>,
    driver: Driver<H>,
}

impl<H: Hardware> Drive<H> {
    /// The floppy drives and then the hard disks, all on the BIOS. No disk is touched.
    pub fn all(hardware: &H, scratch: Scratch) -> Vec<Self> {
        let open = |number| bios::Disk::open(hardware, number, scratch);
        let disks = describe::drive_numbers(hardware).filter_map(open);
        disks.map(|bios| Self { bios, driver: Driver::Bios }).collect()
    }

    /// The BIOS's number for it.
    pub fn number(&self) -> u8 {
        self.bios.number()
    }

    pub fn driver_name(&self) -> &'static str {
        match &self.driver {
            Driver::Bios | Driver::BiosAndChangeLine(_) => "BIOS",
            Driver::Floppy(_) => "floppy",
            Driver::Ata(disk) if disk.uses_dma() => "ATA DMA",
            Driver::Ata(_) => "ATA PIO",
            Driver::Virtio(_) => "virtio",
        }
    }

    /// Whether transfers go through the BIOS, and so through the scratch memory.
    pub fn uses_bios(&self) -> bool {
        matches!(self.driver, Driver::Bios | Driver::BiosAndChangeLine(_))
    }

    /// Whether the BIOS would hang on this drive, so that the kernel must serve INT 13h for it.
    pub fn is_lost_to_bios(&self) -> bool {
        matches!(self.driver, Driver::Virtio(_))
    }

    pub fn set_scratch(&mut self, scratch: Scratch) {
        self.bios.set_scratch(scratch);
    }

    /// Gets ready for a program to use the drive through the BIOS.
    pub fn hand_over(&mut self) {
        match &mut self.driver {
            Driver::Bios => self.bios.hand_over(),
            Driver::BiosAndChangeLine(drive) | Driver::Floppy(drive) => drive.hand_over(),
            Driver::Ata(_) | Driver::Virtio(_) => {}
        }
    }

    /// Moves to a native driver, if it is sure that its device is the one that the BIOS means.
    /// `is_boot` says that there is a disk in the drive, which may be read to make sure.
    pub fn choose_driver(&mut self, preference: Preference, is_boot: bool) {
        let driver = match (self.bios.description.kind, preference) {
            (Kind::Floppy { type_number, .. }, Preference::Native) => {
                self.floppy(type_number, is_boot).map(Driver::Floppy)
            }
            (Kind::Floppy { type_number, has_change_line: false }, Preference::Bios) => {
                self.floppy(type_number, false).map(Driver::BiosAndChangeLine)
            }
            (Kind::HardDisk { wiring: Some(wiring), .. }, Preference::Native) => match wiring {
                Wiring::Ata(place) => self.ata(place).map(Driver::Ata),
                Wiring::Pci(function) => self.virtio(function).map(Driver::Virtio),
            },
            _ => None,
        };
        self.driver = driver.unwrap_or(Driver::Bios);
    }

    /// The BIOS does not say where its floppy drives are, so everything else must agree.
    fn floppy(&mut self, type_number: u8, is_boot: bool) -> Option<floppy::Drive<H>> {
        let (hardware, unit) = (self.bios.hardware(), self.number());
        let types = floppy::installed_types(hardware);
        let installed = types.iter().filter(|&&number| number != 0).count();
        let agrees = hardware.get::<FarPtr>(DISK_VECTOR).linear() >= FIRST_ROM
            && usize::from(describe::floppy_count(hardware)) == installed
            && types.get(usize::from(unit)) == Some(&type_number);
        let model = Model::from_number(type_number).filter(|_| agrees)?;
        let mut drive = floppy::Drive::new(hardware, unit, model, self.bios.description.geometry)?;
        drive.set_geometry(self.bios.geometry()?);
        if is_boot {
            let expected = first_sector(&mut self.bios)?;
            (first_sector(&mut drive)? == expected).then_some(())?;
        }
        Some(drive)
    }

    fn ata(&mut self, place: ata::Place) -> Option<ata::Disk<H>> {
        let disk = ata::Disk::open(self.bios.hardware(), place);
        let mut disk = disk.filter(|disk| disk.sectors() >= self.bios.sectors())?;
        let expected = Some(first_sector(&mut self.bios)?);
        if first_sector(&mut disk) == expected {
            return Some(disk);
        }
        disk.give_up_dma();
        (first_sector(&mut disk) == expected).then_some(disk)
    }

    fn virtio(&self, function: pci::Function) -> Option<virtio::Disk<H>> {
        let found = virtio::Found::at(self.bios.hardware(), function, virtio::Kind::Block)?;
        (virtio::Disk::size(&found)? == self.bios.sectors()).then(|| virtio::Disk::open(found))?
    }

    /// The device that moves the sectors, if the disk in it is still the same.
    fn device(&mut self) -> Result<&mut dyn BlockDevice> {
        Ok(match &mut self.driver {
            Driver::Bios => &mut self.bios,
            Driver::BiosAndChangeLine(drive) => {
                drive.check_disk()?;
                &mut self.bios
            }
            Driver::Floppy(drive) => drive,
            Driver::Ata(disk) => disk,
            Driver::Virtio(disk) => disk,
        })
    }
}

fn first_sector(device: &mut dyn BlockDevice) -> Option<[u8; SECTOR_SIZE]> {
    let mut sector = [0; SECTOR_SIZE];
    device.read(Lba(0), &mut sector).ok().map(|()| sector)
}

impl<H: Hardware> BlockDevice for Drive<H> {
    fn sectors(&self) -> u64 {
        self.bios.sectors()
    }

    fn read(&mut self, start: Lba, buffer: &mut [u8]) -> Result<()> {
        self.device()?.read(start, buffer)
    }

    fn write(&mut self, start: Lba, data: &[u8]) -> Result<()> {
        self.device()?.write(start, data)
    }

    fn flush(&mut self) -> Result<()> {
        if self.uses_bios() { Ok(()) } else { self.device()?.flush() }
    }

    fn media_changed(&mut self) -> bool {
        match &mut self.driver {
            Driver::BiosAndChangeLine(drive) | Driver::Floppy(drive) => drive.media_changed(),
            _ => self.bios.media_changed(),
        }
    }

    fn is_removable(&self) -> bool {
        self.bios.is_removable()
    }

    /// For a hard disk, the one that the BIOS has made up, which boot sectors must go by.
    fn geometry(&self) -> Option<Geometry> {
        self.bios.geometry()
    }

    fn set_geometry(&mut self, geometry: Geometry) {
        self.bios.set_geometry(geometry);
        if let Driver::Floppy(drive) = &mut self.driver {
            drive.set_geometry(geometry);
        }
    }

    fn format_track(&mut self, cylinder: u16, head: u16) -> Result<()> {
        self.device()?.format_track(cylinder, head)
    }
}
