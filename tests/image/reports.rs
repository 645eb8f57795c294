//! `image ls`, `tree`, `info`, `map` and `check`.

use crate::user::{User, pattern};
use serde_json::json;

/// FIRST has clusters 2, 3 and 7; DIR has 4; the file in it 5 and 6.
fn with_files() -> User {
    let user = User::with_floppy();
    user.disk.file("FIRST", pattern(1000)).file("DIR/Long name.txt", pattern(600));
    user.disk.mtools("mdel", &["::FIRST"]);
    user.disk.file("FIRST", pattern(1500));
    user
}

#[test]
fn ls_shows_sizes_attributes_and_both_names() {
    let user = with_files();
    let listing = user.ok("ls", &["dir"]);
    assert!(listing.contains("---A            600  LONGNA~1.TXT  Long name.txt\n"), "{listing}");
    assert!(listing.ends_with("0 directories, 1 file, 600 bytes; 1,454,592 bytes free\n"));
    let entries = user.json("ls", &[]);
    assert_eq!((&entries[0]["size"], &entries[1]["type"]), (&json!(1500), &json!("directory")));
    assert_eq!(user.json("ls", &["dir/*.txt"])[0]["path"], "/DIR/Long name.txt");
}

#[test]
fn tree_draws_every_level() {
    let user = with_files();
    user.disk.file("LAST", "");
    let picture = "/\n├── FIRST\n├── DIR/\n│   └── Long name.txt\n└── LAST\n";
    assert_eq!(user.ok("tree", &[]), format!("{picture}1 directory, 3 files, 2,100 bytes\n"));
    assert_eq!(user.json("tree", &[])[2]["short_name"], "LONGNA~1.TXT");
}

#[test]
fn info_describes_the_volume() {
    let user = with_files();
    user.disk.mtools("mlabel", &["::MY DISK"]);
    let text = user.ok("info", &[]);
    for fact in ["FAT12", "MY DISK", "1234-ABCD", "2,847 of 512 bytes", "18 sectors a track"] {
        assert!(text.contains(fact), "{fact} is not in {text}");
    }
    assert_eq!(user.json("info", &[])["volume"]["free_clusters"], 2841);
}

#[test]
fn map_shows_which_clusters_each_file_holds() {
    let user = with_files();
    let picture = user.ok("map", &[]);
    assert!(
        picture.contains("2  AABCCA....") && picture.contains("A  /FIRST  2-3, 7\n"),
        "{picture}"
    );
    let map = user.json("map", &["first"]);
    assert_eq!(map["files"], json!([{ "path": "/FIRST", "clusters": [[2, 3], [7, 7]] }]));
    assert_eq!((&map["other"], &map["free"]), (&json!([[4, 6]]), &json!([[8, 2848]])));
}

#[test]
fn check_exits_as_fsck_does() {
    let user = with_files();
    let status = |arguments: &[&str]| user.run("check", arguments).status.code();
    assert_eq!((status(&[]), status(&["--repair"])), (Some(0), Some(0)));
    user.disk.patch(19 * 512, &[0xE5]);
    user.refused("check", &[], "");
    assert_eq!(user.json("check", &[])["volumes"][0]["faults"]["lost_clusters"], 3);
    assert_eq!((status(&[]), status(&["--repair"]), status(&[])), (Some(4), Some(1), Some(0)));
    assert_eq!(user.disk.read("FILE0000.CHK").unwrap()[..1500], pattern(1500));
    user.disk.assert_clean();
    user.disk.patch(11, &[0, 0]);
    assert_eq!((status(&[]), status(&["--wrong"])), (Some(8), Some(16)));
}

#[test]
fn check_writes_nothing_where_the_layout_is_in_doubt() {
    let user = with_files();
    user.disk.patch(14, &[2]);
    let before = user.image_bytes();
    for arguments in [&[][..], &["--repair"]] {
        let output = user.run("check", arguments);
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(text.contains("layout is in doubt: the FATs are not where"), "{text}");
        assert_eq!(output.status.code(), Some(4));
    }
    let volume = &user.json("check", &["--repair"])["volumes"][0];
    assert_eq!([&volume["clean"], &volume["repaired"]], [false; 2]);
    assert!(user.image_bytes() == before);
}
