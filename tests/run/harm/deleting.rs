//! DELTREE and DEL.

use super::{batch, host};
use crate::folder::Folder;

#[test]
fn removing_a_tree_removes_its_links_and_nothing_behind_them() {
    let folder = Folder::new().file("src/main.c", "x").file("build/sub/own", "").file("../out", "");
    host(
        &folder,
        "chmod 444 src/main.c; ln -s src top; cd build; ln -s ../src src; ln -s .. up; ln -s . self
         ln -s ../src/main.c soft.c; ln ../src/main.c hard.c; ln -s ../../../out sub/out
         ln -s gone dangling; ln -s own sub/to-own; mkfifo sub/pipe",
    );
    folder.run(&["-c", "DELTREE /Y BUILD TOP"]).printed();
    assert_eq!(folder.names(""), ["src"]);
    assert_eq!(host(&folder, "stat -c %a src/*; cat src/main.c ../out"), "444\nx");
}

#[test]
fn deleting_goes_on_past_a_link_whose_file_has_just_gone() {
    let folder = Folder::new().file("d/a.o", "").file("d/c.o", "").file("d/keep.c", "");
    host(&folder, "ln -s a.o d/b.o");
    folder.run(&["-c", r"DEL D\*.O"]).printed();
    assert_eq!(host(&folder, "find d -type f"), "d/keep.c\n");
}

#[test]
fn a_walk_neither_circles_nor_changes_what_a_link_leads_to() {
    let folder = Folder::new().file("s/a", "1").file("other/b", "2");
    host(
        &folder,
        "mkdir t; chmod 644 other/b; cd s; ln -s . x; ln -s . y; ln -s ../t z; ln -s ../other o",
    );
    batch(&folder, &[], &[r"XCOPY S T /E", r"ATTRIB +R S\*.* /S", "DIR /S S", "TREE S"]).printed();
    assert_eq!(host(&folder, "find t | sort; stat -c %a other/b"), "t\nt/a\nt/o\nt/o/b\n644\n");
}

#[test]
fn a_link_that_is_named_goes_and_its_directory_stays_whole() {
    let folder = Folder::new().file("src/main.c", "x").file("e/sub/own", "");
    host(&folder, "ln -s src link; ln -s sub e/zl");
    batch(&folder, &[], &["ECHO y| DEL LINK", r"DELTREE /Y E\"]).printed();
    assert_eq!(host(&folder, "find * | sort"), "e\nsrc\nsrc/main.c\n");
}

#[test]
fn a_dot_is_the_current_directory_in_any_script() {
    let folder = Folder::new().file("s/дом/own", "").file("s/___/precious", "");
    host(&folder, r#""$FERRODOS" image new a.img --from s >/dev/null"#);
    for top in ["C:S", "A:"] {
        let (drive, dir) = top.split_at(2);
        let enter = format!(r"CD {dir}\___~1");
        let lines = [drive, &enter, "DIR /B", "DELTREE /Y . >NUL", "DIR /B", r"DIR /B ..\___"];
        let ran = batch(&folder, &["-d", "A=a.img"], &lines);
        assert_eq!(
            String::from_utf8_lossy(&ran.out).to_lowercase(),
            "own\r\nprecious\r\n",
            "{top}"
        );
    }
}
