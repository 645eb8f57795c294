//! Whether this PC is enough for Ferrodos.

use core::arch::asm;

/// A 386 cannot change the alignment-check flag. An interrupt in between would clear it.
pub fn is_486() -> bool {
    const ALIGNMENT_CHECK: u32 = 1 << 18;
    let changed: u32;
    // SAFETY: the flags are put back.
    unsafe {
        asm!(
            "pushfd", "cli", "pushfd", "xor dword ptr [esp], {flag}", "popfd",
            "pushfd", "pop {changed}", "xor {changed}, [esp]", "popfd",
            flag = const ALIGNMENT_CHECK, changed = out(reg) changed,
        );
    }
    changed & ALIGNMENT_CHECK != 0
}

pub fn has_4_mib() -> bool {
    /// The 3 MiB above the first, less what a BIOS may keep for itself.
    const EXTENDED_KIB: u16 = 3 * 1024 - 256;
    let enough = |answer: Option<[u16; 2]>, registers: usize| {
        answer.is_some_and(|kib| kib[..registers].iter().any(|&kib| kib >= EXTENDED_KIB))
    };
    // The newer call answers in AX or in CX, as the BIOS likes; the older one in AX.
    enough(system_service(0xE801), 2) || enough(system_service(0x8800), 1)
}

pub fn conventional_bytes() -> usize {
    let kib: u16;
    // SAFETY: a question, which changes nothing.
    unsafe { asm!("int 0x12", out("ax") kib) };
    usize::from(kib) * 1024
}

/// Calls a function of INT 15h that takes no pointer. Returns AX and CX if it worked.
pub fn system_service(function: u16) -> Option<[u16; 2]> {
    let (ax, cx, failed): (u16, u16, u16);
    // SAFETY: it touches none of our memory.
    unsafe {
        asm!(
            "int 0x15", "sbb bx, bx",
            inout("ax") function => ax, inout("cx") 0u16 => cx, out("bx") failed, out("dx") _,
        );
    }
    (failed == 0).then_some([ax, cx])
}
