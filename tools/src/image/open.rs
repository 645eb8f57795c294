//! Opening an image, and finding the volume in it.

use super::file::ImageFile;
use super::files::{self, Files};
use super::lock::{self, Access};
use super::recognize;
use anyhow::{Context, Result, bail, ensure};
use fat::partition::{Extent, Kind, Partition, Scheme, Table, letter_order};
use std::fs::File;
use std::path::Path;

/// An image file, locked against other processes.
pub struct Image {
    pub(super) file: ImageFile,
    pub(super) scheme: Scheme,
    /// The volumes to work on, the first unless the work is for all.
    pub(super) volumes: Vec<Location>,
}

#[derive(Clone, Copy)]
pub(super) struct Location {
    pub partition: Option<u8>,
    pub extent: Extent,
}

impl Image {
    /// Opens an image to read the numbered partition, or else the volume that DOS letters first.
    pub fn open(path: &Path, partition: Option<u8>) -> Result<Self> {
        Self::with_access(path, partition, Access::Read)
    }

    pub fn open_to_change(path: &Path, partition: Option<u8>) -> Result<Self> {
        Self::with_access(path, partition, Access::Write)
    }

    fn with_access(path: &Path, partition: Option<u8>, access: Access) -> Result<Self> {
        recognize::require_file(path)?;
        let file = File::options().read(true).write(access == Access::Write).open(path)?;
        lock::take(&file, access)?;
        let mut file = ImageFile::new(file)?;
        let scheme = file.explained(recognize::read_scheme)?;
        let volumes = match &scheme {
            Scheme::Blank => bail!("the disk is blank: it has no partition table and no volume"),
            Scheme::Whole(_) if partition.is_some() => bail!("the disk has no partition table"),
            &Scheme::Whole(extent) => vec![Location { partition, extent }],
            Scheme::Partitioned(table) => match partition {
                Some(number) => vec![numbered_volume(table, number)?],
                None => all_volumes(&mut file, table)?,
            },
        };
        recognize::refuse_cut_off(&mut file, volumes[0].extent)?;
        Ok(Self { file, scheme, volumes })
    }

    /// Where the volume lies in the file.
    pub fn extent(&self) -> Extent {
        self.volumes[0].extent
    }

    pub fn read<T>(&mut self, work: impl FnOnce(&mut Files) -> Result<T>) -> Result<T> {
        let extent = self.extent();
        self.file.explained(|file| files::mount(Partition::new(file, extent), work))
    }

    /// If `work` fails, the image is left as it was, byte for byte.
    pub fn change<T>(&mut self, work: impl FnOnce(&mut Files) -> Result<T>) -> Result<T> {
        let extent = self.extent();
        self.file.all_or_nothing(|file| files::mount(Partition::new(file, extent), work))
    }
}

fn numbered_volume(table: &Table, number: u8) -> Result<Location> {
    let entry = table.get(number).with_context(|| {
        let numbers: Vec<_> = table.entries().map(|entry| entry.number).collect();
        format!("there is no partition {number}; the disk has {numbers:?}")
    })?;
    ensure!(!entry.kind.is_extended(), "partition {number} is extended: pick one from 5 on");
    Ok(Location { partition: Some(number), extent: entry.extent })
}

/// The volumes in the order of their letters, and then those that DOS would pass over: hidden
/// partitions, EFI ones, and those with a wrong type byte.
fn all_volumes(file: &mut ImageFile, table: &Table) -> Result<Vec<Location>> {
    let lettered = letter_order(&[Scheme::Partitioned(table.clone())]);
    let lettered = lettered.iter().filter_map(|&(_, at)| table.entries().find(|e| e.extent == at));
    let others = table.entries().filter(|entry| {
        !entry.kind.is_fat() && recognize::volume_bytes(file, entry.extent).is_some()
    });
    let volumes: Vec<_> = lettered
        .chain(others)
        .map(|entry| Location { partition: Some(entry.number), extent: entry.extent })
        .collect();
    if volumes.is_empty() {
        let is_gpt = table.entries().any(|entry| entry.kind == Kind::GPT);
        ensure!(!is_gpt, "the disk has a GUID partition table (GPT), which DOS cannot read");
        bail!("the disk has no FAT partition");
    }
    Ok(volumes)
}
