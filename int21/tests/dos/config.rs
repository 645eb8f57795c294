//! CONFIG.SYS, however it was saved.

use int21::{Config, Letter, Program};

const CLEAN: &str = "FILES=40\r\nLASTDRIVE=M\r\nBREAK=ON\r\nSET TEMP=C:\\T\r\nDEVICE=A.SYS /X\r\n";

fn program(path: &str, tail: &str) -> Program {
    Program { path: path.into(), tail: tail.into() }
}

#[test]
fn each_line_has_its_effect() {
    let config = Config::parse(CLEAN.as_bytes());
    assert_eq!((config.files, config.last_drive, config.checks_break), (40, Letter(12), true));
    assert_eq!(config.variables, [(b"TEMP".into(), b"C:\\T".into())]);
    assert_eq!(config.devices, [(5, program("A.SYS", " /X"))]);
    assert_eq!(config.notes, [""; 0]);
}

#[test]
fn every_way_of_saving_it_reads_the_same() {
    let utf_16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        [mark, CLEAN].concat().encode_utf16().flat_map(bytes).collect()
    };
    let variants: [Vec<u8>; 10] = [
        CLEAN.replace("\r\n", "\n").into(),
        CLEAN.replace("\r\n", "\r").into(),
        ["\u{FEFF}", CLEAN].concat().into(),
        CLEAN.trim_end().into(),
        [CLEAN, "\x1Ajunk"].concat().into(),
        CLEAN.replace("FILES=", "\t files\t= ").replace("BREAK=ON", "Break on  ").into(),
        CLEAN.replace("DEVICE=", "DeviceHigh /L:1,9000 =").into(),
        utf_16("\u{FEFF}", u16::to_le_bytes),
        utf_16("\u{FEFF}", u16::to_be_bytes),
        utf_16("", u16::to_le_bytes),
    ];
    for variant in variants {
        assert_eq!(
            Config::parse(&variant),
            Config::parse(CLEAN.as_bytes()),
            "{}",
            variant.escape_ascii()
        );
    }
}

#[test]
fn a_bad_line_is_named_and_the_rest_still_count() {
    let long = format!("INSTALL=X {}", "a".repeat(130));
    let text = [
        "REM a",
        "",
        "FILES=9999",
        "WHAT=1",
        "DEVICE=C:\\DOS\\himem.sys",
        "DEVICE=EMM386.EXE",
        "COUNTRY=049,850",
        &long,
    ];
    let config = Config::parse(text.join("\n").as_bytes());
    let notes = [
        "CONFIG.SYS line 3: FILES needs a number from 8 to 255",
        "CONFIG.SYS line 4: WHAT is not a command",
        "CONFIG.SYS line 5: DEVICE is skipped: HIMEM is built in",
        "CONFIG.SYS line 6: DEVICE is skipped: EMM386 cannot work, since Ferrodos runs in true real mode",
        "CONFIG.SYS line 8: INSTALL has more than 126 characters of arguments",
    ];
    assert_eq!(config.notes, notes);
    assert_eq!((config.country, config.code_page.number()), (49, 850));
}

#[test]
fn a_menu_takes_its_default_block() {
    let text = "[menu]\nmenuitem=a\nmenuitem=b,Games\nmenudefault=b,5\n[a]\nfiles=20\n[b]\ninclude=c\n[c]\nfiles=30\ninclude=c\n[common]\nbuffers=9";
    let config = Config::parse(text.as_bytes());
    assert_eq!((config.files, config.buffers), (30, 9));
    assert_eq!(config.variables, [(b"CONFIG".into(), b"b".into())]);
}
