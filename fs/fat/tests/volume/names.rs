//! Long names, their aliases, and the slots that are no file's.

use crate::support::driver::{NOW, metadata};
use crate::support::judges::{assert_clean, run, save};
use crate::support::snapshot::{list, name_of};
use crate::support::{Driver, Op, Shape, images, pattern};
use fat::dirent::{self, ShortEntry, SlotKind};
use vfs::{Attributes, CodePage, DirId, Error, FileSystem, Name, RawVolume, ShortName};

fn floppy() -> Driver {
    Driver::new(Shape::Floppy.image())
}

fn root_slots(driver: &Driver) -> Vec<ShortEntry> {
    let image = driver.disk.image();
    dirent::slots(&images::sector(&image, images::regions(&image).root)).to_vec()
}

/// The same disk after a change to the first sector of its root.
fn with_root_edited(driver: &Driver, edit: impl FnOnce(&mut [ShortEntry])) -> Driver {
    let mut image = driver.disk.image();
    let root = images::regions(&image).root;
    let mut sector = images::sector(&image, root);
    edit(dirent::slots_mut(&mut sector));
    image.write(root, &sector);
    Driver::new(image)
}

fn names(driver: &mut Driver) -> Vec<String> {
    list(&mut driver.volume, DirId::ROOT).unwrap().iter().map(name_of).collect()
}

#[test]
fn aliases_are_those_of_windows() {
    let mut driver = floppy();
    for (long, alias) in [
        ("A long name.text", "ALONGN~1.TEX"),
        ("A long name too.text", "ALONGN~2.TEX"),
        ("ReadMe.txt", "README.TXT"),
        ("a b.c", "AB~1.C"),
        ("aux.c", "AUX~1.C"),
        ("CON", "CON~1"),
        ("com5.c", "COM5.C"),
        (".profile", "PROFIL~1"),
        ("x.tar.gz", "XTAR~1.GZ"),
        ("a+b[1].c", "A_B_1_~1.C"),
        ("über.txt", "ÜBER.TXT"),
        ("voilà.txt", "VOILA~1.TXT"),
        ("日本語.txt", "___~1.TXT"),
        ("😀", "_~1"),
    ] {
        let entry = driver.create(long).unwrap();
        assert_eq!(
            (name_of(&entry), entry.short_name.decode(CodePage::Cp437)),
            (long.into(), alias.into())
        );
        assert_eq!(driver.lookup(alias).as_ref(), Ok(&entry));
        assert_eq!(Driver::new(driver.disk.image()).lookup(&long.to_uppercase()), Ok(entry));
    }
    assert_eq!(driver.lookup("voila.txt"), Err(Error::NotFound));
    assert_clean(&driver.disk.image());
}

#[test]
fn tails_count_up_and_a_freed_one_is_used_again() {
    let mut driver = Driver::new(Shape::Fat16.image());
    let mut alias = |name: &str| driver.create(name).unwrap().short_name.decode(CodePage::Cp437);
    let aliases: Vec<_> = (1..=101).map(|number| alias(&format!("Document {number}"))).collect();
    assert_eq!([&aliases[8], &aliases[9], &aliases[100]], ["DOCUME~9", "DOCUM~10", "DOCU~101"]);
    driver.remove("DOCUME~3").unwrap();
    assert_eq!(driver.create("Document again").unwrap().short_name, ShortName(*b"DOCUME~3   "));
}

#[test]
fn a_name_in_one_case_takes_flags_and_no_slots() {
    let mut driver = floppy();
    let spellings = ["lower.txt", "base.TXT", "EXT.txt", "UPPER.TXT"];
    let entries = spellings.map(|name| driver.create(name).unwrap());
    assert_eq!(entries[3].long_name, None);
    assert_eq!(
        root_slots(&driver)[..4].iter().map(|slot| slot.case).collect::<Vec<_>>(),
        [0x18, 8, 0x10, 0]
    );
    assert_eq!(names(&mut Driver::new(driver.disk.image())), spellings);
}

#[test]
fn mtools_reads_the_names() {
    let mut driver = floppy();
    let spellings = ["lower.txt", "Exactly 13.ch", "Crème brûlée €.text", &"n".repeat(255)];
    spellings.iter().for_each(|name| driver.put(name, b"x"));
    let listing = run("mdir", ["-b", "-i", save(&driver.disk.image()).path().to_str().unwrap()]);
    assert_eq!(listing.lines().map(|line| &line["::/".len()..]).collect::<Vec<_>>(), spellings);
}

#[test]
fn a_name_is_taken_whatever_its_case_and_so_is_its_alias() {
    let mut driver = floppy();
    driver.create("Größe Ünd.txt").unwrap();
    driver.create("OTHER").unwrap();
    for name in ["GRÖßE ünd.TXT", "größeü~1.txt"] {
        assert_eq!(driver.create(name), Err(Error::AlreadyExists));
        assert_eq!(driver.make_dir(name), Err(Error::AlreadyExists));
        assert_eq!(driver.rename("OTHER", name), Err(Error::AlreadyExists));
    }
}

#[test]
fn impossible_names_are_refused() {
    let mut driver = floppy();
    for name in ["", ".", "..", "a*", "a?", "dot.", "space ", "a\\b", "\u{1}", &"n".repeat(256)] {
        assert_eq!(driver.create(name), Err(Error::InvalidName), "{name}");
    }
    for name in [ShortName::DOT, ShortName([b' '; 11]), ShortName([0; 11]), ShortName([b'?'; 11])] {
        let made =
            driver.volume.create(DirId::ROOT, Name::Short(name), metadata(Attributes::ARCHIVE));
        assert_eq!(made, Err(Error::InvalidName));
    }
    driver.make_dir("DIR").unwrap();
    assert_eq!(driver.remove("DIR/."), Err(Error::InvalidName));
    assert_eq!(driver.rename("DIR/..", "UP"), Err(Error::InvalidName));
}

#[test]
fn a_first_byte_of_e5_is_not_a_deletion() {
    let (mut driver, name) = (floppy(), Name::Short(ShortName(*b"\xE5IGMA   TXT")));
    let entry = driver.volume.create(DirId::ROOT, name, metadata(Attributes::ARCHIVE)).unwrap();
    assert_eq!(root_slots(&driver)[0].name[0], 5);
    assert_eq!(Driver::new(driver.disk.image()).volume.lookup(DirId::ROOT, name), Ok(entry));
}

#[test]
fn short_names_follow_the_code_page() {
    let mut driver = floppy();
    driver.volume.set_code_page(CodePage::Cp850);
    assert_eq!(driver.create("à.txt").unwrap().short_name, ShortName(*b"\xB7       TXT"));
    driver.volume.set_code_page(CodePage::Cp437);
    assert_eq!(driver.lookup("╖.TXT"), driver.lookup("À.TXT"));
    assert!(driver.lookup("╖.TXT").is_ok());
}

#[test]
fn removing_or_renaming_leaves_no_long_name_slots() {
    let mut driver = floppy();
    driver.create("The first long name").unwrap();
    driver.create("The second long name").unwrap();
    driver.remove("THEFIR~1").unwrap();
    assert_eq!(driver.rename("THESEC~1", "SHORT").unwrap().slot, 5, "a rename keeps its place");
    assert!(root_slots(&driver).iter().all(|slot| slot.kind() != SlotKind::LongName));
}

#[test]
fn orphaned_slots_are_ignored() {
    let mut driver = floppy();
    driver.create("A name of two slots").unwrap();
    let renamed = with_root_edited(&driver, |slots| slots[2].name = *b"RENAMED    ");
    let headless = with_root_edited(&driver, |slots| slots[0].mark_deleted());
    for (mut driver, name) in [(renamed, "RENAMED"), (headless, "ANAMEO~1")] {
        assert_eq!(names(&mut driver), [name]);
        assert_eq!(driver.lookup("A name of two slots"), Err(Error::NotFound));
    }
}

#[test]
fn a_new_entry_does_not_adopt_the_long_name_of_a_deleted_one() {
    let mut driver = floppy();
    driver.create("A long name").unwrap();
    let mut driver = with_root_edited(&driver, |slots| slots[1].mark_deleted());
    driver.create("ALONGN~1").unwrap();
    assert_eq!(names(&mut Driver::new(driver.disk.image())), ["ALONGN~1"]);
}

#[test]
fn what_lies_past_the_end_mark_stays_dead() {
    let mut driver = floppy();
    ["ONE", "TWO", "THREE", "FOUR"].iter().for_each(|name| driver.put(name, b""));
    let mut driver = with_root_edited(&driver, |slots| slots[0].name[0] = 0);
    assert_eq!(driver.lookup("TWO"), Err(Error::NotFound));
    driver.create("Long name").unwrap();
    driver.create("LAST").unwrap();
    assert_eq!(names(&mut Driver::new(driver.disk.image())), ["Long name", "LAST"]);
}

#[test]
fn a_moved_directory_knows_its_new_parent_and_cannot_enter_itself() {
    for shape in [Shape::Floppy, Shape::Fat32] {
        let mut driver = Driver::new(shape.image());
        let [outer, ..] = ["A", "A/B", "A/B/C", "D"].map(|path| driver.make_dir(path).unwrap());
        assert_eq!(driver.rename("A", "A/B/C/A"), Err(Error::IntoItself));
        driver.rename("D", "A/D").unwrap();
        driver.rename("A/B", "B").unwrap();
        assert_eq!(driver.lookup("A/D/..").unwrap().dir(), outer.dir());
        assert_eq!(driver.lookup("B/..").unwrap().dir(), Some(DirId::ROOT));
        assert_clean(&driver.disk.image());
    }
}

#[test]
fn the_label_is_no_file_and_the_boot_sector_follows_it() {
    for shape in [Shape::Floppy, Shape::Fat32] {
        let (mut driver, label) = (Driver::new(shape.image()), ShortName(*b"MY DISK    "));
        driver.volume.set_label(Some(label), NOW).unwrap();
        driver.volume.set_serial(0xCAFE).unwrap();
        assert_eq!(driver.volume.lookup(DirId::ROOT, Name::Short(label)), Err(Error::NotFound));
        assert!(names(&mut driver).is_empty());
        let info = Driver::new(driver.disk.image()).volume.info().unwrap();
        assert_eq!((info.label, info.serial), (Some((label, NOW)), 0xCAFE));
        assert_clean(&driver.disk.image());

        driver.volume.set_label(None, NOW).unwrap();
        assert_eq!(driver.volume.info().unwrap().label, None);
        assert_clean(&driver.disk.image());
    }
}

#[test]
fn times_and_attributes_are_stored_and_a_file_stays_a_file() {
    let mut driver = floppy();
    let file = driver.create_open("FILE");
    let mut wanted = metadata(Attributes::READ_ONLY);
    (wanted.modified.time.0, wanted.created.date.0, wanted.accessed.0) = (1, 2, 3);
    let attributes = wanted.attributes | Attributes::DIRECTORY | Attributes::LABEL;
    driver.volume.commit(file, Some(vfs::Metadata { attributes, ..wanted })).unwrap();
    assert_eq!(driver.volume.file_metadata(file), Ok(wanted));
    assert_eq!(Driver::new(driver.disk.image()).lookup("FILE").unwrap().metadata, wanted);
}

#[test]
fn a_file_that_is_open_keeps_its_contents_when_another_takes_its_place() {
    for shape in Shape::ALL {
        let mut driver = Driver::new(shape.image());
        let free = driver.free_clusters();
        ["First name", "B", "C"]
            .iter()
            .for_each(|name| driver.put(name, name.repeat(900).as_bytes()));
        let [first, moved] = ["First name", "C"].map(|name| driver.open(name).unwrap());
        let write = Op::Write { handle: 0, offset: 0, length: 5000, seed: 1 };
        for last in [Op::Flush, Op::Succeed(0, "B".into())] {
            driver.apply_all(&[
                Op::OpenSuccessor(0, "B".into()),
                write.clone(),
                last,
                Op::Close(0),
            ]);
        }
        driver.apply_all(&[Op::RenameOver("C".into(), "FIRSTN~1".into())]);
        driver.volume.write(moved, 900, b"!").unwrap();
        assert_eq!(driver.read(first, 0, 9000).unwrap(), "First name".repeat(900).as_bytes());
        [first, moved].into_iter().for_each(|file| driver.finish(file));
        assert_eq!(driver.get("First name").unwrap(), ("C".repeat(900) + "!").as_bytes());
        assert_eq!(driver.get("B").unwrap(), pattern(1, 0, 5000));
        driver.apply_all(&[Op::Remove("First name".into()), Op::Remove("B".into())]);
        assert_eq!(driver.free_clusters(), free);
    }
}
