//! A volume's sectors and FAT without a mounted volume, for the tools that format, check and map.
//!
//! A few pages of the FAT are kept in memory. Changes to them reach every copy of the FAT when a
//! page is replaced, and at [`Direct::write_fat`]; other sectors are never cached.

use crate::vectors::try_vec;
use crate::{Cluster, Link, Regions, transfer};
use alloc::vec::Vec;
use core::ops::Range;
use vfs::{Area, BlockDevice, Lba, Result, SECTOR_SIZE};

/// All of a FAT12 table fits, so no entry lies in two pages.
const PAGE_SECTORS: usize = 12;
const PAGE_BYTES: usize = PAGE_SECTORS * SECTOR_SIZE;
const MAX_PAGES: usize = 8;

#[derive(Clone, Default)]
struct Page {
    number: Option<usize>,
    /// In sectors from the page's start.
    changed: Option<Range<usize>>,
}

pub struct Direct<'a> {
    device: &'a mut dyn BlockDevice,
    pub regions: Regions,
    pages: [Page; MAX_PAGES],
    page_bytes: Vec<u8>,
}

impl<'a> Direct<'a> {
    pub fn new(device: &'a mut dyn BlockDevice, regions: Regions) -> Result<Self> {
        let pages = regions.fat_bytes_used().div_ceil(PAGE_BYTES).min(MAX_PAGES);
        let page_bytes = try_vec(0, pages * PAGE_BYTES)?;
        Ok(Self { device, regions, pages: Default::default(), page_bytes })
    }

    pub fn read(&mut self, area: Area, start: Lba, buffer: &mut [u8]) -> Result<()> {
        transfer::read(self.device, area, start, buffer)
    }

    pub fn write(&mut self, area: Area, start: Lba, data: &[u8]) -> Result<()> {
        transfer::write(self.device, area, start, data)
    }

    /// The entry of a cluster that the volume holds.
    pub fn link(&mut self, cluster: Cluster) -> Result<Link> {
        let (_, bytes) = self.load(cluster)?;
        Ok(Link::decode(self.regions.fat_type, cluster, &self.page_bytes[bytes]))
    }

    pub fn set_link(&mut self, cluster: Cluster, link: Link) -> Result<()> {
        let (page, bytes) = self.load(cluster)?;
        let sector = |byte| byte % PAGE_BYTES / SECTOR_SIZE;
        let new = sector(bytes.start)..sector(bytes.end - 1) + 1;
        let old = self.pages[page].changed.take().unwrap_or(new.clone());
        self.pages[page].changed = Some(old.start.min(new.start)..old.end.max(new.end));
        link.encode(self.regions.fat_type, cluster, &mut self.page_bytes[bytes]);
        Ok(())
    }

    /// Reads entries from this copy of the FAT from now on.
    pub fn use_fat(&mut self, copy: u8) -> Result<()> {
        self.write_fat()?;
        (self.regions.active_fat, self.pages) = (copy, Default::default());
        Ok(())
    }

    pub fn write_fat(&mut self) -> Result<()> {
        (0..MAX_PAGES).try_for_each(|page| self.write_page(page))
    }

    /// Writes the FAT and empties the device's own cache.
    pub fn flush(&mut self) -> Result<()> {
        self.write_fat()?;
        transfer::flush(self.device, Area::Fat)
    }

    /// The page that holds a cluster's entry, and the entry's place in `page_bytes`.
    fn load(&mut self, cluster: Cluster) -> Result<(usize, Range<usize>)> {
        let entry = cluster.entry_bytes(self.regions.fat_type);
        let number = entry.start / PAGE_BYTES;
        let page = number % MAX_PAGES;
        if self.pages[page].number != Some(number) {
            self.write_page(page)?;
            self.pages[page].number = None;
            let first = (number * PAGE_SECTORS) as u64;
            let sectors = (self.regions.fat_sectors - first).min(PAGE_SECTORS as u64) as usize;
            let buffer = &mut self.page_bytes[page * PAGE_BYTES..][..sectors * SECTOR_SIZE];
            let start = self.regions.fat(self.regions.active_fat) + first;
            transfer::read(self.device, Area::Fat, start, buffer)?;
            self.pages[page].number = Some(number);
        }
        let start = page * PAGE_BYTES + entry.start % PAGE_BYTES;
        Ok((page, start..start + entry.len()))
    }

    fn write_page(&mut self, page: usize) -> Result<()> {
        let Page { number: Some(number), changed: Some(changed) } = self.pages[page].clone() else {
            return Ok(());
        };
        let bytes = &self.page_bytes[page * PAGE_BYTES + changed.start * SECTOR_SIZE..];
        for copy in self.regions.written_fats() {
            let start = self.regions.fat(copy) + (number * PAGE_SECTORS + changed.start) as u64;
            transfer::write(self.device, Area::Fat, start, &bytes[..changed.len() * SECTOR_SIZE])?;
        }
        self.pages[page].changed = None;
        Ok(())
    }
}
