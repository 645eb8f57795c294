//! Empty volumes made by `mkfs.fat`, and ways to tamper with them.

use super::judges::run;
use fat::test_disk::{Image, TestDisk};
use fat::{Cluster, Link, Regions};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;
use tempfile::NamedTempFile;
use vfs::{Lba, SECTOR_SIZE};

/// An empty volume has nothing but zeros after this.
const FORMATTED_BYTES: u64 = 20 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Floppy,
    /// Nearly as many clusters as FAT12 can have.
    LargeFat12,
    Fat16,
    /// One FAT, sectors of 2,048 bytes and clusters of 4,096.
    WideFat16,
    Fat32,
}

impl Shape {
    pub const ALL: [Shape; 5] =
        [Shape::Floppy, Shape::LargeFat12, Shape::Fat16, Shape::WideFat16, Shape::Fat32];

    pub fn image(self) -> Image {
        static MADE: [OnceLock<Sectors>; 5] = [const { OnceLock::new() }; 5];
        let (kib, options) = match self {
            Shape::Floppy => (1440, ""),
            Shape::LargeFat12 => (2060, "-F 12 -s 1 -r 224 -a"),
            Shape::Fat16 => (2560, "-F 16 -s 1"),
            Shape::WideFat16 => (17_000, "-F 16 -S 2048 -s 2 -f 1"),
            Shape::Fat32 => (34_000, "-F 32 -s 1"),
        };
        MADE[self as usize].get_or_init(|| Sectors::of(&mkfs(kib, options))).image()
    }
}

/// An image in a form that threads can share.
struct Sectors(u64, Vec<(Lba, [u8; SECTOR_SIZE])>);

impl Sectors {
    fn of(image: &Image) -> Self {
        Self(image.sectors(), image.used().map(|(lba, sector)| (lba, *sector)).collect())
    }

    fn image(&self) -> Image {
        let mut image = Image::new(self.0);
        self.1.iter().for_each(|(lba, sector)| image.write(*lba, sector));
        image
    }
}

pub fn blank_file(kib: u64) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    file.as_file().set_len(kib * 1024).unwrap();
    file
}

pub fn mkfs(kib: u64, options: &str) -> Image {
    let file = blank_file(kib);
    let options =
        options.split_whitespace().chain(["-i", "1234ABCD", file.path().to_str().unwrap()]);
    run("mkfs.fat", options);
    load(file.path())
}

pub fn load(path: &Path) -> Image {
    let (file, mut bytes) = (File::open(path).unwrap(), Vec::new());
    let mut image = Image::new(file.metadata().unwrap().len() / SECTOR_SIZE as u64);
    file.take(FORMATTED_BYTES).read_to_end(&mut bytes).unwrap();
    image.write(Lba(0), &bytes);
    image
}

pub fn regions(image: &Image) -> Regions {
    Regions::new(&fat::bpb::read_layout(&mut TestDisk::from(image.clone())).unwrap())
}

pub fn offset(lba: Lba) -> u64 {
    lba.0 * SECTOR_SIZE as u64
}

pub fn sector(image: &Image, lba: Lba) -> [u8; SECTOR_SIZE] {
    let mut sector = [0; SECTOR_SIZE];
    image.read(lba, &mut sector);
    sector
}

/// Edits every copy of the FAT alike.
pub fn edit_fat(image: &mut Image, edit: impl FnOnce(&mut [u8], &Regions)) {
    let regions = regions(image);
    let mut fat = vec![0; regions.fat_sectors as usize * SECTOR_SIZE];
    image.read(regions.fat(0), &mut fat);
    edit(&mut fat, &regions);
    (0..regions.fat_count).for_each(|copy| image.write(regions.fat(copy), &fat));
}

pub fn set_links(image: &mut Image, links: impl IntoIterator<Item = (u32, Link)>) {
    edit_fat(image, |fat, regions| {
        for (cluster, link) in links {
            link.put(regions.fat_type, fat, Cluster(cluster));
        }
    });
}

/// Fills the start of the data area with what deleted files might have left.
pub fn soil(image: &mut Image, sectors: usize) {
    let start = regions(image).cluster(Cluster(3));
    image.write(start, &vec![b'J'; sectors * SECTOR_SIZE]);
}
