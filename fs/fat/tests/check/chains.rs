//! Lost, shared, looping and broken chains.

use crate::specimen::{CLUSTER, NOW, Specimen, on_each_type, padded};
use fat::dirent::ShortEntry;
use fat::{Cluster, Link, check};
use vfs::{Error, FatType};

#[test]
fn a_sound_volume_is_counted_and_left_alone() {
    on_each_type(|volume| {
        volume.link(Cluster(900), Link::Bad);
        volume.repair();
        let (before, report) = (volume.disk.image(), volume.repair());
        assert!(report.is_clean() && volume.disk.image() == before);
        assert_eq!((report.files, report.directories, report.file_clusters), (25, 3, 33));
        let unused = report.bad_clusters + report.free_clusters;
        assert_eq!(report.bad_clusters, 1);
        assert_eq!(unused + 33 + report.directory_clusters, volume.regions.clusters);
    });
}

#[test]
fn lost_chains_are_saved_under_unused_names() {
    on_each_type(|mut volume| {
        volume.add("FILE0000.CHK", Some(1));
        volume.edit("ONE.BIN", ShortEntry::mark_deleted);
        let saved = padded(&volume.contents("ONE.BIN"));
        let expected = volume.original_but(&[("ONE.BIN", None), ("FILE0001.CHK", Some(&saved))]);
        assert_eq!(volume.expect(&[("lost clusters", 4)]), expected);
    });
}

#[test]
fn lost_chains_that_run_backwards_merge_or_form_rings_are_saved() {
    on_each_type(|volume| {
        let into_a_file = volume.chain("TWO.BIN")[2].0;
        let links =
            [(502, 501), (501, 500), (510, 501), (600, 601), (601, 600), (700, into_a_file)];
        links
            .into_iter()
            .for_each(|(from, to)| volume.link(Cluster(from), Link::Next(Cluster(to))));
        volume.link(Cluster(500), Link::End);
        assert_eq!(volume.check().lost_chains, 4);
        let mut files = volume.expect(&[("lost clusters", 7)]);
        let saved = files.extract_if(.., |path, _| path.ends_with(".CHK"));
        assert!(saved.map(|(_, contents)| contents.unwrap().len() / CLUSTER).eq([3, 1, 1, 2]));
        assert_eq!(files, volume.original);
    });
}

#[test]
fn more_lost_chains_than_the_root_has_slots_are_all_saved() {
    on_each_type(|volume| {
        (1000..1600).for_each(|cluster| volume.link(Cluster(cluster), Link::End));
        let mut files = volume.expect(&[("lost clusters", 600)]);
        files.retain(|path, _| path.ends_with(".CHK"));
        assert_eq!(files.values().flatten().map(Vec::len).sum::<usize>(), 600 * CLUSTER);
        assert_eq!(files.len() == 600, volume.regions.fat_type == FatType::Fat32);
    });
}

#[test]
fn lost_chains_stay_when_the_root_is_full() {
    let mut volume = Specimen::empty(FatType::Fat12);
    (0..224).for_each(|number| volume.add(&format!("F{number}"), Some(0)));
    volume.link(Cluster(5), Link::End);
    assert_eq!(check::run(&mut volume.disk, Some(NOW)), Err(Error::DirectoryFull));
    assert_eq!(volume.check().lost_clusters, 1);
}

#[test]
fn a_file_keeps_its_contents_whichever_of_two_strays_into_the_other() {
    for (strayer, victim) in [("ONE.BIN", "TWO.BIN"), ("TWO.BIN", "ONE.BIN")] {
        on_each_type(|volume| {
            volume.link(volume.chain(strayer)[1], Link::Next(volume.chain(victim)[1]));
            assert!(volume.fsck().is_err());
            assert_eq!(volume.repair().cross_links, 1);
            let files = volume.files();
            assert_eq!(files[victim], volume.original[victim]);
            let own_end = padded(&volume.contents(strayer)[2 * CLUSTER..]);
            assert!(files.values().flatten().any(|contents| *contents == own_end));
        });
    }
}

#[test]
fn a_cross_link_on_a_full_disk_is_cut() {
    let mut volume = Specimen::new(FatType::Fat12);
    volume.add("FILLER", Some(volume.check().free_clusters as usize));
    volume.link(volume.chain("TWO.BIN")[1], Link::Next(volume.chain("ONE.BIN")[1]));
    let files = volume.expect(&[("lost clusters", 4), ("cross-links", 1)]);
    assert_eq!(files["ONE.BIN"], volume.original["ONE.BIN"]);
    assert_eq!(files["TWO.BIN"].as_deref(), Some(&volume.contents("TWO.BIN")[..2 * CLUSTER]));
}

#[test]
fn a_half_moved_file_keeps_one_name() {
    on_each_type(|volume| {
        let moved = volume.slot_at(volume.slot_of("TWO.BIN"));
        volume.edit_at(volume.slot_in("OTHER", 2), |slot| *slot = moved);
        assert_eq!(volume.expect(&[("cross-links", 1)]), volume.original);
    });
}

#[test]
fn a_half_moved_directory_keeps_one_name_and_all_below_it() {
    on_each_type(|volume| {
        let (moved, new_parent) = (volume.slot_at(volume.slot_of("SUB")), volume.chain("OTHER")[0]);
        volume.edit_at(volume.slot_in("OTHER", 2), |slot| *slot = moved);
        volume.edit_at(volume.slot_in("SUB", 1), |dots| dots.cluster_low.set(new_parent.0 as u16));
        let files = volume.expect(&[("cross-links", 1), ("bad . and .. entries", 1)]);
        assert_eq!(files, volume.original);
    });
}

#[test]
fn a_directory_inside_itself_loses_the_inner_name() {
    on_each_type(|volume| {
        let outer = volume.slot_at(volume.slot_of("SUB"));
        volume.edit_at(volume.slot_in("SUB/DEEP", 3), |slot| *slot = outer);
        assert_eq!(volume.expect(&[("cross-links", 1)]), volume.original);
    });
}

#[test]
fn loops_are_cut_where_they_close() {
    on_each_type(|volume| {
        for path in ["ONE.BIN", "SUB"] {
            let chain = volume.chain(path);
            volume.link(*chain.last().unwrap(), Link::Next(chain[0]));
        }
        assert_eq!(volume.expect(&[("loops", 2)]), volume.original);
    });
}

#[test]
fn a_chain_longer_than_its_file_is_cut_and_the_rest_saved() {
    on_each_type(|volume| {
        volume.edit("TWO.BIN", |entry| entry.size.set(CLUSTER as u32));
        let whole = padded(&volume.contents("TWO.BIN"));
        let (kept, rest) = whole.split_at(CLUSTER);
        let expected =
            volume.original_but(&[("TWO.BIN", Some(kept)), ("FILE0000.CHK", Some(rest))]);
        assert_eq!(volume.expect(&[("lost clusters", 5), ("wrong sizes", 1)]), expected);
    });
}

#[test]
fn a_file_ends_where_its_chain_breaks() {
    for link in [
        Link::End,
        Link::Next(Cluster(1)),
        Link::Next(Cluster(999)),
        Link::Next(Cluster(0x1F_FFF0)),
    ] {
        on_each_type(|volume| {
            volume.link(volume.chain("ONE.BIN")[1], link);
            let whole = padded(&volume.contents("ONE.BIN"));
            let (kept, rest) = whole.split_at(2 * CLUSTER);
            let expected =
                volume.original_but(&[("ONE.BIN", Some(kept)), ("FILE0000.CHK", Some(rest))]);
            assert_eq!(volume.expect(&[("lost clusters", 2), ("wrong sizes", 1)]), expected);
        });
    }
}

#[test]
fn a_directory_that_strays_into_a_file_does_not_harm_it() {
    on_each_type(|volume| {
        volume.link(volume.chain("OTHER")[0], Link::Next(volume.chain("TWO.BIN")[3]));
        assert_eq!(volume.expect(&[("invalid entries", 1)]), volume.original);
        volume.point("OTHER", volume.chain("TWO.BIN")[0]);
        let files = volume.expect(&[("lost clusters", 1), ("invalid entries", 1)]);
        assert_eq!(files["TWO.BIN"], volume.original["TWO.BIN"]);
    });
}

#[test]
fn a_file_that_strays_into_a_directory_does_not_harm_it() {
    on_each_type(|volume| {
        volume.point("ONE.BIN", volume.chain("SUB")[0]);
        let mut files = volume.expect(&[("lost clusters", 4), ("cross-links", 1)]);
        files.retain(|path, _| path.starts_with("SUB"));
        assert_eq!(files.len(), 23);
    });
}

#[test]
fn a_directory_whose_cluster_is_marked_free_is_kept() {
    on_each_type(|volume| {
        volume.link(volume.chain("SUB/DEEP")[0], Link::Free);
        assert_eq!(volume.expect(&[("invalid entries", 1)]), volume.original);
    });
}
