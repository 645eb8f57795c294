//! Faults in the slots of directories.

use crate::specimen::{LONG, Specimen, on_each_type};
use fat::Cluster;
use fat::dirent::ShortEntry;
use vfs::{Attributes, DirId, FatType, FileSystem, Metadata, Name};

#[test]
fn wrong_missing_and_misplaced_dots_are_mended() {
    on_each_type(|volume| {
        let dot = volume.slot_at(volume.slot_in("SUB", 0));
        volume.edit_at(volume.slot_in("OTHER", 2), |slot| *slot = dot);
        volume.edit_at(volume.slot_in("SUB/DEEP", 1), |dots| dots.cluster_low.set(0));
        volume.edit_at(volume.slot_in("SUB", 0), ShortEntry::mark_deleted);
        assert_eq!(volume.expect(&[("bad . and .. entries", 3)]), volume.original);
    });
}

#[test]
fn a_file_in_the_place_of_a_dot_moves_down() {
    on_each_type(|volume| {
        let (place, dots) = (volume.slot_of("SUB/DEEP/LAST.BIN"), volume.slot_in("SUB/DEEP", 1));
        volume.edit_at(dots, |slot| *slot = volume.slot_at(place));
        volume.patch(place, &[0; 32]);
        assert_eq!(volume.repair().bad_dot_entries, 1);
        assert_eq!(volume.files(), volume.original);
    });
}

#[test]
fn long_name_slots_without_their_entry_or_out_of_order_are_removed() {
    let damages: [fn(&Specimen, u64); 4] = [
        |volume, entry| volume.patch(entry - 96, &[0x03]),
        |volume, entry| volume.patch(entry - 64, &[0x07]),
        |volume, entry| volume.patch(entry - 32 + 13, &[0]),
        |volume, entry| volume.patch(entry - 96, &[0x7F]),
    ];
    for damage in damages {
        on_each_type(|volume| {
            damage(&volume, volume.slot_of(LONG));
            assert_eq!(volume.repair().stray_long_name_slots, 3);
            let contents = volume.contents(LONG);
            let expected = volume.original_but(&[(LONG, None), ("ANAMEO~1.TXT", Some(&contents))]);
            assert_eq!(volume.files(), expected);
        });
    }
    on_each_type(|volume| {
        volume.edit(LONG, ShortEntry::mark_deleted);
        volume.expect(&[("lost clusters", 1), ("stray long-name slots", 3)]);
    });
}

#[test]
fn bad_and_duplicate_names_are_changed_and_their_files_kept() {
    on_each_type(|volume| {
        volume.edit("SUB/F1", |entry| entry.name[1] = b'*');
        volume.edit("TWO.BIN", |entry| entry.name = *b"ONE     BIN");
        let files = volume.expect(&[("invalid entries", 2)]);
        assert_eq!(files["SUB/F_"], volume.original["SUB/F1"]);
        assert_eq!(files["ONE.BIN"], volume.original["ONE.BIN"]);
        assert_eq!(files["ONE~0001.BIN"], volume.original["TWO.BIN"]);
    });
}

#[test]
fn a_file_with_a_duplicate_alias_keeps_its_long_name() {
    on_each_type(|volume| {
        let alias = volume.slot_at(volume.slot_of(LONG)).name;
        volume.edit("ONE.BIN", |entry| entry.name = alias);
        assert_eq!(volume.expect(&[("invalid entries", 1)])[LONG], volume.original[LONG]);
    });
}

#[test]
fn a_duplicate_is_found_among_thousands_of_names() {
    let mut specimen = Specimen::empty(FatType::Fat16);
    specimen.add("BIG", None);
    let (mut volume, big) =
        (fat::Volume::new(specimen.disk.clone(), 8 << 20), specimen.entry("BIG"));
    for number in 0..9000 {
        volume
            .create(DirId(big.node), Name::Long(&format!("N{number}")), Metadata::default())
            .unwrap();
    }
    specimen.edit("BIG/N8999", |entry| entry.name = *b"N17        ");
    assert_eq!(specimen.check().invalid_entries, 1);
}

#[test]
fn files_hidden_behind_an_end_mark_come_back_and_rubbish_there_goes() {
    on_each_type(|volume| {
        volume.patch(volume.slot_in("OTHER", 9), b"Some text: it is no entry at all");
        volume.patch(volume.slot_of("EMPTY"), &[0]);
        assert_eq!(
            volume.expect(&[("invalid entries", 2)]),
            volume.original_but(&[("EMPTY", None)])
        );
    });
}

#[test]
fn wrong_attributes_and_fields_cost_no_file() {
    on_each_type(|volume| {
        volume.edit("SUB", |entry| entry.size.set(1024));
        volume.edit("ONE.BIN", |entry| entry.attributes |= Attributes::DIRECTORY.bits());
        volume.edit("TWO.BIN", |entry| entry.attributes |= Attributes::LABEL.bits());
        volume.point("EMPTY", Cluster(1));
        assert_eq!(volume.expect(&[("wrong sizes", 1), ("invalid entries", 3)]), volume.original);
    });
}

#[test]
fn a_tree_thousands_of_levels_deep_is_checked_on_a_small_stack() {
    let check = || {
        let specimen = Specimen::empty(FatType::Fat16);
        let (mut volume, mut dir) = (specimen.mount(), DirId::ROOT);
        let metadata = Metadata { attributes: Attributes::DIRECTORY, ..Metadata::default() };
        for _ in 0..3000 {
            dir = DirId(volume.create(dir, Name::Long("D"), metadata).unwrap().node);
        }
        specimen.check()
    };
    let report = std::thread::Builder::new().stack_size(128 << 10).spawn(check).unwrap().join();
    assert!(report.is_ok_and(|report| report.is_clean() && report.directories == 3000));
}
