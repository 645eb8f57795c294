use super::*;
use crate::bpb::read_layout;
use crate::partition::Extent;
use crate::test_disk::TestDisk;

const MIB: u64 = 2048;

fn planned(sectors: u64, fat_type: Option<FatType>) -> core::result::Result<Layout, PlanError> {
    plan(Extent { start: Lba(63), sectors }, Choices { fat_type, ..Choices::default() })
}

fn formatted(layout: &Layout) -> TestDisk {
    let mut disk = TestDisk::new(layout.total_sectors.into());
    write(&mut disk, layout, &Identity::default()).unwrap();
    disk
}

#[test]
fn floppies_have_the_layouts_of_ms_dos() {
    let layouts = FLOPPIES.map(Floppy::layout);
    assert_eq!(layouts.map(|layout| layout.sectors_per_fat), [1, 2, 1, 2, 3, 7, 9, 9]);
    assert_eq!(layouts.map(|layout| layout.clusters), [313, 351, 315, 354, 713, 2371, 2847, 2863]);
    for layout in layouts {
        assert_eq!(read_layout(&mut formatted(&layout)), Ok(layout));
    }
}

#[test]
fn hard_disks_get_microsofts_cluster_sizes() {
    use FatType::{Fat12, Fat16, Fat32};
    for (mib, forced, expected) in [
        (10, None, (Fat12, 8)),
        (32, None, (Fat16, 4)),
        (200, None, (Fat16, 8)),
        (504, None, (Fat16, 16)),
        (2047, Some(Fat16), (Fat16, 64)),
        (64, Some(Fat32), (Fat32, 1)),
        (600, None, (Fat32, 8)),
        (12_000, None, (Fat32, 16)),
        (30_000, None, (Fat32, 32)),
        (2_000_000, None, (Fat32, 64)),
    ] {
        let layout = planned(mib * MIB, forced).unwrap();
        assert_eq!((layout.fat_type, layout.sectors_per_cluster), expected, "{mib} MiB");
    }
}

#[test]
fn every_size_gets_a_layout_that_reads_back() {
    let limits = [40, 4100, 5800, 32_680, 65_536, 1 << 18, 1 << 20, (1 << 32) - 200];
    for sectors in limits.into_iter().flat_map(|limit: u64| limit.max(140) - 100..limit + 200) {
        let layout = planned(sectors, None).unwrap();
        assert_eq!(crate::bpb::parse(&boot_sector::new(&layout, &Identity::default())), Ok(layout));
        assert_eq!(crate::bpb::fat_type_for(layout.clusters), layout.fat_type);
    }
}

#[test]
fn a_type_that_does_not_suit_the_size_is_refused() {
    use FatType::{Fat12, Fat16, Fat32};
    assert_eq!(planned(20, None), Err(PlanError::TooSmall(Fat12)));
    assert_eq!(planned(32 * MIB, Some(Fat32)), Err(PlanError::TooSmall(Fat32)));
    assert_eq!(planned(2100 * MIB, Some(Fat16)), Err(PlanError::TooLarge(Fat16)));
    assert_eq!(planned(1 << 32, None), Err(PlanError::TooLarge(Fat32)));
}

#[test]
fn bad_sectors_cost_their_clusters_once_and_are_fatal_in_the_fat() {
    let layout = Floppy::with_sectors(1440).unwrap().layout();
    let mut disk = formatted(&layout);
    assert_eq!(mark_bad(&mut disk, &layout, &[Lba(14), Lba(15), Lba(18), Lba(9999)]), Ok(2));
    let mut direct = Direct::new(&mut disk, Regions::new(&layout)).unwrap();
    let links = [2, 3, 4].map(|cluster| direct.link(Cluster(cluster)).unwrap());
    assert_eq!(links, [Link::Bad, Link::Free, Link::Bad]);
    assert!(mark_bad(&mut disk, &layout, &[Lba(3)]).is_err());
}

#[test]
fn labels_are_eleven_capitals_without_punctuation() {
    assert_eq!(parse_label("My disk 123", CodePage::Cp437), Some(ShortName(*b"MY DISK 123")));
    for text in ["", " a", "a.b", "twelve chars", "€"] {
        assert_eq!(parse_label(text, CodePage::Cp437), None, "{text}");
    }
}
