//! A folder that several runs share, and runs that are stopped while they write.

use crate::folder::{Folder, expect};
use std::io::Write;

const QUIT: &str = "quit: mov ah,4Ch; int 21h";
const READY: &str = "push bx; mov ah,9; mov dx,text; int 21h; pop bx";

/// Opens DB in this mode, and exits with the error if it cannot.
fn open(mode: u8) -> String {
    format!("mov ax,3D00h+{mode}; mov dx,name; int 21h; jc quit; mov bx,ax")
}

/// Locks or unlocks the first four bytes.
fn lock(action: u8) -> String {
    format!("mov ax,5C00h+{action}; xor cx,cx; xor dx,dx; xor si,si; mov di,4; int 21h")
}

fn program(steps: &[&str]) -> String {
    format!(
        "{}; mov al,0; {QUIT}; name: db 'DB',0; text: db 'ready$'; count: dd 0",
        steps.join("; ")
    )
}

#[test]
fn modes_and_locks_hold_between_runs_only_where_that_is_asked_for() {
    let read = "mov ah,3Fh; mov cx,4; mov dx,count; int 21h; jc quit";
    let folder = Folder::new().file("db", "data");
    let folder =
        folder.asm("hold.com", &program(&[&open(0x22), &lock(0), READY, "mov ah,8; int 21h"]));
    let folder = folder.asm("write.com", &program(&[&open(0x42)]));
    let folder = folder.asm("look.com", &program(&[&open(0x40)]));
    let folder = folder.asm("lock.com", &program(&[&open(0x40), &lock(0), "jc quit"]));
    let folder = folder.asm("read.com", &program(&[&open(0x40), read]));
    let statuses = |drive| {
        ["write.com", "look.com", "lock.com", "read.com"]
            .map(|name| folder.run(&[drive, name]).status.unwrap())
    };
    let mut holder = folder.start(&["-dC=.,share", "hold.com"]);
    assert_eq!(statuses("-dC=.,share"), [5, 0, 0x21, 5]);
    assert_eq!(statuses("-dC=."), [0; 4]);
    for line in ["DEL DB", "REN DB X", "ECHO > DB", "COPY HOLD.COM DB"] {
        assert_ne!(folder.run(&["-dC=.,share", "-c", line]).error, "", "{line}");
    }
    assert_eq!(folder.text("db"), "data");
    holder.stdin.as_mut().unwrap().write_all(b" ").unwrap();
    assert!(holder.wait().unwrap().success());
    assert_eq!(statuses("-dC=.,share"), [0; 4]);
}

#[test]
fn two_runs_that_count_under_a_lock_lose_no_count() {
    let transfer = |function| {
        format!(
            "mov ax,4200h; xor cx,cx; xor dx,dx; int 21h; mov ah,{function}; mov cx,4; mov dx,count; int 21h; jc quit"
        )
    };
    let (take, read, write) =
        (format!("again: {}; jc again", lock(0)), transfer("3Fh"), transfer("40h"));
    let steps = [
        &open(0x42),
        READY,
        "mov ah,8; int 21h; mov bp,1000",
        &take,
        &read,
        "inc dword [count]",
        &write,
        &lock(1),
        "dec bp; jnz again",
    ];
    let folder = Folder::new().file("db", [0; 4]).asm("count.com", &program(&steps));
    let mut runs = [(); 2].map(|()| folder.start(&["-dC=.,share", "count.com"]));
    runs.iter_mut().for_each(|run| run.stdin.as_mut().unwrap().write_all(b" ").unwrap());
    runs.iter_mut().for_each(|run| assert!(run.wait().unwrap().success()));
    assert_eq!(std::fs::read(folder.path("db")).unwrap(), 2000_u32.to_le_bytes());
}

#[test]
fn what_was_written_is_on_the_host_after_a_signal_or_a_timeout() {
    // The second file's last bytes are in the resident half, and the program serves no interrupt.
    let write = "mov ah,40h; mov cx,5; mov dx,text; int 21h";
    let make = "mov ah,3Ch; xor cx,cx; mov dx,name; int 21h; mov bx,ax; inc byte [name]";
    let steps = [
        READY,
        make,
        write,
        write,
        make,
        write,
        write,
        write,
        "mov ax,0E21h; int 10h; mov cx,9; w: hlt; loop w; cli; jmp $",
    ];
    let folder = Folder::new().asm("log.com", &program(&steps));
    let logs = || ["db", "eb"].map(|name| folder.text(name));
    for signal in ["TERM", "HUP", "USR1"] {
        let mut run = folder.start(&["log.com"]);
        expect(run.stdout.as_mut().unwrap(), "!");
        folder.shell(&format!("kill -{signal} {}", run.id())).printed();
        assert!(!run.wait().unwrap().success());
        assert_eq!(logs(), ["ready".repeat(2), "ready".repeat(3)], "{signal}");
        folder.shell("rm db eb").printed();
    }
    folder.run(&["--timeout", "5", "log.com"]).assert_failure(124, "timed out");
    assert_eq!(logs(), ["ready".repeat(2), "ready".repeat(3)]);
}

#[test]
fn noise_on_the_bell_harms_nothing() {
    let noise = "mov dx,509h; mov cx,2000; next: imul ax,ax,25173; add ax,13849; xchg al,ah; out dx,al; loop next; ret";
    let folder = Folder::new().asm("noise.com", noise).file("t.bat", "@NOISE\n@TYPE T.BAT");
    assert_eq!(folder.run(&["-q", "-m", "-q", "20", "t.bat"]).printed(), "@NOISE\n@TYPE T.BAT");
}
