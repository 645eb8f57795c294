//! What a program gets from the shell, and can ask of it.

use crate::harness::{Disk, Ending, PcSetup};

/// Writes its first free handle, its AX at the start, and the names in its two FCBs.
const INHERITED: &str = "org 100h
    mov [report + 1], ax
    mov ah, 45h
    xor bx, bx
    int 21h
    mov [report], al
    mov si, 5Ch
    mov di, report + 3
    mov cx, 12
    rep movsb
    mov si, 6Ch
    mov cx, 12
    rep movsb
    mov ah, 40h
    inc bx
    mov cx, 27
    mov dx, report
    int 21h
    ret
report:";

/// Follows the parents to the shell, and changes the first letter of its environment.
const PATCH: &str = "org 100h
up: mov ax, es
    mov es, [es:16h]
    cmp ax, [es:16h]
    jne up
    mov es, [es:2Ch]
    mov byte [es:0], 'X'
    ret";

/// Hands its tail to INT 2Eh, and exits with one more than it gets back.
const BACK_DOOR: &str = "org 100h
    mov sp, 800h
    mov ah, 4Ah
    mov bx, 80h
    int 21h
    mov si, 80h
    int 2Eh
    inc ax
    mov ah, 4Ch
    int 21h";

const STAY: &str = "org 100h\n mov ax, 3100h\n mov dx, 10h\n int 21h";
const SEVEN: &str = "org 100h\n mov ax, 4C07h\n int 21h";

/// Writes how many paragraphs it has.
const ROOM: &str = "org 100h
    mov ax, cs
    sub [2], ax
    mov ah, 40h
    mov bx, 1
    mov cx, 2
    mov dx, 2
    int 21h
    ret";

#[test]
fn a_program_gets_handles_fcbs_and_memory_as_from_ms_dos() {
    let a = Disk::system();
    a.asm("SHOW.COM", INHERITED).asm("ROOM.COM", ROOM).asm("SEVEN.COM", SEVEN);
    PcSetup::boot(&a).run(&[
        "ROOM>BEFORE",
        r"ECHO|SHOW a:\dir\x.y,q:b*.c >SHOWN",
        "COMMAND /C COMMAND /E:4000 /C SEVEN",
        "IF ERRORLEVEL 7 IF NOT ERRORLEVEL 8 ROOM>AFTER",
    ]);
    assert_eq!(a.read("SHOWN").unwrap(), b"\x05\x00\xFF\x01           \x11B???????C  ");
    let paragraphs = |file| u16::from_le_bytes(a.read(file).unwrap().try_into().unwrap());
    assert!(paragraphs("BEFORE") >= 628 * 64, "{} paragraphs", paragraphs("BEFORE"));
    assert_eq!(paragraphs("AFTER"), paragraphs("BEFORE"));
}

#[test]
fn programs_reach_the_master_environment_even_after_it_has_moved() {
    let a = Disk::system();
    a.asm("PATCH.COM", PATCH).asm("DOOR.COM", BACK_DOOR).asm("STAY.COM", STAY);
    a.asm("SEVEN.COM", SEVEN).lines("SUB.BAT", &["@SET INNER=%1", "@SEVEN"]);
    let long = "x".repeat(5000);
    PcSetup::boot(&a).run(&[
        "STAY",
        &format!("SET LONG={long}"),
        "COMMAND /C DOOR SUB set",
        "IF ERRORLEVEL 8 IF NOT ERRORLEVEL 9 SET CODE=8",
        "PATCH",
        "ECHO %XOMSPEC% %INNER% %CODE% %LONG%>OUT",
    ]);
    assert_eq!(a.text("OUT"), format!("A:\\COMMAND.COM set 8 {long}\r\n"));
}

#[test]
fn ctrl_c_stops_a_program_a_command_and_an_endless_batch_file() {
    let a = Disk::system();
    a.asm("WAIT.COM", "org 100h\n again: mov ah, 8\n int 21h\n jmp again");
    a.file("KEEP", "old").lines("LOOP.BAT", &["@ECHO OFF", "ECHO looping", ":a", "GOTO a"]);
    let lines = ["ECHO waiting", "WAIT", "CLS", "COPY CON KEEP", "CLS", "COMMAND /C LOOP"];
    let pc = PcSetup::boot(&a).start_with(&lines);
    let stop = |sign: &str, answer: &str| {
        pc.wait_for_screen(sign).press("ctrl-c");
        pc.wait_for_screen("Terminate batch job (Y/N)?").type_keys(answer);
    };
    stop("waiting", "nhalf");
    stop("half", "n");
    stop("looping", "y");
    assert_eq!(pc.finish(), Ending::Finished);
    assert_eq!(a.text("KEEP"), "old");
    assert!(!a.tree().iter().any(|name| name.ends_with(".TMP")));
    a.assert_clean();
}
