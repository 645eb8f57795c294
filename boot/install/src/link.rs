//! Ties the boot sector to the loader file, wherever the file system has put it.

use crate::{Error, Stages};
use alloc::vec::Vec;
use boot_chain::{BootSector, Disk, Failure, LOADER_NAME, LoaderSector, Parameters, Volume};
use vfs::{BlockDevice, DeviceError, Lba, SECTOR_SIZE};
use zerocopy::{FromZeros, IntoBytes};

/// Where the parameters of FAT12 and FAT16 end and older boot code starts.
const SHORT_PARAMETERS_END: usize = 62;

impl Stages<'_> {
    /// Makes a volume that holds [`Self::loader_file`] start it. `first_sector` is the volume's
    /// place on its disk. The boot sector is written last.
    pub fn link(&self, volume: &mut dyn BlockDevice, first_sector: u32) -> Result<(), Error> {
        let mut boot = BootSector::new_zeroed();
        volume.read(Lba(0), boot.as_mut_bytes())?;
        let places = self.locate_loader(volume, &boot.parameters)?;
        for (index, mut sector) in self.loader_sectors().into_iter().enumerate() {
            sector.mark.set(LoaderSector::MARK);
            sector.next.set(places.get(index + 1).copied().unwrap_or(0));
            volume.write(Lba(places[index].into()), sector.as_bytes())?;
        }
        self.put_code(&mut boot);
        boot.loader.set(places[0]);
        boot.parameters.bpb.hidden_sectors = first_sector;
        if let Some(backup) = backup_sector(&boot.parameters) {
            volume.write(backup, boot.as_bytes())?;
        }
        volume.write(Lba(0), boot.as_bytes())?;
        Ok(volume.flush()?)
    }

    fn put_code(&self, boot: &mut BootSector) {
        if !boot.parameters.bpb.is_fat32() {
            boot.as_mut_bytes()[SHORT_PARAMETERS_END..].fill(0);
        }
        boot.jump = BootSector::JUMP_TO_CODE;
        boot.code.fill(0);
        boot.code[..self.boot_sector.len()].copy_from_slice(self.boot_sector);
        boot.signature = BootSector::SIGNATURE;
    }

    /// The place of each of the loader file's sectors.
    fn locate_loader(
        &self,
        device: &mut dyn BlockDevice,
        parameters: &Parameters,
    ) -> Result<Vec<u32>, Error> {
        parameters.geometry().address(0).ok_or(Error::NoParameters)?;
        let reader = Reader { device, error: None };
        let mut volume = Volume::new(reader, parameters).map_err(|_| Error::NoParameters)?;
        let places = sectors_of_loader(&mut volume, self.loader_file().len());
        places.map_err(|_| volume.disk.error.map_or(Error::NoLoader, Error::Device))
    }
}

fn sectors_of_loader(volume: &mut Volume<Reader<'_>>, size: usize) -> Result<Vec<u32>, Failure> {
    let mut file = volume.find(&LOADER_NAME)?;
    if file.size as usize != size {
        return Err(Failure::Damaged);
    }
    let mut places = Vec::new();
    while let Some(run) = volume.next_run(&mut file)? {
        places.extend(run.start..run.start + run.sectors);
    }
    Ok(places)
}

fn backup_sector(Parameters { bpb, fat32, .. }: &Parameters) -> Option<Lba> {
    let sector = fat32.backup_boot_sector;
    let scale = u64::from(bpb.bytes_per_sector) / SECTOR_SIZE as u64;
    let exists = bpb.is_fat32() && (1..bpb.reserved_sectors).contains(&sector);
    exists.then_some(Lba(u64::from(sector) * scale))
}

/// Reads for the boot chain, and keeps the reason of a failure.
struct Reader<'a> {
    device: &'a mut dyn BlockDevice,
    error: Option<DeviceError>,
}

impl Disk for Reader<'_> {
    fn read(&mut self, start: u32, buffer: &mut [u8]) -> Result<(), Failure> {
        self.error = self.device.read(Lba(start.into()), buffer).err();
        self.error.map_or(Ok(()), |_| Err(Failure::Unreadable))
    }
}
