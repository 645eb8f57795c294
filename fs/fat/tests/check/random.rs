//! Seeded damage of no particular kind.

use crate::specimen::{Specimen, byte_of, on_each_type};
use fastrand::Rng;
use fat::{Cluster, Link};
use vfs::FatType;

/// The bytes at which the directories' sectors start.
fn directory_sectors(volume: &Specimen) -> Vec<u64> {
    let clusters = ["SUB", "SUB/DEEP", "OTHER"].into_iter().flat_map(|path| volume.chain(path));
    let below_root = clusters.map(|cluster| byte_of(volume.regions.cluster(cluster)));
    below_root.chain([volume.slot_in("", 0)]).collect()
}

fn damage(volume: &Specimen, directories: &[u64], random: &mut Rng) {
    let sector = directories[random.usize(..directories.len())];
    let slot = sector + 32 * random.u64(..12);
    let cluster = Cluster(random.u32(..48));
    match random.u8(..8) {
        0 => volume.link(cluster, Link::Next(Cluster(random.u32(..48)))),
        1 => volume.link(cluster, [Link::Free, Link::Bad, Link::End][random.usize(..3)]),
        2 => volume.edit_at(slot, |entry| entry.cluster_low.set(cluster.0 as u16)),
        3 => volume.edit_at(slot, |entry| *entry = volume.slot_at(sector + 32 * random.u64(..12))),
        4 => volume.edit_at(slot, |entry| entry.attributes = random.u8(..)),
        5 => volume.patch(slot + random.u64(..32), &[random.u8(..)]),
        6 => volume.patch(slot, &std::array::from_fn::<_, 96, _>(|_| random.u8(..))),
        _ => {
            let fat = byte_of(volume.regions.fat(random.u8(..2)));
            volume.patch(fat + random.u64(..100), &[random.u8(..)]);
        }
    }
}

#[test]
fn whatever_fsck_objects_to_is_found_and_one_repair_satisfies_both() {
    on_each_type(|sound| {
        let directories = directory_sectors(&sound);
        for seed in 0..if sound.regions.fat_type == FatType::Fat32 { 20 } else { 150 } {
            println!("{:?}, seed {seed}", sound.regions.fat_type);
            let (volume, random) = (sound.copy(), &mut Rng::with_seed(seed));
            (0..1 << (seed % 6)).for_each(|_| damage(&volume, &directories, random));
            // A repair leaves a volume alone if it seems clean, and then asks fsck.fat.
            volume.repair();
            volume.files();
        }
    });
}
