//! A boot sector that describes another volume than the one that is there.

use crate::specimen::{FAT_TYPES, NOW, Specimen, byte_of, on_each_type};
use fastrand::Rng;
use fat::dirent::ShortEntry;
use fat::format::{self, Choices, Floppy};
use fat::partition::Extent;
use fat::{Cluster, Link, check};
use vfs::{Damage, Doubt, Error, FatType, Layout, Lba, SECTOR_SIZE};

/// The bytes of the boot sector that say where things are, FAT32's included.
const LAYOUT_BYTES: std::ops::Range<usize> = 11..52;

fn planned(fat_type: FatType, sectors: u64, sectors_per_cluster: u8) -> Layout {
    let (fat_type, sectors_per_cluster) = (Some(fat_type), Some(sectors_per_cluster));
    let choices = Choices { fat_type, sectors_per_cluster, geometry: None };
    format::plan(Extent { start: Lba(0), sectors }, choices).unwrap()
}

fn floppy(sectors: u64) -> Layout {
    Floppy::with_sectors(sectors).unwrap().layout()
}

/// The same clusters behind other FATs.
fn with_fats(layout: Layout, fat_count: u8, sectors_per_fat: u32) -> Layout {
    let old = u32::from(layout.fat_count) * layout.sectors_per_fat;
    let moved = |sector| sector + u32::from(fat_count) * sectors_per_fat - old;
    let first_data_sector = moved(layout.first_data_sector);
    let total_sectors = moved(layout.total_sectors);
    Layout { fat_count, sectors_per_fat, first_data_sector, total_sectors, ..layout }
}

/// Each way to fill a volume gives the checker other evidence, or less of it.
fn fillings(layout: Layout, random: &mut Rng) -> Vec<Specimen> {
    let fill = |directories: &[&str], count: usize, largest: usize, random: &mut Rng| {
        let mut volume = Specimen::formatted(layout);
        directories.iter().for_each(|path| volume.add(path, None));
        for number in 0..count {
            let folder = random.choice(directories).map_or(String::new(), |it| format!("{it}/"));
            let name = if random.bool() { "F" } else { "A long name " };
            let path = format!("{folder}{name}{number}");
            let (size, rarity) = (random.usize(1..=largest * SECTOR_SIZE), random.u8(1..=40));
            let mut byte = |rarity| if random.u8(..rarity) == 0 { random.u8(..) } else { 0 };
            // Text, noise, or mostly zeros.
            match rarity {
                ..10 => volume.add(&path, Some(size.div_ceil(SECTOR_SIZE))),
                10..20 => volume.add_holding(&path, Some((0..size).map(|_| byte(1)).collect())),
                _ => volume.add_holding(&path, Some((0..size).map(|_| byte(rarity)).collect())),
            }
        }
        volume
    };
    vec![
        fill(&[], 1, 40, random),
        fill(&[], 30, 12, random),
        fill(&["ONLY"], 12, 1, random),
        fill(&["A", "A/B", "C"], 20, 12, random),
    ]
}

/// Repairs with one byte changed, puts the byte back, and reads every file.
fn assert_nothing_is_lost(sound: &Specimen, offset: usize, old: u8, new: u8) {
    let mut volume = sound.copy();
    volume.patch(offset as u64, &[new]);
    let before = volume.disk.image();
    let result = check::run(&mut volume.disk, Some(NOW));
    if volume.disk.image() != before {
        println!("{new:02X}h for {old:02X}h at {offset} of {:?}: {result:?}", sound.regions);
        assert!(!matches!(result, Err(Error::Damaged(_) | Error::Invalid(_))), "it wrote");
        volume.patch(offset as u64, &[old]);
        let files = volume.files();
        assert!(sound.original.iter().all(|(path, contents)| files.get(path) == Some(contents)));
    }
}

fn change_every_byte(layouts: &[Layout]) {
    let random = &mut Rng::with_seed(1);
    for &layout in layouts {
        for (index, sound) in fillings(layout, random).iter().enumerate() {
            let mut boot = [0; SECTOR_SIZE];
            sound.disk.image().read(Lba(0), &mut boot);
            for (offset, &old) in boot.iter().enumerate() {
                let mut values = vec![!old, random.u8(..)];
                if LAYOUT_BYTES.contains(&offset) {
                    values.extend([0, 1, 2, 3, 4, 8, 16, 64, 128, old / 2, old.wrapping_mul(2)]);
                    values.extend([1, 2, 16, -1, -2, -16].map(|by| old.wrapping_add_signed(by)));
                } else if index > 0 {
                    continue;
                }
                values.into_iter().for_each(|new| assert_nothing_is_lost(sound, offset, old, new));
            }
        }
    }
}

#[test]
fn no_byte_of_a_fat12_boot_sector_makes_a_repair_lose_a_file() {
    let (usual, hard) = (floppy(2880), planned(FatType::Fat12, 8000, 8));
    change_every_byte(&[usual, floppy(720), hard, with_fats(usual, 1, 9), with_fats(hard, 2, 32)]);
}

#[test]
fn no_byte_of_a_fat16_boot_sector_makes_a_repair_lose_a_file() {
    let usual = planned(FatType::Fat16, 20_000, 4);
    change_every_byte(&[usual, planned(FatType::Fat16, 5000, 1), with_fats(usual, 1, 48)]);
}

#[test]
fn no_byte_of_a_fat32_boot_sector_makes_a_repair_lose_a_file() {
    let usual = planned(FatType::Fat32, 140_000, 2);
    change_every_byte(&[usual, Layout { backup_boot_sector: 0, ..usual }]);
}

#[test]
fn each_field_of_the_layout_raises_its_doubt() {
    let mut flat = Specimen::empty(FatType::Fat12);
    (0..40).for_each(|number| flat.add(&format!("F{number}"), Some(4)));
    let [fat12, fat16, fat32] = &FAT_TYPES.map(Specimen::new);
    for (sound, offset, value, doubt) in [
        (fat12, 14, 2, Doubt::Fats),
        (fat12, 16, 1, Doubt::Fats),
        (fat12, 16, 3, Doubt::Fats),
        (fat12, 22, 10, Doubt::Fats),
        (fat12, 17, 208, Doubt::Directories),
        (&flat, 17, 240, Doubt::Root),
        (&flat, 17, 32, Doubt::Root),
        (&flat, 13, 2, Doubt::ClusterSize),
        (&flat, 20, 0, Doubt::Size),
        (fat16, 20, 0x0F, Doubt::Size),
        (fat32, 44, 3, Doubt::Backup),
    ] {
        let mut volume = sound.copy();
        volume.patch(offset, &[value]);
        let before = volume.disk.image();
        for repair in [None, Some(NOW)] {
            let result = check::run(&mut volume.disk, repair);
            assert_eq!(result, Err(Error::Damaged(Damage::Layout(doubt))), "{value} at {offset}");
        }
        assert!(volume.disk.image() == before);
    }
}

#[test]
fn a_volume_that_ends_too_soon_keeps_the_files_past_its_end() {
    let mut volume = Specimen::new(FatType::Fat12);
    volume.add("SUB/LARGE", Some(2700));
    assert_nothing_is_lost(&volume, 20, 0x0B, 0x0A);
}

#[test]
fn heavy_damage_under_a_sound_layout_is_repaired() {
    let wipe = |volume: &Specimen, start: Lba, byte| volume.patch(byte_of(start), &[byte; 512]);
    on_each_type(|sound| {
        for byte in [0, 0xF6, 0xFF] {
            for copy in [0, 1] {
                let volume = sound.copy();
                wipe(&volume, volume.regions.fat(copy), byte);
                assert!(!volume.repair().is_clean());
            }
            let root = Lba(sound.slot_in("", 0) / SECTOR_SIZE as u64);
            for start in [root, sound.regions.cluster(sound.chain("SUB")[0])] {
                let volume = sound.copy();
                wipe(&volume, start, byte);
                assert!(volume.repair().lost_clusters > 0);
            }
        }
    });
}

#[test]
fn the_only_file_or_directory_is_repaired_too() {
    let damages: [fn(&Specimen); 5] = [
        |volume| volume.edit("ONLY", |entry| entry.size.set(600)),
        |volume| volume.edit("ONLY", |entry| entry.size.set(4000)),
        |volume| volume.edit("ONLY", ShortEntry::mark_deleted),
        |volume| volume.link(volume.chain("ONLY")[0], Link::Next(Cluster(2900))),
        |volume| volume.point("ONLY", volume.regions.last_cluster() + 1),
    ];
    for fat_type in FAT_TYPES {
        for (clusters, damage) in
            [Some(4), None].into_iter().flat_map(|it| damages.map(|d| (it, d)))
        {
            let mut volume = Specimen::empty(fat_type);
            volume.add("ONLY", clusters);
            damage(&volume);
            assert!(!volume.repair().is_clean());
        }
    }
}
