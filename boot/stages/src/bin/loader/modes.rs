//! The loader's two visits to protected mode: to reach all memory, and to start the kernel.

use boot_stages::DriveNumber;
use core::arch::asm;

/// Tells the kernel which loader has started it.
const DISK_LOADER: u32 = u32::from_le_bytes(*b"FER1");
const CODE: u16 = 8;
const DATA: u16 = 16;
const WIDE_DATA: u16 = 24;

/// Flat 32-bit code and data, then 4 GiB of data with a 16-bit stack. All are marked as accessed.
static DESCRIPTORS: [u64; 4] =
    [0, 0x00CF_9B00_0000_FFFF, 0x00CF_9300_0000_FFFF, 0x008F_9300_0000_FFFF];

#[repr(C, packed)]
struct TablePointer {
    limit: u16,
    base: &'static [u64; 4],
}

static TABLE: TablePointer =
    TablePointer { limit: size_of_val(&DESCRIPTORS) as u16 - 1, base: &DESCRIPTORS };

/// A pointer past the first 64 KiB. The compiler must not know its value: in 16-bit code, LLVM cuts
/// a constant address down to 16 bits.
pub fn far(address: usize) -> *mut u8 {
    core::hint::black_box(address) as *mut u8
}

/// Runs `work` in real mode with 4 GiB segments, so that every pointer can be followed.
/// Interrupts are off meanwhile, since a BIOS's handler may put the 64 KiB limits back.
pub fn with_all_memory<T>(work: impl FnOnce() -> T) -> T {
    widen_segments();
    let result = work();
    // SAFETY: the loader runs with interrupts on.
    unsafe { asm!("sti") };
    result
}

/// A segment register keeps its limit when real mode loads it again. SS needs one as well, because
/// the compiler keeps pointers in EBP.
fn widen_segments() {
    // SAFETY: it returns to real mode with every segment register as it was.
    unsafe {
        asm!(
            "cli", "lgdtl {table}",
            "movl %cr0, %eax", "incw %ax", "movl %eax, %cr0", "jmp 2f", "2:",
            "movw %dx, %ds", "movw %dx, %es", "movw %dx, %ss",
            "decw %ax", "movl %eax, %cr0", "jmp 3f", "3:",
            "xorw %ax, %ax", "movw %ax, %ds", "movw %ax, %es", "movw %ax, %ss",
            table = sym TABLE, in("dx") WIDE_DATA, out("eax") _, options(att_syntax),
        );
    }
}

/// Enters the kernel as `kernel/arch/src/boot.rs` expects.
pub fn start_kernel(entry: u32, drive: DriveNumber, first_sector: u32) -> ! {
    // SAFETY: the kernel is in place, and never returns.
    unsafe {
        asm!(
            "cli", "lgdtl {table}",
            "movl %cr0, %eax", "incw %ax", "movl %eax, %cr0",
            "ljmpw ${code}, $2f",
            ".code32", "2:",
            "movl ${data}, %eax", "movl %eax, %ds", "movl %eax, %es", "movl %eax, %ss",
            "movl ${magic}, %eax", "jmp *%ebx",
            ".code16",
            table = sym TABLE, code = const CODE, data = const DATA, magic = const DISK_LOADER,
            in("ebx") entry, in("ecx") first_sector, in("edx") u32::from(drive.0),
            options(noreturn, att_syntax),
        )
    }
}
