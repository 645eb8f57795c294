//! Folders and images as drives.

use crate::folder::{Folder, expect, finish};
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, symlink};
use std::time::{Duration, UNIX_EPOCH};

#[test]
fn names_match_in_any_case_and_new_ones_are_lower_case() {
    let script = "@ECHO OFF\nTYPE MIXED.TXT\nTYPE \"a LONG name.html\"\nTYPE ALONGN~1.HTM\n\
                  MD SUB\nECHO x> SUB\\NEW.TXT\nECHO y> \"SUB\\Long New Name\"\n";
    let folder = Folder::new().file("MiXed.txt", "1").file("A long name.html", "2");
    let folder = folder.file("script.bat", script);
    assert_eq!(folder.run(&["script.bat"]).printed(), "122");
    assert_eq!(folder.names("sub"), ["Long New Name", "new.txt"]);
}

#[test]
fn local_times_and_the_read_only_bit_carry_over() {
    const JULY_2001: u64 = 994_000_000;
    let folder = Folder::new()
        .file("old", "x")
        .file("script.bat", "@COPY OLD NEW\n@ATTRIB +R NEW\n@DIR OLD");
    let old = File::open(folder.path("old")).unwrap();
    old.set_modified(UNIX_EPOCH + Duration::from_secs(JULY_2001)).unwrap();
    let mut command = folder.command("sh");
    command.args([
        "-c",
        r#"umask 027; TZ=CET-1CEST,M3.5.0,M10.5.0/3 "$FERRODOS" run -t 120 script.bat"#,
    ]);
    let listing = finish(&mut command, b"").printed();
    assert!(listing.contains("5:06p"), "{listing}");
    let new = fs::metadata(folder.path("new")).unwrap();
    assert_eq!((new.mtime() as u64, new.mode() & 0o777), (JULY_2001, 0o440));
}

#[test]
fn nothing_outside_the_folder_is_reached() {
    let script = "@ECHO OFF\nTYPE ..\\SECRET\nTYPE LINK\nTYPE UP\\SECRET\nTYPE \\..\\SECRET\n\
                  ECHO x> LINK\nECHO x> UP\\NEW\nTYPE INSIDE\nTYPE PIPE\n";
    let folder = Folder::new().file("../secret", "secret").file("sub/file", "inside");
    let folder = folder.file("script.bat", script);
    for (link, target) in [("link", "../secret"), ("up", ".."), ("inside", "sub/file")] {
        symlink(target, folder.path(link)).unwrap();
    }
    folder.shell("mkfifo pipe").printed();
    assert_eq!(String::from_utf8_lossy(&folder.run(&["script.bat"]).out), "inside");
    assert_eq!(folder.names(".."), ["secret", "tmp", "work"]);
    assert_eq!(folder.text("../secret"), "secret");
}

#[test]
fn the_folder_is_live_in_both_directions() {
    let script = "@ECHO OFF\nIF EXIST *.NEW ECHO early\nECHO guest> FIRST\nECHO ready\nPAUSE > NUL\nTYPE LATE.NEW";
    let folder = Folder::new().file("script.bat", script);
    let mut child = folder.start(&["script.bat"]);
    assert_eq!(folder.text("first"), "guest\r\n");
    fs::write(folder.path("Late.New"), "host").unwrap();
    child.stdin.as_mut().unwrap().write_all(b" ").unwrap();
    assert_eq!(expect(child.stdout.as_mut().unwrap(), "host").trim(), "host");
    assert!(child.wait().unwrap().success());
}

#[test]
fn more_folders_may_have_any_name_and_be_read_only() {
    let folder = Folder::new().file("../a, b=c/file", "data").file("../readonly=on,x/old", "");
    let drives = ["--drive", "d=../a, b=c,ro", "--drive", "E=../readonly=on,x"];
    folder.run(&[&drives[..], &["-c", "COPY D:FILE E: > NUL"]].concat()).printed();
    assert_eq!(folder.text("../readonly=on,x/file"), "data");
    let ran = folder.run(&[&drives[..], &["-c", "DEL D:FILE"]].concat());
    assert!(ran.error.contains("Access denied"), "{ran:?}");
    assert_eq!(folder.names("../a, b=c"), ["file"]);
}

#[test]
fn images_are_read_and_written() {
    let folder = Folder::new().file("file", "data");
    let make =
        r#""$FERRODOS" image new 'a,:b.img' --size 720K && "$FERRODOS" image new d.img --size 40M"#;
    assert_eq!(folder.shell(make).status, Some(0));
    let folder = folder.file("script.bat", "@COPY FILE A: > NUL\n@COPY A:FILE D:COPY > NUL");
    folder.run(&["--drive=A=a,:b.img", "--drive=D=d.img", "script.bat"]).printed();
    folder.run(&["-d", "D=d.img", "-d", "E=d.img", "-c", "VER"]).assert_failure(125, "two drives");
    let inspect = r#""$FERRODOS" image check d.img >/dev/null && "$FERRODOS" image cat d.img COPY"#;
    assert_eq!(folder.shell(inspect).printed(), "data");
}

#[test]
fn a_file_that_is_no_image_is_named_for_what_it_is() {
    let folder = Folder::new().file("disk.qcow2", [&b"QFI\xFB"[..], &[0; 2044]].concat());
    folder.run(&["--drive=D=disk.qcow2", "-c", "VER"]).assert_failure(125, "qcow2 image");
    finish(&mut folder.ferrodos("boot", &["disk.qcow2"]), b"").assert_failure(125, "qcow2 image");
}

#[test]
fn a_directory_larger_than_any_on_fat_is_listed_at_any_memory_size() {
    let folder = Folder::new().file("many/zz the last.txt", "");
    // Links are made faster than files, but a file can have only so many.
    for number in 0..70_000 {
        let [new, first] =
            [number, number / 1000 * 1000].map(|it| folder.path(format!("many/{it}")));
        if new == first { fs::write(new, "") } else { fs::hard_link(first, new) }.unwrap();
    }
    let ran = folder.run(&["--memory=4", "-c", r"DIR /B MANY\Z*.*"]);
    assert_eq!(ran.printed(), "zz the last.txt\r\n");
}

#[test]
fn a_classic_call_finds_a_name_with_an_accent() {
    let source = "mov ax,3D00h; mov dx,name; int 21h; mov ax,4C00h; adc al,0; int 21h; \
                  name: db 'caf',82h,0";
    let folder = Folder::new().file("café", "x").asm("open.com", source);
    assert_eq!(folder.run(&["open.com"]).status, Some(0));
}
