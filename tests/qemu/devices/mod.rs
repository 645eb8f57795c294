//! The devices that need somebody at the other end: a terminal, a keyboard and a mouse; and XMS.

mod xms;

use crate::harness::{Disk, Ending, Machine, PcSetup};

fn wait_for_debug(pc: &Machine, text: &str) {
    pc.wait_until(text, || pc.debug().ends_with(text));
}

/// The harness reads the serial port in code page 437.
fn as_utf_8(text: &str) -> String {
    vfs::CodePage::Cp437.decode_all(text.as_bytes())
}

fn system() -> Disk {
    Disk::floppy(1440).bootable()
}

#[test]
fn a_serial_terminal_is_a_screen_and_a_keyboard() {
    let disk = system();
    disk.lines("CONFIG.SYS", &["CONSOLE=SERIAL"]).asm("KEYS.COM", include_str!("keys.asm"));
    let pc = PcSetup::boot(&disk).start_with(&["KEYS"]);
    pc.wait_for_serial(&as_utf_8("\x1B[2J\x1B[H╔ready"));
    pc.wait_for_screen("╔ready");
    pc.send_serial("é\x1B[A\x7F\x1B");
    wait_for_debug(&pc, "0082 4800 0E08 011B ");
    let paste = "many more keys than the BIOS has room for ".repeat(100);
    pc.send_serial(format!("\r\n{paste}ü\r"));
    assert_eq!(pc.finish(), Ending::Finished);
    assert!(pc.debug().ends_with(&format!("1C0D {paste}ü\r")));
}

#[test]
fn ctrl_break_ends_a_program_that_reads_the_keyboard() {
    let disk = system();
    let source = "org 100h\nmov ax,2523h\nmov dx,quit\nint 21h\nmov al,'>'\nout 0E9h,al\n\
        again: mov ah,8\nint 21h\njmp again\nquit: mov al,'!'\nout 0E9h,al\nmov ax,4C00h\nint 21h";
    disk.asm("READ.COM", source);
    let pc = PcSetup::boot(&disk).start_with(&["READ"]);
    wait_for_debug(&pc, ">");
    // Ctrl, and the scan code that Pause has while Ctrl is down.
    pc.press("ctrl-0xc6");
    wait_for_debug(&pc, ">!");
}

#[test]
fn the_mouse_moves_its_cursor_and_calls_the_program() {
    const CURSOR: u32 = 0xB_8000 + 2 * (13 * 80 + 42);
    let disk = system();
    disk.asm("MOUSE.COM", include_str!("mouse.asm"));
    let pc = PcSetup::boot(&disk).start_with(&["MOUSE"]);
    wait_for_debug(&pc, "FFFF ");
    pc.monitor("mouse_move 16 16");
    wait_for_debug(&pc, "0001 0000 0150 0068 ");
    assert_eq!(pc.memory(CURSOR, 2), b" \x70");
    pc.monitor("mouse_button 2");
    wait_for_debug(&pc, "0008 0002 0150 0068 0010 0010 ");

    // The program goes on to 640 by 480, and reports colours under the cursor and after it.
    wait_for_debug(pc.press("ret"), "000F 0000 0004 0004 0142 ");
    assert_eq!(pc.finish(), Ending::Finished);
}

#[test]
fn the_processor_rests_under_every_kind_of_waiting_loop() {
    let polls = [
        "mov ah,0Bh\nint 21h",
        "mov ah,2Ch\nint 21h",
        "mov ah,11h\nint 16h",
        "mov ah,0\nint 1Ah",
        "mov ah,0\nint 16h\njmp done",
    ];
    let disk = system();
    let loops = polls.iter().enumerate().map(|(index, poll)| {
        format!(
            "mov al,'{index}'\nout 0E9h,al\nloop{index}: {poll}\n\
             mov al,[fs:41Ah]\ncmp al,[fs:41Ch]\nje loop{index}\nmov ah,0\nint 16h\n"
        )
    });
    disk.asm(
        "WAIT.COM",
        &format!("org 100h\npush 0\npop fs\n{}done: ret", loops.collect::<String>()),
    );
    let pc = PcSetup::boot(&disk).start_with(&["WAIT"]);
    for (index, poll) in polls.iter().enumerate() {
        wait_for_debug(&pc, &index.to_string());
        pc.wait_until(poll, || pc.monitor("info registers").unwrap().contains("HLT=1"));
        pc.press("spc");
    }
    assert_eq!(pc.finish(), Ending::Finished);
}

#[test]
fn ports_carry_bytes_and_absent_ones_fail() {
    let (disk, printed) = (system(), tempfile::NamedTempFile::new().unwrap());
    disk.asm("PORTS.COM", include_str!("ports.asm"));
    let printer = format!("file:{}", printed.path().display());
    let pc = PcSetup::boot(&disk).args(&["-parallel", &printer]).start_with(&["PORTS"]);
    pc.wait_for_serial("?");
    pc.send_serial("x");
    assert_eq!(pc.finish(), Ending::Finished);
    assert_eq!(std::fs::read(printed.path()).unwrap(), b"x");
    assert_eq!(pc.debug(), "0002 0002 ", "each absent port is not ready");
}

#[test]
fn the_machine_turns_off_and_restarts() {
    let disk = Disk::hard(vfs::FatType::Fat12).bootable();
    for (chipset, how, ending) in
        [("pc", 0, Ending::PoweredOff), ("q35", 0, Ending::PoweredOff), ("pc", 1, Ending::Reset)]
    {
        disk.asm("DOWN.COM", &format!("mov ax,73F2h\nmov bl,{how}\nint 21h\nret"));
        assert_eq!(
            PcSetup::boot(&disk).args(&["-M", chipset]).start_with(&["DOWN"]).finish(),
            ending
        );
    }
}
