//! A volume with known files, the means to damage it, and the judgement of a repair.

use fat::direct::Direct;
use fat::dirent::{SLOT_SIZE, ShortEntry};
use fat::format::{self, Choices, Floppy, Identity};
use fat::partition::Extent;
use fat::test_disk::{Request, TestDisk};
use fat::{Cluster, Link, Regions, Volume, check};
use std::collections::BTreeMap;
use std::os::unix::fs::FileExt;
use std::process::Command;
use vfs::{
    Attributes, CheckReport, CodePage, DirId, Entry, FatType, FileSystem, Layout, Lba, Metadata,
    Name, SECTOR_SIZE, Timestamp,
};
use zerocopy::{FromZeros, IntoBytes};

pub const LONG: &str = "A name of three slots in all.txt";
pub const NOW: Timestamp = Timestamp { date: vfs::Date(0x5821), time: vfs::Time(0x6000) };
/// A specimen has clusters of one sector, unless it is given a layout.
pub const CLUSTER: usize = SECTOR_SIZE;
pub const FAT_TYPES: [FatType; 3] = [FatType::Fat12, FatType::Fat16, FatType::Fat32];

/// Each file's contents by its path, and `None` for each directory.
pub type Files = BTreeMap<String, Option<Vec<u8>>>;

pub struct Specimen {
    pub disk: TestDisk,
    pub regions: Regions,
    /// What the volume held before any damage.
    pub original: Files,
}

pub fn on_each_type(test: impl Fn(Specimen)) {
    FAT_TYPES.into_iter().map(Specimen::new).for_each(test);
}

/// Making and reading.
impl Specimen {
    pub fn new(fat_type: FatType) -> Self {
        let mut specimen = Self::empty(fat_type);
        for (path, clusters) in [("ONE.BIN", 4), ("TWO.BIN", 6), (LONG, 1), ("EMPTY", 0)] {
            specimen.add(path, Some(clusters));
        }
        for path in ["SUB", "SUB/DEEP", "OTHER"] {
            specimen.add(path, None);
        }
        specimen.add("SUB/DEEP/LAST.BIN", Some(2));
        (0..20).for_each(|number| specimen.add(&format!("SUB/F{number}"), Some(1)));
        specimen
    }

    pub fn empty(fat_type: FatType) -> Self {
        let choices =
            Choices { fat_type: Some(fat_type), sectors_per_cluster: Some(1), geometry: None };
        let planned = |sectors| format::plan(Extent { start: Lba(0), sectors }, choices).unwrap();
        let layout = match fat_type {
            FatType::Fat12 => Floppy::with_sectors(2880).unwrap().layout(),
            FatType::Fat16 => planned(8000),
            FatType::Fat32 => planned(67_000),
        };
        Self::formatted(layout)
    }

    pub fn formatted(layout: Layout) -> Self {
        let mut disk = TestDisk::new(layout.total_sectors.into());
        format::write(&mut disk, &layout, &Identity::default()).unwrap();
        Self { disk, regions: Regions::new(&layout), original: Files::new() }
    }

    pub fn copy(&self) -> Self {
        Self { disk: self.disk.image().into(), original: self.original.clone(), ..*self }
    }

    /// Adds a directory, or a file of text that ends inside the last of so many clusters.
    pub fn add(&mut self, path: &str, clusters: Option<usize>) {
        let contents = clusters.map(|clusters| {
            let text = (0..).flat_map(|line| format!("{path}, line {line}\n").into_bytes());
            text.take((clusters * CLUSTER).saturating_sub(path.len())).collect::<Vec<_>>()
        });
        self.add_holding(path, contents);
    }

    pub fn add_holding(&mut self, path: &str, contents: Option<Vec<u8>>) {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        let attributes =
            if contents.is_some() { Attributes::ARCHIVE } else { Attributes::DIRECTORY };
        let mut volume = self.mount();
        let entry =
            volume.create(self.dir(parent), Name::Long(name), Metadata::new(attributes, NOW));
        if let Some(contents) = &contents {
            let file = volume.open(&entry.unwrap()).unwrap();
            volume.write(file, 0, contents).unwrap();
        }
        volume.flush().unwrap();
        self.original.insert(path.into(), contents);
    }

    pub fn mount(&self) -> Volume<TestDisk> {
        Volume::new(self.disk.clone(), 0)
    }

    fn dir(&self, path: &str) -> DirId {
        if path.is_empty() { DirId::ROOT } else { self.entry(path).dir().unwrap() }
    }

    pub fn entry(&self, path: &str) -> Entry {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        self.mount().lookup(self.dir(parent), Name::Long(name)).unwrap()
    }

    pub fn files(&self) -> Files {
        let (mut volume, mut files) = (self.mount(), Files::new());
        let mut waiting = vec![(String::new(), DirId::ROOT, 0)];
        while let Some((prefix, dir, slot)) = waiting.pop() {
            let Some(entry) = volume.next_entry(dir, slot).unwrap() else { continue };
            let short_name = entry.short_name.decode(CodePage::Cp437);
            let path = prefix.clone() + entry.long_name.as_ref().unwrap_or(&short_name);
            waiting.push((prefix, dir, entry.slot + 1));
            if let Some(below) = entry.dir().filter(|_| !entry.short_name.is_dot()) {
                waiting.push((format!("{path}/"), below, 0));
                files.insert(path, None);
            } else if !entry.is_dir() {
                let (file, mut contents) =
                    (volume.open(&entry).unwrap(), vec![0; entry.size as usize]);
                assert_eq!(volume.read(file, 0, &mut contents), Ok(contents.len()));
                volume.close(file).unwrap();
                files.insert(path, Some(contents));
            }
        }
        files
    }

    pub fn contents(&self, path: &str) -> Vec<u8> {
        self.original[path].clone().unwrap()
    }

    pub fn chain(&self, path: &str) -> Vec<Cluster> {
        self.chain_from(Cluster(self.entry(path).node))
    }

    fn chain_from(&self, first: Cluster) -> Vec<Cluster> {
        let disk = &mut self.disk.clone();
        let mut direct = Direct::new(disk, self.regions).unwrap();
        let next = |&cluster: &Cluster| match direct.link(cluster).unwrap() {
            Link::Next(next) => Some(next),
            _ => None,
        };
        std::iter::successors(Some(first), next).collect()
    }

    /// The byte at which a slot of a directory lies.
    pub fn slot_in(&self, dir: &str, slot: u32) -> u64 {
        let offset = slot as usize * SLOT_SIZE;
        let sector = match (self.dir(dir), self.regions.fat_type) {
            (DirId::ROOT, FatType::Fat12 | FatType::Fat16) => {
                self.regions.root + (offset / CLUSTER) as u64
            }
            (dir, _) => {
                self.regions.cluster(self.chain_from(Cluster(dir.0.max(2)))[offset / CLUSTER])
            }
        };
        byte_of(sector) + (offset % CLUSTER) as u64
    }

    pub fn slot_of(&self, path: &str) -> u64 {
        self.slot_in(path.rsplit_once('/').unwrap_or_default().0, self.entry(path).slot)
    }

    pub fn slot_at(&self, byte: u64) -> ShortEntry {
        let (mut sector, mut entry) = ([0; SECTOR_SIZE], ShortEntry::new_zeroed());
        self.disk.drive().image.read(Lba(byte / SECTOR_SIZE as u64), &mut sector);
        entry.as_mut_bytes().copy_from_slice(&sector[byte as usize % SECTOR_SIZE..][..SLOT_SIZE]);
        entry
    }
}

pub fn byte_of(sector: Lba) -> u64 {
    sector.0 * SECTOR_SIZE as u64
}

/// Damaging.
impl Specimen {
    pub fn patch(&self, byte: u64, bytes: &[u8]) {
        self.disk.drive().image.patch(byte, bytes);
    }

    pub fn edit_at(&self, byte: u64, edit: impl FnOnce(&mut ShortEntry)) {
        let mut entry = self.slot_at(byte);
        edit(&mut entry);
        self.patch(byte, entry.as_bytes());
    }

    pub fn edit(&self, path: &str, edit: impl FnOnce(&mut ShortEntry)) {
        self.edit_at(self.slot_of(path), edit);
    }

    pub fn point(&self, path: &str, first: Cluster) {
        self.edit(path, |entry| entry.set_first_cluster(self.regions.fat_type, first));
    }

    /// Changes every copy of the FAT.
    pub fn link(&self, cluster: Cluster, link: Link) {
        let disk = &mut self.disk.clone();
        let mut direct = Direct::new(disk, self.regions).unwrap();
        direct.set_link(cluster, link).unwrap();
        direct.flush().unwrap();
    }
}

/// Judging.
impl Specimen {
    /// Checks, and sees that this writes nothing.
    pub fn check(&self) -> CheckReport {
        self.disk.take_log();
        let report = check::run(&mut self.disk.clone(), None).unwrap();
        assert!(self.disk.take_log().iter().all(|request| matches!(request, Request::Read { .. })));
        report
    }

    /// Repairs, and sees that both checkers then find nothing. Returns what was found.
    #[track_caller]
    pub fn repair(&self) -> CheckReport {
        let found = self.check();
        assert_eq!(check::run(&mut self.disk.clone(), Some(NOW)), Ok(found));
        let left = self.check();
        assert!(left.is_clean(), "{found:?} became {left:?}");
        assert_eq!(self.fsck(), Ok(()), "after mending {found:?}");
        found
    }

    /// Sees that fsck.fat objects too and that the checker finds just these faults, with perhaps
    /// the FSInfo that they make wrong. Repairs them, and returns the files that there are then.
    #[track_caller]
    pub fn expect(&self, faults: &[(&str, u32)]) -> Files {
        assert!(self.fsck().is_err(), "fsck.fat finds nothing");
        let is_expected = |name| faults.iter().any(|&(expected, _)| expected == name);
        let mut found = self.repair().faults().to_vec();
        found.retain(|&(name, count)| count > 0 && (is_expected(name) || !name.contains("FSInfo")));
        assert_eq!(found, faults, "on {:?}", self.regions.fat_type);
        self.files()
    }

    /// The original files, with these changed, added or, for `None`, removed.
    pub fn original_but(&self, changes: &[(&str, Option<&[u8]>)]) -> Files {
        let mut files = self.original.clone();
        for &(path, contents) in changes {
            match contents {
                Some(contents) => files.insert(path.into(), Some(contents.to_vec())),
                None => files.remove(path),
            };
        }
        files
    }

    /// What fsck.fat objects to, if anything.
    pub fn fsck(&self) -> Result<(), String> {
        let (copy, image) = (tempfile::NamedTempFile::new().unwrap(), self.disk.image());
        copy.as_file().set_len(byte_of(Lba(image.sectors()))).unwrap();
        for (sector, bytes) in image.used() {
            copy.as_file().write_all_at(bytes, byte_of(sector)).unwrap();
        }
        let path = std::env::var("PATH").unwrap_or_default() + ":/usr/sbin:/sbin";
        let output = Command::new("fsck.fat").env("PATH", path).arg("-n").arg(copy.path()).output();
        let output = output.expect("fsck.fat runs");
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into();
        if output.status.success() { Ok(()) } else { Err(report) }
    }
}

/// Contents as a saved chain has them: up to the end of their last cluster.
pub fn padded(contents: &[u8]) -> Vec<u8> {
    let mut padded = contents.to_vec();
    padded.resize(contents.len().next_multiple_of(CLUSTER), 0);
    padded
}
