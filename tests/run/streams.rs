//! Standard input, output and error in pipes.

use crate::folder::{Folder, expect};
use std::io::{Read, Write};

#[test]
fn megabytes_of_any_bytes_pass_unchanged_and_apart_from_errors() {
    let input: Vec<_> =
        (0..3_000_000_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let ran = Folder::new().with("copy1.com").feed(&["copy1.com"], &input);
    assert_eq!((ran.status, ran.error.as_str()), (Some(0), "end"));
    assert!(ran.out == input);
}

#[test]
fn the_character_calls_pass_every_byte_too() {
    let program = "more: mov ah,0Bh; int 21h; or al,al; jz done; mov ah,8; int 21h;\
                   mov dl,al; mov ah,2; int 21h; jmp more; done: ret";
    let input: Vec<u8> = (0..=255).cycle().take(3000).collect();
    let ran = Folder::new().asm("bytes.com", program).feed(&["bytes.com"], &input);
    assert_eq!((ran.status, ran.out), (Some(0), input));
}

#[test]
fn a_program_that_asks_for_lines_takes_the_hosts_line_ends_and_its_own() {
    let program = "mov cx,4; more: mov ah,0Ah; mov dx,line; int 21h; loop more; ret; line: db 9,0";
    let ran = Folder::new().asm("ask.com", program).feed(&["ask.com"], b"a\n\nb\r\nc\nd\n");
    assert_eq!(ran.printed(), "a\r\rb\rc\r");
}

#[test]
fn a_filter_works_in_the_middle_of_a_pipeline() {
    let line = r#"printf 'b\na\n' | "$FERRODOS" run -t 120 upper.com | tr -d '\r' | sort"#;
    assert_eq!(Folder::new().with("upper.com").shell(line).printed(), "A\nB\n");
}

#[test]
fn answers_come_while_the_input_is_still_open() {
    let folder = Folder::new().with("copy1.com");
    let mut child = folder.ferrodos("run", &["copy1.com"]).spawn().unwrap();
    for question in ["one\n", "two\n"] {
        child.stdin.as_mut().unwrap().write_all(question.as_bytes()).unwrap();
        assert_eq!(expect(child.stdout.as_mut().unwrap(), question), question);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_slow_writer_is_not_taken_for_one_that_has_finished() {
    let once = "mov ah,3Fh; xor bx,bx; mov cx,100; mov dx,200h; int 21h; mov ah,4Ch; int 21h";
    let folder = Folder::new().asm("once.com", once);
    for (start, seconds) in [("abc", 5), (r"a\0\n", 5), (r"ab\n", 1)] {
        let writer = format!("printf '{start}'; sleep {seconds}; printf de");
        let line = format!(r#"{{ {writer}; }} | "$FERRODOS" run -t 120 once.com"#);
        assert_eq!(folder.shell(&line).status, Some(5), "{start}");
    }
}

#[test]
fn a_look_for_a_key_does_not_hang_on_an_input_that_stays_silent() {
    let folder = Folder::new().asm("look.com", "mov ah,0Bh; int 21h; mov ah,4Ch; int 21h");
    let mut child = folder.ferrodos("run", &["look.com"]).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_burst_of_output_arrives_although_the_program_calls_dos_no_more() {
    let program = "mov cx,5000; mov ah,2; mov dl,'.'; more: int 21h; loop more;\
                   mov ah,9; mov dx,text; int 21h; jmp $; text: db 'ready$'";
    let folder = Folder::new().asm("burst.com", program);
    let mut child = folder.ferrodos("run", &["burst.com"]).spawn().unwrap();
    assert_eq!(expect(child.stdout.as_mut().unwrap(), "ready").len(), 5005);
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_slow_reader_misses_nothing() {
    let program =
        "mov si,40; mov bx,1; mov cx,50000; more: mov ah,40h; int 21h; dec si; jnz more; ret";
    let folder = Folder::new().asm("flood.com", program);
    let mut child = folder.ferrodos("run", &["flood.com"]).spawn().unwrap();
    let (mut stdout, mut output) = (child.stdout.take().unwrap(), vec![0]);
    stdout.read_exact(&mut output).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(500));
    stdout.read_to_end(&mut output).unwrap();
    assert_eq!((output.len(), child.wait().unwrap().code()), (2_000_000, Some(0)));
}

#[test]
fn input_that_the_program_does_not_ask_for_is_left_to_the_next_command() {
    let folder = Folder::new().asm("hi.com", "mov ah,2; mov dl,'!'; int 21h; ret");
    let ran = folder.shell(r#"echo kept | { "$FERRODOS" run -t 120 hi.com; cat; }"#);
    assert_eq!(ran.printed(), "!kept\n");
}

#[test]
fn text_that_goes_to_the_console_or_the_bios_is_captured_once() {
    let program = "mov ax,0E00h+'a'; int 10h; mov al,'b'; int 29h;\
                   mov ax,3D01h; mov dx,con; int 21h; xchg bx,ax; mov ah,40h; mov cx,1; int 21h;\
                   mov ax,1301h; mov bx,7; mov cx,2; xor dx,dx; mov bp,text; int 10h;\
                   mov ax,13h; int 10h; mov al,7; int 29h; mov ah,2; mov dl,'f'; int 21h; ret;\
                   con: db 'con',0; text: db 'de'";
    let folder = Folder::new().asm("ways.com", program);
    assert_eq!(folder.run(&["ways.com"]).printed(), "abcde\x07f");
    assert_eq!(folder.run(&["--screenshot=screen.png", "ways.com"]).printed(), "abcde\x07f");
}

#[test]
fn a_program_that_reads_the_keyboard_gets_standard_input() {
    let program = "poll: mov ah,1; int 16h; jz poll; mov ah,0; int 16h; push ax;\
                   mov ah,10h; int 16h; pop bx; add al,bl; mov ah,4Ch; int 21h";
    let ran = Folder::new().asm("keys.com", program).feed(&["keys.com"], b"A\n");
    assert_eq!(ran.status, Some(i32::from(b'A' + b'\r')));
}

#[test]
fn redirected_output_reads_as_a_file_at_its_end() {
    // Prints AL after each call, first on handle 1 and then with handle 0 a copy of it.
    let program = "mov bx,1; call ask; mov ah,46h; xor cx,cx; int 21h; xor bx,bx; call ask;\
                   mov ah,0Bh; call show; mov ah,6; mov dl,0FFh; call show; mov ah,8; jmp show;\
                   ask: mov ax,4406h; call show; mov ax,4407h; call show;\
                   mov ah,3Fh; mov cx,9; mov dx,400h;\
                   show: int 21h; mov dl,al; mov ah,2; int 21h; ret";
    let folder = Folder::new().asm("ask.com", program);
    let expected = b"\0\xFF\0\0\xFF\0\0\0\x1A";
    let mut child = folder.ferrodos("run", &["--timeout", "60", "ask.com"]).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait_with_output().unwrap().stdout, expected);
    folder.shell(r#"echo data | "$FERRODOS" run -t 60 ask.com > out"#).printed();
    assert_eq!(std::fs::read(folder.path("out")).unwrap(), expected);
}

#[test]
fn redirected_errors_still_lead_to_the_keyboard() {
    let look = "mov bx,2; mov ax,4406h; int 21h; mov ah,4Ch; int 21h";
    let read = "mov bx,2; mov ah,3Fh; mov cx,1; mov dx,400h; int 21h; mov ah,4Ch; int 21h";
    let folder = Folder::new().asm("look.com", look).asm("read.com", read);
    let mut child = folder.ferrodos("run", &["--timeout", "60", "look.com"]).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(folder.feed(&["read.com"], b"y").status, Some(1));
    assert_eq!(folder.run(&["read.com"]).status, Some(0));
}
