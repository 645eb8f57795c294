//! Finding the volume in a file, and refusing files that hold none or are in use.

use crate::disk::Disk;
use crate::tools::{must, tool};
use crate::user::{User, assert_fails};
use ferrodos::image::refuse_unusable;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use vfs::FatType;

#[test]
fn the_active_partition_is_found_and_others_can_be_picked() {
    let disk =
        Disk::blank(32 << 20).sfdisk("63,4000,83\n,4000,1\n,4000,1,*\n,,5\n,4000,1\n,4000,1");
    for number in [2, 3, 5, 6] {
        disk.partition(number).formatted(FatType::Fat12).file("WHICH", number.to_string());
    }
    let user = User::with(disk);
    assert_eq!(user.ok("cat", &["which"]), "3");
    assert_eq!(user.ok("cat", &["which", "--partition", "6"]), "6");
    user.refused("ls", &["--partition", "4"], "is extended");
    user.refused("ls", &["--partition", "7"], "there is no partition 7");
    assert_eq!(user.json("info", &[])["partitions"].as_array().unwrap().len(), 6);

    user.ok("mkdir", &["NEW", "--partition", "5"]);
    assert_eq!(user.disk.partition(5).tree(), ["NEW/", "WHICH"]);
    user.disk.partition(6).patch(512 + 30, &[0xFF]);
    assert_eq!(user.run("check", &[]).status.code(), Some(4));
    user.ok("check", &["--partition", "5"]);
}

#[test]
fn floppies_without_a_bpb_or_a_signature_and_large_sectors_open() {
    let dos_1 = User::with_new(160 << 10, &[]).disk;
    dos_1.file("A", "text").patch(0, &[0; 512]);
    let unsigned = Disk::floppy(720);
    unsigned.file("A", "text").patch(510, &[0, 0]);
    let large_sectors = Disk::blank(16 << 20).mkfs(&["-S", "4096"]);
    large_sectors.file("A", "text");
    for user in [dos_1, unsigned, large_sectors].map(User::with) {
        assert_eq!(user.ok("cat", &["a"]), "text");
        user.ok("check", &[]);
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    let user = User::with_floppy();
    let floppy = user.image_bytes();
    let hard_disk = fs::read(Disk::hard(FatType::Fat12).path()).unwrap();
    let iso = [&[0; 0x8000][..], b"\x01CD001\x01", &[0; 2041]].concat();
    for (contents, words) in [
        (&b"QFI\xFB\0\0\0\x03"[..], "it is a qcow2 image"),
        (&iso, "it is an ISO 9660 CD image"),
        (b"\x1F\x8B\x08\0", "it is a gzip file"),
        (&floppy[..700_000], "cut off: it has 700,000 of its 1,474,560 bytes"),
        (&floppy[..100], "cut off"),
        (&hard_disk[..1 << 20], "cut off"),
        (&hard_disk[..1024], "cut off"),
        (b"", "the file is empty"),
    ] {
        fs::write(user.disk.path(), contents).unwrap();
        user.refused("mkdir", &["a"], words);
        assert!(format!("{:#}", refuse_unusable(user.disk.path()).unwrap_err()).contains(words));
    }
    fs::write(user.disk.path(), [b'x'; 2000]).unwrap();
    user.refused("ls", &[], "not a FAT volume");
    User::with(Disk::blank(1 << 20)).refused("ls", &[], "the disk is blank");
    User::with(Disk::blank(4 << 20).sfdisk("label: gpt\n,,")).refused("ls", &[], "(GPT)");
    assert_fails(user.bare_command().args(["ls", "."]), "it is a folder");
}

#[test]
fn a_file_in_a_volume_does_not_make_it_another_format() {
    let user = User::with_floppy();
    user.disk.patch(0x8000, b"\x01CD001");
    user.ok("ls", &[]);
    refuse_unusable(user.disk.path()).unwrap();
}

#[test]
fn an_image_that_another_process_has_locked_is_refused() {
    let user = User::with_floppy();
    let other = File::open(user.disk.path()).unwrap();
    other.lock_shared().unwrap();
    user.ok("ls", &[]);
    user.refused("mkdir", &["a"], "another process is using the image");
    other.lock().unwrap();
    user.refused("ls", &[], "another process is writing the image");
}

/// A QEMU that has the image open, and does nothing with it.
struct Qemu(Child);

impl Qemu {
    fn holding(disk: &Disk, options: &str) -> Self {
        let drive = format!("file={},format=raw,if=virtio{options}", disk.path().display());
        let mut qemu = tool("qemu-system-i386");
        qemu.args(["-S", "-nodefaults", "-display", "none", "-qmp", "stdio", "-drive", &drive]);
        let mut child = qemu.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        // Its first command is answered once it has set everything up.
        let input = child.stdin.as_mut().unwrap();
        std::io::Write::write_all(input, b"{\"execute\": \"qmp_capabilities\"}\n").unwrap();
        let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains("return")));
        Self(child)
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn an_image_that_qemu_is_running_on_is_refused() {
    let user = User::with_floppy();
    let writing = Qemu::holding(&user.disk, "");
    user.refused("ls", &[], "another process is writing the image");
    user.refused("mkdir", &["a"], "another process");
    user.refused("new", &["--force"], "another process");
    drop(writing);
    let reading = Qemu::holding(&user.disk, ",readonly=on");
    user.ok("ls", &[]);
    user.refused("mkdir", &["a"], "another process");
    drop(reading);
    must(&mut user.command("mkdir", &["a"]), b"");
}

#[test]
fn a_table_with_an_odd_flag_is_still_a_table() {
    let whole = Disk::blank(32 << 20).sfdisk("63,,6");
    let user = User::with(whole.partition(1).formatted(vfs::FatType::Fat16));
    whole.patch(446, &[0x81]);
    user.write("a", "text");
    user.ok("put", &["a"]);
    assert_eq!((user.disk.text("a"), whole.bytes(446, 1)), ("text".into(), vec![0x81]));
}
