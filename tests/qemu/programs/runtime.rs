use super::{system, text};
use crate::harness::{Disk, Ending, PcSetup};

/// Takes the largest XMS block until none is left, and keeps them.
const HOG: &str = "
    org 100h
    mov ax, 4310h
    int 2Fh
    push es
    push bx
    mov bp, sp
again:
    mov ah, 08h
    call far [bp]
    xchg ax, dx
    test dx, dx
    jz done
    mov ah, 09h
    call far [bp]
    test ax, ax
    jnz again
done:
    int 20h";

/// The numbers in the row of MEM's output that starts with `label`.
fn row(disk: &Disk, file: &str, label: &str) -> Vec<u32> {
    let report = disk.text(file).replace(',', "");
    let line = report.lines().find_map(|line| line.trim_start().strip_prefix(label));
    let fields = line.unwrap_or_else(|| panic!("{report}")).split(|it: char| !it.is_ascii_digit());
    fields.filter_map(|field| field.parse().ok()).collect()
}

/// Numbered lines, far from in order.
fn shuffled(count: usize) -> String {
    (0..count).map(|line| format!("{:038}\r\n", line * 7919 % count)).collect()
}

fn sorted(count: usize) -> String {
    (0..count).map(|line| format!("{line:038}\r\n")).collect()
}

#[test]
fn mem_agrees_with_what_a_program_gets() {
    let c = system();
    let size = "org 100h\n mov ax, [2]\n mov bx, cs\n sub ax, bx\n out 0E9h, al\n mov al, ah\n out 0E9h, al\n ret";
    c.asm("ROM.COM", size);
    let pc = PcSetup::boot(&c).run(&["MEM /C > ALL", "MEM /M COMMAND > SHELL", "ROM"]);
    let bytes: Vec<_> = pc.debug().chars().flat_map(|it| vfs::CodePage::Cp437.encode(it)).collect();
    let given = u32::from(u16::from_le_bytes(bytes.try_into().unwrap())) * 16;
    assert_eq!(row(&c, "ALL", "Largest executable program size"), [given / 1024, given]);
    assert!(row(&c, "ALL", "Total memory")[0].abs_diff(64 * 1024) < 256);
    let shell = text(&c, "SHELL");
    let program = shell.lines().find(|line| line.ends_with("Program")).unwrap();
    assert!(program.contains("(2K)"), "{shell}");
}

#[test]
fn xms_comes_back_after_an_exit_a_ctrl_c_and_an_abort() {
    let c = system();
    c.file("BIG", shuffled(20_000))
        .lines("AUTOEXEC.BAT", &["MEM > BEFORE", "SORT BIG > NUL", "PROMPT 1$G"]);
    let pc = PcSetup::boot(&c).start();
    pc.wait_for_screen("\n1>").type_keys("find \"a\" big con\n").wait_for_screen("con\n");
    pc.type_keys("waiting").wait_for_screen("waiting").press("ctrl-c").wait_for_screen("^C");
    pc.type_keys("sort a:x\n").wait_for_screen("Abort").type_keys("a");
    pc.type_keys("mem>after\nshutdown\n").finish();
    assert_eq!(row(&c, "AFTER", "Extended (XMS)"), row(&c, "BEFORE", "Extended (XMS)"));
}

#[test]
fn the_heap_grows_and_running_out_is_an_ordinary_error() {
    let c = system();
    c.file("BIG", shuffled(75_000));
    PcSetup::boot(&c).run(&["SORT BIG > SORTED"]);
    assert!(c.text("SORTED") == sorted(75_000));
    let pc = PcSetup::boot(&c).args(&["-m", "4"]).run(&["SORT < BIG", "EDIT BIG"]);
    assert!(pc.screen().contains("SORT: Insufficient memory\nInsufficient memory - BIG\n"));
}

#[test]
fn programs_run_without_xms_and_after_a20_was_turned_off() {
    let c = system();
    c.asm("HOG.COM", HOG).asm("A20OFF.COM", "in al, 92h\n and al, 0FCh\n out 92h, al\n ret");
    c.file("WORDS", shuffled(3000));
    let pc = PcSetup::boot(&c).start_with(&["A20OFF", "HOG", "MEM > FULL", "SORT WORDS > SORTED"]);
    assert_eq!(pc.finish(), Ending::Finished);
    assert_eq!(row(&c, "FULL", "Extended (XMS)")[2], 0);
    assert!(c.text("SORTED") == sorted(3000));
}
