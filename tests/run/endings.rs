//! Exit statuses, and the runs that do not end well.

use crate::folder::{ENDLESS, Folder, finish};

#[test]
fn the_exit_status_is_the_programs() {
    for status in [1, 127, 255] {
        let folder = Folder::new().asm("exit.com", &format!("mov ax,4C00h+{status}; int 21h"));
        let ran = folder.run(&["exit.com"]);
        assert_eq!((ran.status, ran.out.len(), ran.error.len()), (Some(status), 0, 0));
    }
}

#[test]
fn a_timeout_ends_even_a_machine_with_interrupts_off() {
    let folder = Folder::new().asm("stuck.com", "cli; hlt");
    folder.run(&["--timeout", "0.5", "stuck.com"]).assert_failure(124, "timed out");
}

#[test]
fn what_is_missing_or_no_program_is_named() {
    let folder = Folder::new().file("notes.txt", "").file("dir.com/file", "");
    let folder = folder.file("huge.com", [0; 70_000]).file("cut.exe", b"MZ\0\0\xFF\x03".repeat(10));
    for name in ["absent.com", "absent", "./absent.com", "Q:\\A.COM", "€.com", "*.com"] {
        folder.run(&[name]).assert_failure(127, name);
    }
    folder.run(&["dir"]).assert_failure(127, "needs -c");
    std::os::unix::fs::symlink("notes.txt", folder.path("link.com")).unwrap();
    for name in ["notes.txt", "link.com", "dir.com", "huge.com", "cut.exe"] {
        let ran = folder.run(&[name]);
        ran.assert_failure(126, "");
        assert!(ran.error.to_lowercase().contains(name), "{ran:?}");
    }
}

#[test]
fn a_mistake_in_the_options_cannot_be_taken_for_the_programs_status() {
    let folder = Folder::new().asm("a.com", ENDLESS);
    for (option, text) in [
        ("--bogus", "--bogus"),
        ("--memory=1", "4 to"),
        ("--drive=D=absent", "absent"),
        ("--accel=bogus", "bogus"),
        ("--qemu=-bogus", "-bogus"),
        ("--screenshot=absent/a.png", "absent/a.png"),
        ("--window", "display"),
    ] {
        folder.run(&[option, "a.com"]).assert_failure(125, text);
    }
}

#[test]
fn a_missing_qemu_gets_the_command_that_installs_it() {
    let folder = Folder::new();
    let ran = finish(folder.ferrodos("run", &["-c", "VER"]).env("PATH", ""), b"");
    ran.assert_failure(125, "install QEMU with: ");
}

#[test]
fn a_fault_ends_the_run_with_a_message_even_below_the_shell() {
    let folder = Folder::new().asm("opcode.com", "nop; ud2").asm("divide.com", "xor cx,cx; div cx");
    folder.run(&["opcode.com"]).assert_failure(132, ":0101");
    folder.run(&["-c", "DIVIDE"]).assert_failure(136, "divide");
}

#[test]
fn a_critical_error_ends_the_run_unless_the_program_handles_it() {
    let create = "mov ah,3Ch; xor cx,cx; mov dx,name; int 21h; mov ah,4Ch; int 21h;\
                  name: db 'A:X',0; fail: mov al,3; iret";
    let handled = format!("mov ax,2524h; mov dx,fail; int 21h; {create}");
    let folder = Folder::new().asm("plain.com", create).asm("handled.com", &handled);
    folder.shell(r#""$FERRODOS" image new a.img --size 1440K >/dev/null 2>&1"#).printed();
    for line in [&["plain.com"][..], &["-c", "PLAIN"], &["-c", "ECHO > A:X"]] {
        let ran = folder.feed(&[&["--drive=A=a.img,ro"], line].concat(), b"RRR");
        ran.assert_failure(135, "drive A");
    }
    let ran = folder.run(&["--drive=A=a.img,ro", "handled.com"]);
    assert_eq!((ran.status, ran.error.as_str()), (Some(5), ""));
}

#[test]
fn waiting_for_a_key_that_cannot_come_ends_the_run() {
    let folder = Folder::new().asm("bios.com", "mov ah,0; int 16h; ret");
    let folder = folder.asm("dos.com", "again: mov ah,8; int 21h; cmp al,'y'; jne again; ret");
    for program in ["bios.com", "dos.com"] {
        folder.run(&[program]).assert_failure(129, "input");
    }
}

#[test]
fn a_reset_is_no_success() {
    let folder = Folder::new().asm("reset.com", "mov al,0FEh; out 64h,al; jmp $");
    folder.run(&["reset.com"]).assert_failure(125, "reset");
    folder.asm("again.com", "int 19h").run(&["again.com"]).assert_failure(125, "reset");
}

#[test]
fn a_kernel_that_stops_ends_the_run_with_its_last_words() {
    // Each INT 29h makes the console call INT 10h, whose hook does INT 29h again.
    let program = "mov ax,2510h; mov dx,hook; int 21h; hook: mov al,' '; int 29h; iret";
    Folder::new().asm("nest.com", program).run(&["nest.com"]).assert_failure(125, "Ferrodos ");
}
