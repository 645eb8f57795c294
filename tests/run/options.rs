//! The remaining options, and the command's own documentation.

use crate::folder::{ENDLESS, Folder, expect};
use std::io::{BufReader, Write};
use std::net::TcpStream;

#[test]
fn variables_and_config_lines_reach_dos() {
    let options = [
        "--env",
        "lib=a, b",
        "--env",
        "FERRODOS",
        "--sound",
        "--config=SET X=y",
        "--env=TMP=",
        "-c",
        "SET",
    ];
    let printed = Folder::new().run(&options).printed();
    for line in ["LIB=a, b\r\n", "FERRODOS=/", "BLASTER=A220 I5 D1", "X=y\r\n"] {
        assert!(printed.contains(line), "{printed}");
    }
    assert!(printed.contains("TEMP=Z:") && !printed.contains("TMP=Z:"), "{printed}");
}

#[test]
fn the_sound_blaster_answers_where_blaster_says() {
    let program = "mov dx,226h; mov al,1; out dx,al; dec ax; out dx,al; mov dl,2Ah; in al,dx; mov ah,4Ch; int 21h";
    let folder = Folder::new().asm("reset.com", program);
    assert_eq!(folder.run(&["--sound", "reset.com"]).status, Some(0xAA));
}

#[test]
fn a_desktop_gets_a_window_and_a_sound_system_that_works() {
    // Has a window and ALSA, and fails with the command line that it was to run.
    let qemu = r#"#!/bin/sh
        case "$*" in
        "-display help") printf 'none\nsdl\ncurses\n' ;;
        *"-monitor stdio"*alsa*) read -r quit ;;
        *) echo "$*" >&2; exit 1 ;;
        esac"#;
    let folder = Folder::new().file("source", qemu);
    let ran = folder.shell(
        r#"cp source qemu; chmod +x qemu; FERRODOS_QEMU=./qemu DISPLAY=:9 "$FERRODOS" boot --sound"#,
    );
    ran.assert_failure(125, "-display sdl");
    ran.assert_failure(125, "-audiodev alsa,");
}

#[test]
fn memory_sizes_from_the_least_to_the_most_work() {
    let program = "mov ax,4310h; int 2Fh; push es; push bx; mov bp,sp; mov ah,88h; call far [bp];\
                   bsr eax,edx; mov ah,4Ch; int 21h";
    let folder = Folder::new().asm("log2.com", program);
    assert_eq!(folder.run(&["--memory=16", "log2.com"]).status, Some(13));
    assert_eq!(folder.run(&["--memory=3G", "log2.com"]).status, Some(21));
    assert_eq!(folder.run(&["--memory=4", "-c", "DIR /B | SORT"]).printed(), "log2.com\r\n");
}

#[test]
fn the_trace_shows_calls_and_results_apart_from_the_output() {
    let program = "mov ax,3D00h; mov dx,name; int 21h; mov ah,2; mov dl,'!'; int 21h; ret; name: db 'NOPE.TXT',0";
    let folder = Folder::new().asm("open.com", program);
    let ran = folder.run(&["--trace", "open.com"]);
    assert!(ran.out == b"!" && ran.error.lines().any(|line| line.contains("NOPE.TXT")), "{ran:?}");
    assert_eq!(folder.run(&["--trace=calls", "open.com"]).printed(), "!");
    assert_eq!(folder.text("calls"), ran.error);
}

#[test]
fn a_screenshot_shows_the_screen_at_the_end() {
    let program = "mov ax,13h; int 10h; mov ax,0C04h; xor cx,cx; xor dx,dx; int 10h; ret";
    let folder = Folder::new().asm("dot.com", program).asm("endless.com", ENDLESS);
    let pixels = || {
        let file = BufReader::new(std::fs::File::open(folder.path("a, \"b\".png")).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels
    };
    folder.run(&["--screenshot", "a, \"b\".png", "dot.com"]).printed();
    assert!(matches!(pixels()[..], [0xA0..=0xB0, 0, 0, .., 0, 0, 0]));

    let mut child = folder.start(&["--screenshot", "a, \"b\".png", "endless.com"]);
    folder.shell(&format!("kill {}", child.id())).printed();
    child.wait().unwrap();
    assert!(pixels().iter().filter(|&&level| level > 0).count() > 300);
}

#[test]
fn gdb_is_awaited_on_loopback_before_the_program_starts() {
    let folder = Folder::new().asm("exit.com", "mov ax,4C09h; int 21h");
    let mut child = folder.ferrodos("run", &["--gdb=0", "exit.com"]).spawn().unwrap();
    let invitation = expect(child.stderr.as_mut().unwrap(), "\n");
    let [_, remote, _, breakpoint, _] = invitation.split('\'').collect::<Vec<_>>()[..] else {
        panic!("{invitation}");
    };
    let port = remote.strip_prefix("target remote 127.0.0.1:").unwrap().parse().unwrap();
    let mut gdb = TcpStream::connect(("127.0.0.1", port)).unwrap();
    let mut ask = |packet: &str, answer: &str| {
        let sum = packet.bytes().fold(0, u8::wrapping_add);
        write!(gdb, "+${packet}#{sum:02x}").unwrap();
        expect(&mut gdb, answer);
    };
    ask(&format!("m{},3", breakpoint.strip_prefix("break *0x").unwrap()), "$b8094c#");
    ask("D", "$OK#");
    assert_eq!(child.wait().unwrap().code(), Some(9));
}

#[test]
fn extra_arguments_reach_qemu() {
    let folder = Folder::new();
    folder.run(&["-q", "-serial", "-q", "file:com1", "-c", "ECHO out> AUX"]).printed();
    assert_eq!(folder.text("com1"), "out\r\n");
}

#[test]
fn help_completions_and_the_manual_tell_of_the_options() {
    let folder = Folder::new();
    let says = |line: &str| folder.shell(&format!("\"$FERRODOS\" {line}")).printed();
    for line in ["--help", "run --help", "boot --help"] {
        assert!(says(line).contains("Examples:\n  ferrodos "), "{line}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(says(&format!("completions {shell}")).contains("screenshot"), "{shell}");
    }
    assert!(says("man").contains(".TH ferrodos 1"));
    assert!(says("man pages && cat pages/ferrodos-run.1").contains("screenshot"));
}
