//! Reading and writing a disk's partition table, with the chain of its logical partitions.

use super::Extent;
use super::record::{ACTIVE, Kind, Record, TableSector};
use crate::bpb::BOOT_SIGNATURE;
use alloc::vec::Vec;
use vfs::{BlockDevice, DeviceError, Geometry, Lba, SECTOR_SIZE};
use zerocopy::{FromZeros, IntoBytes};

/// The most links of an extended partition's chain that are followed.
pub const MAX_LOGICALS: usize = 128;
pub(super) const FIRST_LOGICAL: u8 = 5;

/// How a disk is divided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// It starts with zeros: never partitioned or formatted.
    Blank,
    /// It has no partition table, so all of it is one volume.
    Whole(Extent),
    Partitioned(Table),
}

impl Scheme {
    /// Reads the table, if there is one. The logical partitions end at a link that is unreadable,
    /// garbage, outside the extended partition or part of a loop.
    pub fn read(device: &mut dyn BlockDevice) -> Result<Self, DeviceError> {
        let first = TableSector::read(device, Lba(0))?;
        if first.is_table(device.sectors()) {
            return Ok(Self::Partitioned(Table::read(device, &first)));
        }
        // A volume from DOS 1 may have nothing in its first sector, but has its FAT in the second.
        let mut second = [0; SECTOR_SIZE];
        if device.sectors() > 1 {
            device.read(Lba(1), &mut second)?;
        }
        let blank = first.as_bytes().iter().chain(&second).all(|&byte| byte == 0);
        let whole = Extent { start: Lba(0), sectors: device.sectors() };
        Ok(if blank { Self::Blank } else { Self::Whole(whole) })
    }
}

/// Whether the first sector can be read, and is a table with a partition in it.
pub fn holds_partitions(device: &mut dyn BlockDevice) -> bool {
    TableSector::read(device, Lba(0)).is_ok_and(|first| {
        first.is_table(device.sectors()) && first.records.iter().any(Record::is_used)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// 1 to 4 for a primary or the extended partition, and from 5 for the logical ones.
    pub number: u8,
    pub kind: Kind,
    pub active: bool,
    /// As the table has it: it may run past the end of a disk that was cut off.
    pub extent: Extent,
    /// The sector that holds its record.
    pub(super) table_sector: Lba,
}

impl Entry {
    fn new(number: u8, record: &Record, table_sector: Lba) -> Self {
        let (kind, active) = (Kind(record.kind), record.status & ACTIVE != 0);
        Self { number, kind, active, extent: record.extent(table_sector), table_sector }
    }

    pub fn is_logical(&self) -> bool {
        self.number >= FIRST_LOGICAL
    }

    /// The partition and, for a logical one, the link that comes before it.
    pub(super) fn footprint(&self) -> Extent {
        let start = if self.is_logical() { self.table_sector } else { self.extent.start };
        Extent { start, sectors: self.extent.end().0 - start.0 }
    }

    fn record(&self, geometry: Geometry) -> Record {
        let mut record = Record::new(self.kind, self.extent, self.table_sector, geometry);
        record.status = if self.active { ACTIVE } else { 0 };
        record
    }
}

/// A disk's partitions. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// The number by which Windows and Linux know the disk.
    pub disk_id: u32,
    pub(super) primaries: [Option<Entry>; 4],
    pub(super) logicals: Vec<Entry>,
}

impl Table {
    fn read(device: &mut dyn BlockDevice, first: &TableSector) -> Self {
        let mut table = Self { disk_id: first.disk_id.get(), ..Self::default() };
        for ((slot, record), number) in table.primaries.iter_mut().zip(&first.records).zip(1..) {
            *slot = record.is_used().then(|| Entry::new(number, record, Lba(0)));
        }
        if let Some(extended) = table.extended() {
            table.logicals = read_logicals(device, extended.extent);
        }
        table
    }

    /// Every partition, the extended one too, by rising number.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.primaries.iter().flatten().chain(&self.logicals)
    }

    pub fn get(&self, number: u8) -> Option<&Entry> {
        self.entries().find(|entry| entry.number == number)
    }

    pub fn extended(&self) -> Option<&Entry> {
        self.primaries.iter().flatten().find(|entry| entry.kind.is_extended())
    }

    /// Writes the table. A disk that had one keeps its boot code; any other is left with none.
    pub fn write(
        &self,
        device: &mut dyn BlockDevice,
        geometry: Geometry,
    ) -> Result<(), DeviceError> {
        let mut first = TableSector::read(device, Lba(0))?;
        if !first.is_table(device.sectors()) {
            first = TableSector::empty();
        }
        let old = Self::read(device, &first);
        first.disk_id.set(self.disk_id);
        first.signature = BOOT_SIGNATURE;
        for (record, entry) in first.records.iter_mut().zip(&self.primaries) {
            match entry {
                // Its CHS fields may be for another geometry, which its system relies on.
                Some(entry) if record.is_used() && record.extent(Lba(0)) == entry.extent => {
                    let new = entry.record(geometry);
                    (record.status, record.kind) = (new.status, new.kind);
                }
                Some(entry) => *record = entry.record(geometry),
                None => record.zero(),
            }
        }
        // Writing the chain would drop the links that could not be followed.
        if (old.extended(), &old.logicals) != (self.extended(), &self.logicals) {
            self.write_logicals(device, geometry)?;
        }
        device.write(Lba(0), first.as_bytes())?;
        device.flush()
    }

    /// Writes the chain from its end, so that no link ever leads to an unwritten one.
    fn write_logicals(
        &self,
        device: &mut dyn BlockDevice,
        geometry: Geometry,
    ) -> Result<(), DeviceError> {
        let Some(base) = self.extended().map(|extended| extended.extent.start) else {
            return Ok(());
        };
        let mut write_link = |at, partition, next| {
            let mut sector = TableSector::empty();
            sector.records[..2].copy_from_slice(&[partition, next]);
            device.write(at, sector.as_bytes())
        };
        let mut next = Record::new_zeroed();
        for entry in self.logicals.iter().rev() {
            write_link(entry.table_sector, entry.record(geometry), next)?;
            next = Record::new(Kind::EXTENDED, entry.footprint(), base, geometry);
        }
        if self.logicals.first().is_none_or(|first| first.table_sector != base) {
            write_link(base, Record::new_zeroed(), next)?;
        }
        Ok(())
    }
}

fn read_logicals(device: &mut dyn BlockDevice, extended: Extent) -> Vec<Entry> {
    let (mut logicals, mut visited) = (Vec::new(), Vec::new());
    let mut link = Some(extended.start);
    while let Some(at) = link.filter(|&at| at != Lba(0) && extended.contains(at)) {
        if visited.contains(&at) || visited.len() == MAX_LOGICALS {
            break;
        }
        visited.push(at);
        let sector = TableSector::read(device, at).ok();
        let Some(sector) = sector.filter(|sector| sector.signature == BOOT_SIGNATURE) else {
            break;
        };
        let find = |is_link| {
            let mut used = sector.records.iter().filter(|record| record.is_used());
            used.find(|record| Kind(record.kind).is_extended() == is_link)
        };
        let inside =
            |record: &&Record| record.start != 0 && extended.contains(record.extent(at).start);
        if let Some(record) = find(false).filter(inside) {
            logicals.push(Entry::new(FIRST_LOGICAL + logicals.len() as u8, record, at));
        }
        link = find(true).map(|record| record.extent(extended.start).start);
    }
    logicals
}
