//! A copy or a move carries the real name, and takes no other file for its target.

use super::{batch, host};
use crate::folder::Folder;

const COMMANDS: [&str; 3] = [r"COPY S\*.* T", "XCOPY S T", r"MOVE S\*.* T"];

#[test]
fn names_that_share_an_alias_stay_apart() {
    for command in COMMANDS {
        let folder = Folder::new().file("s/отчет.txt", "report").file("t/книга.txt", "book");
        let folder = folder.file("s/longna~1.txt", "short").file("t/long name.txt", "long");
        batch(&folder, &[], &[command]).printed();
        let names = ["long name.txt", "longna~1.txt", "книга.txt", "отчет.txt"];
        assert_eq!(folder.names("t"), names, "{command}");
        assert_eq!(
            host(&folder, "cat t/long?name.txt t/longna* t/кн* t/от*"),
            "longshortbookreport"
        );
    }
}

#[test]
fn twins_and_awkward_names_arrive_as_they_are() {
    for command in COMMANDS {
        let folder = Folder::new().file("t/makefile", "old");
        let make = r#"mkdir s; cd s; for name in Makefile makefile MAKEFILE aux.c ok.c a:b 'dot.' \
            "$(printf 'caf\351')" à.txt a.txt; do echo "$name" > "$name"; done; cp -r . ../want"#;
        host(&folder, make);
        batch(&folder, &[], &[command]).printed();
        host(&folder, "diff -r want t");
    }
}

#[test]
fn an_image_takes_real_names_and_refuses_what_it_cannot_hold() {
    let folder = Folder::new().file("s/папка/отчет.txt", "report").file("s/aux.c", "aux");
    let folder = folder.file("s/Twin", "1").file("s/twin", "2").file("s/longna~1", "short");
    let folder = folder.file("t/папки/книга.txt", "book").file("t/long name", "long");
    host(&folder, r#"echo colon > s/a:b; "$FERRODOS" image new a.img --from t >/dev/null"#);
    let ran =
        batch(&folder, &["-d", "A=a.img"], &[r"XCOPY S A:\ /S /C /Q", r"XCOPY A:\ BACK /S /Q"]);
    assert_eq!(ran.error, "File exists - A:\\longna~1\r\nFile exists - A:\\twin\r\n");
    assert_eq!(folder.names("back"), ["Twin", "a:b", "aux.c", "long name", "папка", "папки"]);
    assert_eq!(
        host(&folder, "cd back; cat Twin aux.c long* папка/отчет.txt папки/книга.txt"),
        "1auxlongreportbook"
    );
    let ran = batch(&folder, &["-d", "A=a.img"], &["MD A:M", r"MOVE S\TWIN*.* A:M"]);
    assert_eq!((ran.status, host(&folder, "cat s/?win")), (Some(1), "2".into()));
}

#[test]
fn a_pattern_is_filled_from_the_real_name() {
    let folder = Folder::new().file("отчет.txt", "1").file("книга.txt", "2").file("aux.txt", "3");
    let folder = folder.file("книга.add", "+");
    batch(&folder, &[], &["COPY /B *.txt+*.add *.all", "REN *.txt *.doc", "DEL *.add"]).printed();
    let names = ["aux.all", "aux.doc", "книга.all", "книга.doc", "отчет.all", "отчет.doc"];
    assert_eq!(folder.names(""), names);
    assert_eq!(names.map(|name| folder.text(name)), ["3", "3", "2+", "2", "1", "1"]);
}

#[test]
fn a_file_that_has_two_paths_is_not_moved_or_copied_onto_itself() {
    let folder = Folder::new().file("a", "data");
    host(&folder, "ln -s a soft; ln a hard");
    let lines =
        ["MOVE A D:", "MOVE SOFT A", "MOVE SOFT D:A", "MOVE A SOFT", "COPY A HARD", "COPY A D:"];
    let ran = batch(&folder, &["-d", "D=."], &lines);
    assert_eq!(ran.error.lines().count(), lines.len(), "{ran:?}");
    assert_eq!(host(&folder, "cat a soft hard; readlink soft"), "datadatadataa\n");
}

#[test]
fn a_name_that_is_deleted_and_made_again_keeps_its_spelling() {
    let names = ["KEY.TXT", "Long Name.txt", "Makefile"];
    let folder = names.iter().fold(Folder::new(), |folder, name| folder.file(name, "old"));
    let lines = ["DEL KEY.TXT", "ECHO 1> KEY.TXT", "REN MAKEFILE OLD", "ECHO 2> MAKEFILE"];
    let by_alias = ["ECHO 3> NEW", "DEL LONGNA~1.TXT", "REN NEW LONGNA~1.TXT", "DEL OLD"];
    batch(&folder, &[], &[lines, by_alias].concat()).printed();
    assert_eq!(folder.names(""), names);
    assert_eq!(names.map(|name| folder.text(name)), ["1\r\n", "3\r\n", "2\r\n"]);
}
