use super::{system, text};
use crate::harness::PcSetup;
use ferrodos::system::EXAMPLES;

#[test]
fn the_examples_assemble_and_do_what_they_say() {
    let c = system();
    for (name, source) in EXAMPLES {
        c.asm(&name.replace(".ASM", ".COM"), str::from_utf8(source).unwrap());
    }
    c.file("D/A.TXT", "a".repeat(10_000)).file("D/FULLNAME.TXT", "");
    let pc = PcSetup::boot(&c).run(&[
        "HELLO",
        "ECHO Ada| GREET > GREETING",
        "SHOW  D\\A.TXT > SHOWN",
        "SHOW MISSING",
        "ECHO %ERRORLEVEL%",
        "CD D",
        "LIST",
    ]);
    let screen = "Hello from Ferrodos!\nCannot show that file. Try: SHOW SHOW.ASM\n2\n\
        A.TXT\nFULLNAME.TXT\nLIST.TXT\n";
    assert!(pc.screen().contains(screen));
    assert!(text(&c, "GREETING").ends_with("Hello, Ada!\n"));
    assert_eq!(c.text("SHOWN"), c.text("D/A.TXT"));
    assert_eq!(text(&c, "D/LIST.TXT"), "A.TXT\nFULLNAME.TXT\nLIST.TXT\n");
}

/// The C program of the manual's page on writing programs.
#[test]
fn the_manuals_c_program_counts_lines() {
    let manual = include_str!("../../../docs/writing-programs.md");
    let source = manual.split("```c\n").nth(1).and_then(|rest| rest.split("```").next());
    let c = system();
    c.c("LINES.COM", source.unwrap()).file("THREE", "a\r\nb\r\nc\r\n");
    assert!(PcSetup::boot(&c).run(&["LINES THREE"]).screen().contains("3 lines\n"));
}
