//! What a replaced file keeps, and what is left when replacing fails.

use super::{batch, host};
use crate::folder::{Folder, expect, on_small_disk};
use std::fs;
use std::io::Write;

#[test]
fn a_host_file_keeps_its_name_its_mode_its_owner_and_its_links() {
    let describe = "cd t; stat -c '%n %a %u:%g %h %F' * ../real ../other";
    for command in
        [r"COPY S\*.* T", "XCOPY S T", r"FOR %%F IN (KEY.TXT RUN SOFT HARD) DO COPY S\%%F T\%%F"]
    {
        let folder = ["key.txt", "run", "soft", "hard"]
            .iter()
            .fold(Folder::new(), |folder, name| folder.file(&format!("s/{name}"), "new "));
        host(
            &folder,
            r#"mkdir t; for name in t/KEY.TXT t/run real other; do echo something old > $name; done
               chmod 600 t/KEY.TXT; chmod 755 t/run; ln -s ../real t/soft; ln other t/hard
               [ "$(id -u)" != 0 ] || chown 1234:5678 t/run"#,
        );
        let before = host(&folder, describe);
        batch(&folder, &[], &[command]).printed();
        assert_eq!(host(&folder, describe), before, "{command}");
        assert_eq!(host(&folder, "cat t/* real other"), "new ".repeat(6));
    }
}

#[test]
fn replacing_is_refused_where_writing_is() {
    let folder = Folder::new().file("new", "new").file("locked", "old");
    host(&folder, "chmod 444 locked; ln -s locked link");
    let ran = batch(&folder, &[], &["COPY NEW LOCKED", "XCOPY NEW LINK", "MOVE NEW LOCKED"]);
    assert_eq!(ran.error.matches("Access denied").count(), 3, "{ran:?}");
    assert_eq!(host(&folder, "cat locked link new"), "oldoldnew");
}

#[test]
fn a_file_on_fat_keeps_its_place() {
    let folder = ["a", "b", "c", "d", "e", "f"]
        .iter()
        .fold(Folder::new(), |folder, name| folder.file(&format!("s/{name}.txt"), name));
    host(&folder, r#"printf N > new; "$FERRODOS" image new a.img --from s >/dev/null"#);
    let lines = [
        "A:",
        "COPY C:NEW A.TXT",
        "COPY /B B.TXT+C:NEW",
        "XCOPY C:NEW C.TXT",
        "COPY C:NEW X",
        "MOVE X D.TXT",
        "MOVE C:NEW E.TXT",
        "COPY /B *.TXT C:ALL",
    ];
    batch(&folder, &["-d", "A=a.img"], &lines).printed();
    assert_eq!(folder.text("all"), "NbNNNNf");
    host(&folder, r#""$FERRODOS" image check a.img >/dev/null"#);
}

#[test]
fn a_full_folder_keeps_the_old_file() {
    on_small_disk("1m", |folder| {
        let folder = folder.file("old", [b'o'; 8000]).file("../new", [b'n'; 20_000]);
        folder.shell("cat /dev/zero > filler");
        for command in ["COPY D:NEW OLD", "XCOPY D:NEW OLD", "MOVE D:NEW OLD", "COPY /B OLD+D:NEW"]
        {
            let ran = batch(&folder, &["-d", "D=.."], &[command]);
            assert!(ran.error.contains("Insufficient disk space"), "{ran:?}");
            assert_eq!(folder.text("old"), "o".repeat(8000));
            assert_eq!(folder.names(""), ["filler", "old"]);
        }
    });
}

#[test]
fn a_utility_whose_output_does_not_fit_says_so_and_fails() {
    on_small_disk("1m", |folder| {
        let folder = folder.file("f", "1\r\n");
        folder.shell("cat /dev/zero > filler");
        for command in [r#"FIND "1" F"#, "SORT F", "MORE F", "TREE", "MEM", "FC F F", "ATTRIB"] {
            let ran = folder.run(&["-c", &format!("{command} > NEW")]);
            assert!(ran.error.contains("Insufficient disk space"), "{command}: {ran:?}");
            assert!(!ran.error.contains("denied") && ran.status != Some(0), "{command}: {ran:?}");
        }
        assert_eq!(folder.run(&["-c", "TYPE F > NEW"]).error, "Insufficient disk space\r\n");
    });
}

#[test]
fn runs_that_replace_files_in_one_folder_do_not_meet() {
    let folder = Folder::new().file("new", "new");
    let lines = |name| {
        "@ECHO OFF\nSET TEMP=C:\\\n".to_owned()
            + &format!("COPY NEW {name} | FIND \"1\"\n").repeat(40)
    };
    let folder = folder.file("a.bat", lines("A")).file("b.bat", lines("B"));
    std::thread::scope(|scope| {
        for script in ["a.bat", "b.bat"] {
            let folder = &folder;
            scope.spawn(move || assert_eq!(folder.run(&[script]).printed().lines().count(), 40));
        }
    });
    assert_eq!(folder.names(""), ["a", "a.bat", "b", "b.bat", "new"]);
}

#[test]
fn a_copy_that_is_killed_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new().file("old", "old");
    let mut child = folder.ferrodos("run", &["--trace", "-c", "COPY CON OLD"]).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"the first half\r\n").unwrap();
    let trace = child.stderr.as_mut().unwrap();
    expect(trace, "the first half");
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(folder.names(""), ["old"]);
    assert_eq!(fs::read(folder.path("old")).unwrap(), b"old");
}

#[test]
fn a_batch_file_overwrites_without_touching_its_input() {
    let folder = Folder::new().file("a", "a").file("b", "b").file("c", "c");
    let folder = folder.file("t.bat", "@XCOPY A B > NUL\n@MOVE A C > NUL\n@SORT");
    assert_eq!(folder.feed(&["t.bat"], b"no\r\ndata\r\n").printed(), "data\r\nno\r\n");
    assert_eq!([folder.text("b"), folder.text("c")], ["a", "a"]);
}

/// Root may write anywhere, so only an ordinary user's run shows a difference.
#[test]
fn it_is_the_files_permissions_that_count_and_not_its_directorys() {
    let folder = Folder::new().file("new", "new").file("closed/open", "old");
    host(&folder, "chmod 555 closed");
    let ran = folder.run(&["-c", r"COPY NEW CLOSED\OPEN"]);
    host(&folder, "chmod 755 closed");
    assert_eq!((ran.error, folder.text("closed/open")), (String::new(), "new".into()));
}

#[test]
fn two_targets_that_are_one_file_take_only_one_source() {
    for link in ["ln a b", "ln -s a b"] {
        let folder = Folder::new().file("s/a", "A").file("s/b", "B").file("../d/a", "old");
        host(&folder, &format!("cd ../d; {link}"));
        let ran = batch(&folder, &["-d", "D=../d"], &[r"MOVE /Y S\*.* D:\"]);
        assert_eq!((ran.status, host(&folder, "cat ../d/a s/*")), (Some(1), "AB".into()));
    }
}

#[test]
fn a_name_that_is_out_of_sight_is_not_written_through() {
    let folder = Folder::new().file("a", "A");
    host(&folder, "ln -s gone b");
    assert_eq!(batch(&folder, &[], &["COPY A B"]).error, "Access denied - B\r\n");
    assert_eq!(folder.names(""), ["a", "b"]);
}
