//! `image new`.

use crate::disk::Disk;
use crate::tools::must;
use crate::user::{User, assert_fails, pattern};
use ferrodos::image::system_files;
use std::fs;
use std::os::unix::fs::MetadataExt;

#[test]
fn every_floppy_has_the_parameters_that_mformat_gives_it() {
    for kib in [160, 180, 320, 360, 720, 1200, 1440, 2880] {
        let (ours, theirs) = (User::with_new(kib << 10, &[]).disk, Disk::blank(kib << 10));
        theirs.mtools("mformat", &["-f", &kib.to_string(), "::"]);
        ours.assert_clean();
        // MS-DOS gives the largest floppy 240 root entries, and mformat 224.
        let compared = if kib == 2880 { 6 } else { 21 };
        assert_eq!(ours.bytes(11, compared), theirs.bytes(11, compared), "{kib}K");
    }
}

#[test]
fn a_hard_disk_has_one_active_partition_of_the_right_type() {
    for (mib, options, kind) in [
        (1, &[][..], "1"),
        (10, &[], "1"),
        (20, &[], "4"),
        (100, &[], "6"),
        (40, &["--fat", "32"], "b"),
        (60, &["--fat", "12", "--cluster-size", "32K"], "1"),
    ] {
        let disk = User::with_new(mib << 20, options).disk;
        let [partition] = &disk.partitions()[..] else { panic!("not one partition") };
        assert!(partition.ends_with(&format!("type={kind},bootable")), "{partition}");
        let volume = disk.partition(1);
        assert_eq!(volume.file("a", "text").text("A"), "text");
        volume.assert_clean();
    }
}

#[test]
fn a_large_image_is_sparse_and_may_be_unpartitioned() {
    let user = User::with_new(32 << 30, &["--unpartitioned", "--label", "my disk"]);
    let metadata = fs::metadata(user.disk.path()).unwrap();
    assert!(metadata.len() == 32 << 30 && metadata.blocks() < 1000);
    must(crate::tools::tool("fsck.fat").arg("-n").arg(user.disk.path()), b"");
    assert!(user.disk.mtools("mlabel", &["-s", "::"]).contains("MY DISK"));
}

#[test]
fn a_system_floppy_has_every_program_and_300_kb_free() {
    let user = User::with_new(1440 << 10, &["--system"]);
    user.disk.assert_clean();
    for (path, contents) in system_files() {
        assert_eq!(user.disk.read(&path).as_deref(), Some(contents), "{path}");
    }
    let volume = &user.json("info", &[])["volume"];
    assert!(volume["system"] == true && volume["free_bytes"].as_u64() >= Some(300 << 10));
}

#[test]
fn on_a_full_system_disk_the_utilities_give_way_to_the_users_files() {
    let user = User::with_new(1440 << 10, &["--system"]);
    let free = || user.json("info", &[])["volume"]["free_bytes"].as_u64().unwrap();
    let own = pattern(free() as usize + 20_000);
    user.write("in/dos/sort.exe", &own);
    let output = user.run("new", &["--force", "--system", "--from", "in"]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("no room for DOS"), "{output:?}");
    assert!(user.disk.read("DOS/SORT.EXE") == Some(own) && user.disk.read("COMMAND.COM").is_some());
    assert!(free() >= 64 << 10);
    user.refused("new", &["--force", "--size", "64K", "--system"], "the system does not fit");
}

#[test]
fn the_same_input_and_epoch_give_the_same_bytes() {
    let make = |names: [&str; 3], zone: &str| {
        let user = User::with(Disk::blank(0));
        names.into_iter().for_each(|name| user.write(&format!("in/{name}"), name));
        let options = ["--force", "--size", "8M", "--system", "--from", "in", "--label", "X"];
        must(
            user.command("new", &options).env("SOURCE_DATE_EPOCH", "1000000000").env("TZ", zone),
            b"",
        );
        assert_eq!(user.json("ls", &["b"])[0]["modified"], "2001-09-09T01:46:40");
        user.image_bytes()
    };
    let names = ["a long name", "b", "c/a longer name"];
    assert!(make(names, "UTC") == make([names[2], names[1], names[0]], "JST-9"));
}

#[test]
fn without_an_epoch_each_volume_has_a_serial_number_of_its_own() {
    let serial = || User::with_new(360 << 10, &[]).disk.bytes(39, 4);
    assert_ne!(serial(), serial());
}

#[test]
fn an_image_is_replaced_only_by_force_and_only_by_a_whole_one() {
    let user = User::with_floppy();
    user.write("in/big", pattern(400_000));
    user.refused("new", &[], "--force");
    user.refused("new", &["--force", "--size", "360K", "--from", "in"], "does not fit");
    user.refused("new", &["--force", "--size", "1440"], "between 64K and 2T");
    user.refused("new", &["--force", "--size", "8M", "--fat", "32"], "too few clusters for FAT32");
    user.refused("new", &["--force", "--label", "a.b"], "is no label");
    assert_fails(user.command("new", &["--force"]).env("SOURCE_DATE_EPOCH", "x"), "not a number");
    assert_eq!(fs::read_dir(user.disk.path().parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn an_image_in_its_own_source_folder_is_left_out() {
    let user = User::with_floppy();
    user.write("a", "text");
    for _ in 0..2 {
        must(user.bare_command().args(["new", "own.img", "--from", ".", "--force"]), b"");
    }
    fs::copy(user.path("own.img"), user.disk.path()).unwrap();
    assert_eq!(user.disk.tree(), ["a"]);
}
