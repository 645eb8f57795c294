//! One of the BIOS's drives, and the choice of its driver.

use crate::bios::describe::{self, Kind, Wiring};
use crate::bios::{self, Scratch};
use crate::floppy::media::Model;
use crate::floppy::{FloppyDrive, Units};
use crate::{Hardware, Result, ata, pci, virtio};
use alloc::vec::Vec;
use vfs::{BlockDevice, Geometry, Lba, SECTOR_SIZE};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preference {
    Native,
    Bios,
}

enum Driver<H> {
    Bios,
    /// The BIOS moves the sectors, but will not tell of a disk change, so the controller is asked.
    BiosAndChangeLine(FloppyDrive<H>),
    Floppy(FloppyDrive<H>),
    Ata(ata::Disk<H>),
    Virtio(virtio::Disk<H>),
}

pub struct BiosDrive<H> {
    bios: bios::Disk<H>,
    driver: Driver<H>,
}

impl<H: Hardware> BiosDrive<H> {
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

    /// Moves each drive to a native driver, if it is sure which device the BIOS means. `boot` is
    /// the number of a drive that has a disk in it, which may be read to make sure.
    pub fn choose_drivers(drives: &mut [Self], preference: Preference, boot: Option<u8>) {
        let units = drives.iter_mut().find(|drive| drive.number() == 0).and_then(|first| {
            let hardware = first.bios.hardware().clone();
            Units::find(&hardware, boot == Some(0), || first.bios.touch())
        });
        let wirings: Vec<_> = drives.iter().filter_map(Self::wiring).collect();
        for drive in drives {
            // A BIOS that names one place for two disks is wrong about at least one.
            let is_alone = |wiring: &Wiring| wirings.iter().filter(|&it| it == wiring).count() == 1;
            let driver = match (drive.wiring().filter(is_alone), preference) {
                (Some(Wiring::Ata(place)), Preference::Native) => drive.ata(place).map(Driver::Ata),
                (Some(Wiring::Pci(function)), Preference::Native) => {
                    drive.virtio(function).map(Driver::Virtio)
                }
                _ => units.as_ref().and_then(|units| drive.floppy(units, preference, boot)),
            };
            drive.driver = driver.unwrap_or(Driver::Bios);
        }
    }

    fn wiring(&self) -> Option<Wiring> {
        match self.bios.description.kind {
            Kind::HardDisk { wiring, .. } => wiring,
            Kind::Floppy { .. } => None,
        }
    }

    fn floppy(
        &mut self,
        units: &Units,
        preference: Preference,
        boot: Option<u8>,
    ) -> Option<Driver<H>> {
        let description = self.bios.description;
        let Kind::Floppy { type_number, has_change_line } = description.kind else { return None };
        if preference == Preference::Bios && has_change_line {
            return None;
        }
        let unit = units.of(self.number(), type_number)?;
        let model = Model::from_number(type_number)?;
        let mut drive = FloppyDrive::new(self.bios.hardware(), unit, model, description.geometry)?;
        drive.set_geometry(self.bios.geometry()?);
        if preference == Preference::Bios {
            return Some(Driver::BiosAndChangeLine(drive));
        }
        if boot == Some(self.number()) {
            let expected = first_sector(&mut self.bios)?;
            (first_sector(&mut drive)? == expected).then_some(())?;
        }
        Some(Driver::Floppy(drive))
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

impl<H: Hardware> BlockDevice for BiosDrive<H> {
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
