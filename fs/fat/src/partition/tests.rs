use super::record::{Record, TableSector};
use super::*;
use crate::format::{self, Floppy, Identity};
use crate::test_disk::TestDisk;
use vfs::{BlockDevice, DeviceError, Geometry, SECTOR_SIZE};
use zerocopy::IntoBytes;

const GEOMETRY: Geometry = Geometry { cylinders: 200, heads: 16, sectors_per_track: 63 };
const CYLINDER: u64 = 16 * 63;

/// A table with partitions of so many cylinders each.
fn table(partitions: &[(Role, u64)]) -> Table {
    let mut table = Table::default();
    for &(role, cylinders) in partitions {
        table.create(role, Some(cylinders * CYLINDER - 63), GEOMETRY).unwrap();
    }
    table
}

fn with_logicals() -> Table {
    use Role::{Extended, Logical, Primary};
    table(&[(Primary, 10), (Extended, 120), (Logical, 40), (Logical, 70), (Logical, 5)])
}

fn written(table: &Table) -> TestDisk {
    let mut disk = TestDisk::new(GEOMETRY.sectors());
    table.write(&mut disk, GEOMETRY).unwrap();
    disk
}

fn read(disk: &mut TestDisk) -> Table {
    match Scheme::read(disk) {
        Ok(Scheme::Partitioned(table)) => table,
        other => panic!("{other:?}"),
    }
}

#[test]
fn partitions_lie_on_cylinders_with_the_types_of_their_sizes() {
    let table = with_logicals();
    let found = table.entries().map(|entry| (entry.number, entry.kind.0, entry.extent.start.0));
    let expected = [(1, 1, 63), (2, 5, 10_080), (5, 4, 10_143), (6, 6, 50_463), (7, 1, 121_023)];
    assert!(found.eq(expected));
    assert_eq!(read(&mut written(&table)), table);
}

#[test]
fn a_record_has_the_chs_addresses_of_its_ends() {
    let geometry = hard_disk_geometry(40_000_000);
    let mut table = Table::default();
    table.create(Role::Primary, Some(300 * 16_065 - 63), geometry).unwrap();
    table.create(Role::Primary, None, geometry).unwrap();
    table.activate(1).unwrap();
    let sector = &mut [0; SECTOR_SIZE];
    let mut disk = TestDisk::new(40_000_000);
    table.write(&mut disk, geometry).unwrap();
    disk.read(Lba(0), sector).unwrap();
    assert_eq!(sector[446..454], [0x80, 1, 1, 0, 0x0B, 254, 0x7F, 43]);
    assert_eq!(sector[462..470], [0, 0, 0x41, 44, 0x0C, 254, 0xFF, 0xFF]);
}

#[test]
fn deleting_the_first_logical_keeps_the_others_and_frees_its_place() {
    let mut table = with_logicals();
    table.delete(5).unwrap();
    let mut table = read(&mut written(&table));
    assert_eq!(table.get(5).unwrap().extent.start, Lba(50_463));
    table.create(Role::Logical, None, GEOMETRY).unwrap();
    assert_eq!(table, with_logicals());
}

#[test]
fn impossible_edits_are_refused() {
    let mut full = with_logicals();
    assert_eq!(full.create(Role::Extended, None, GEOMETRY), Err(EditError::ExtendedExists));
    assert_eq!(full.create(Role::Logical, Some(5 * CYLINDER), GEOMETRY), Err(EditError::NoRoom));
    assert_eq!(full.delete(2), Err(EditError::HoldsLogicals));
    assert_eq!(full.activate(5), Err(EditError::NotPrimary));
    assert_eq!(full.activate(3), Err(EditError::NoSuchPartition));
    let mut four = table(&[(Role::Primary, 1); 4]);
    assert_eq!(four.create(Role::Primary, None, GEOMETRY), Err(EditError::TableFull));
    assert_eq!(four.create(Role::Logical, None, GEOMETRY), Err(EditError::NoExtended));
}

#[test]
fn rewriting_a_table_keeps_the_boot_code() {
    let mut disk = written(&with_logicals());
    disk.drive().image.patch(0, b"\xEB\x63\x90");
    let mut table = read(&mut disk);
    table.activate(1).unwrap();
    table.write(&mut disk, GEOMETRY).unwrap();
    assert_eq!(TableSector::read(&mut disk, Lba(0)).unwrap().code[..3], *b"\xEB\x63\x90");
    assert!(read(&mut disk).get(1).unwrap().active);
}

#[test]
fn changing_a_primary_keeps_the_logicals_behind_an_unreadable_link() {
    let mut disk = written(&with_logicals());
    disk.drive().bad_sectors.push(Lba(50 * CYLINDER));
    let mut table = read(&mut disk);
    assert_eq!(table.get(6), None);
    table.activate(1).unwrap();
    table.write(&mut disk, GEOMETRY).unwrap();
    disk.drive().bad_sectors.clear();
    assert_eq!(read(&mut disk).logicals, with_logicals().logicals);
}

#[test]
fn a_chain_that_loops_or_strays_ends_there() {
    let table = with_logicals();
    for target in [0, 40 * CYLINDER, 150 * CYLINDER, u32::MAX.into(), 1] {
        let mut disk = written(&table);
        let extent = Extent { start: Lba(target), sectors: 1 };
        let link = Record::new(Kind::EXTENDED, extent, Lba(0), GEOMETRY);
        disk.drive().image.patch(120 * CYLINDER * 512 + 462, link.as_bytes());
        assert_eq!(read(&mut disk), table, "a link to {target}");
    }
}

#[test]
fn a_disk_without_a_table_is_one_volume_unless_it_is_blank() {
    let mut disk = TestDisk::new(2880);
    assert_eq!(Scheme::read(&mut disk), Ok(Scheme::Blank));
    let layout = Floppy::with_sectors(2880).unwrap().layout();
    format::write(&mut disk, &layout, &Identity::default()).unwrap();
    let extent = Extent { start: Lba(0), sectors: 2880 };
    // Nothing, the record for itself that mformat writes, and the text of MS-DOS's boot code.
    let own_record = Record::new(Kind::FAT12, extent, Lba(0), GEOMETRY);
    for records in [&[0][..], own_record.as_bytes(), b"Replace and press any key when ready"] {
        disk.drive().image.patch(446, records);
        assert_eq!(Scheme::read(&mut disk), Ok(Scheme::Whole(extent)));
    }
    disk.drive().image.patch(446, &[0; 64]);
    disk.drive().image.patch(0, &[0; 3]);
    assert_eq!(Scheme::read(&mut disk), Ok(Scheme::Whole(extent)), "without a jump");
}

/// Recorded from MS-DOS 6.22 and 7.10: odd flags are accepted, and the top bit says which partition is C:.
#[test]
fn only_the_top_bit_of_a_flag_counts() {
    let mut disk = written(&table(&[(Role::Primary, 10); 2]));
    for flag in 0..=u8::MAX {
        disk.drive().image.patch(462, &[flag]);
        let order = letter_order(&[Scheme::read(&mut disk).unwrap()]);
        let starts: Vec<_> = order.iter().map(|(_, at)| at.start.0 / CYLINDER).collect();
        assert_eq!(starts, if flag < 0x80 { [0, 10] } else { [10, 0] }, "{flag:02X}h");
    }
}

/// Our own choice: MS-DOS ignores a table that has lost its signature.
#[test]
fn no_single_byte_makes_a_table_pass_for_a_volume() {
    // No code, the jump that GRUB starts with, and the parameters of a volume that was there before.
    let mut volume = TestDisk::new(2880);
    format::write(&mut volume, &Floppy::with_sectors(2880).unwrap().layout(), &Identity::default())
        .unwrap();
    let parameters = volume.image().to_bytes();
    for (code, end) in [(&[0][..], 512), (b"\xEB\x63\x90", 512), (&parameters[..62], 510)] {
        let sound = written(&with_logicals());
        sound.drive().image.patch(0, code);
        for (offset, value) in (0..end).flat_map(|at| [0, 1, 0x81, 0xFF].map(|value| (at, value))) {
            let mut disk = TestDisk::from(sound.image());
            disk.drive().image.patch(offset, &[value]);
            let scheme = Scheme::read(&mut disk);
            assert!(matches!(scheme, Ok(Scheme::Partitioned(_))), "{value:02X}h at {offset}");
        }
    }
}

#[test]
fn rewriting_an_odd_table_keeps_its_partitions_and_makes_it_proper() {
    let mut proper = with_logicals();
    proper.activate(1).unwrap();
    for (offset, value) in [(446, 0x81), (462, 0x01), (478, 0x12), (510, 0)] {
        let mut disk = written(&proper);
        disk.drive().image.patch(offset, &[value]);
        read(&mut disk).write(&mut disk, GEOMETRY).unwrap();
        assert!(disk.image() == written(&proper).image(), "{value:02X}h at {offset}");
    }
}

#[test]
fn letters_go_to_leading_primaries_then_logicals_then_other_primaries() {
    let mut first = with_logicals();
    first.create(Role::Primary, Some(1), GEOMETRY).unwrap();
    first.activate(3).unwrap();
    first.set_kind(6, Kind(0x83)).unwrap();
    let whole = Scheme::Whole(Extent { start: Lba(0), sectors: 100 });
    let last = table(&[(Role::Primary, 1); 2]);
    let disks = [Scheme::Partitioned(first), Scheme::Blank, whole, Scheme::Partitioned(last)];
    let order = letter_order(&disks).into_iter().map(|(disk, at)| (disk, at.start.0 / CYLINDER));
    assert!(order.eq([(0, 130), (2, 0), (3, 0), (0, 10), (0, 120), (0, 0), (3, 1)]));
}

#[test]
fn a_window_shifts_requests_and_stops_at_its_end_or_the_disks() {
    let disk = TestDisk::new(100);
    let mut window = Partition::new(disk.clone(), Extent { start: Lba(90), sectors: 20 });
    window.write(Lba(9), &[1; SECTOR_SIZE]).unwrap();
    assert!(disk.image().used().map(|(place, _)| place).eq([Lba(99)]));
    for start in [9, 10, u64::MAX] {
        assert_eq!(window.write(Lba(start), &[1; 1024]), Err(DeviceError::SectorNotFound));
    }
}
