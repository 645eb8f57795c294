//! What happens when the kernel cannot go on: one line on the screen and the serial port, and then
//! nothing. No disk is written, and no BIOS or driver is trusted.

use crate::memory::physical;
use core::arch::global_asm;
use core::fmt::{self, Write};
use gate::TablePointer;
use x86::io::{inb, outb};

const EXCEPTIONS: usize = 20;
/// A program's hardware breakpoints stay set while it calls DOS. Extenders watch address 0 with them.
const DEBUG: usize = 1;
const NMI: usize = 2;

// Each stub is four bytes long.
global_asm!(
    ".global exception_stubs, ignore_interrupt",
    "exception_stubs:",
    ".set vector, 0",
    ".rept {count}",
    "pushl $vector",
    "jmp 2f",
    ".set vector, vector + 1",
    ".endr",
    "2: call {exception}",
    "ignore_interrupt: orl ${resume_flag}, 8(%esp)",
    "iretl",
    count = const EXCEPTIONS,
    resume_flag = const 1 << 16,
    exception = sym exception,
    options(att_syntax),
);

/// Builds the table that turns the core's own processor exceptions into a message.
pub fn exception_table() -> TablePointer {
    const INTERRUPT_GATE: u16 = 0x8E00;
    static TABLE: spin::Mutex<[[u16; 4]; EXCEPTIONS]> = spin::Mutex::new([[0; 4]; EXCEPTIONS]);
    unsafe extern "C" {
        static exception_stubs: [u32; EXCEPTIONS];
        static ignore_interrupt: u32;
    }
    let mut table = TABLE.lock();
    for (vector, descriptor) in table.iter_mut().enumerate() {
        let stub = &raw const exception_stubs as usize + 4 * vector;
        let is_ignored = matches!(vector, DEBUG | NMI);
        let stub = if is_ignored { &raw const ignore_interrupt as usize } else { stub };
        *descriptor = [stub as u16, gate::CODE_32, INTERRUPT_GATE, (stub >> 16) as u16];
    }
    TablePointer { limit: size_of_val(&*table) as u16 - 1, base: table.as_ptr() as u32 }
}

extern "C" fn exception(vector: u32, first: u32, second: u32) -> ! {
    let has_error_code = matches!(vector, 8 | 10..=14 | 17);
    let address = if has_error_code { second } else { first };
    stop(format_args!("Ferrodos bug: exception {vector} at {address:#x}"))
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    stop(format_args!("Ferrodos bug at {file}:{line}: {}", info.message()))
}

/// Shows the message and halts for good.
pub fn stop(message: fmt::Arguments<'_>) -> ! {
    let _ = write!(LastWords { column: 0 }, "{message}\r\n");
    loop {
        // SAFETY: interrupts are off, so this is the end.
        unsafe { x86::halt() }
    }
}

/// Writes to the top of the text screen, to COM1, and to the `ferrodos` command.
struct LastWords {
    column: u32,
}

impl Write for LastWords {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const COM1: u16 = 0x3F8;
        const WHITE_ON_RED: u16 = 0x4F00;
        for byte in text.bytes() {
            // SAFETY: the PC's screen and serial port, which do no harm if they are absent.
            unsafe {
                if byte >= b' ' {
                    let cell = physical::<u16>(0xB_8000 + 2 * (self.column % 2000));
                    cell.write_volatile(WHITE_ON_RED | u16::from(byte));
                    self.column += 1;
                }
                (0..100_000).any(|_| inb(COM1 + 5) & 0x20 != 0);
                outb(COM1, byte);
                if crate::host::is_present() {
                    outb(hostlink::LAST_WORDS_PORT, byte);
                }
            }
        }
        Ok(())
    }
}
