//! What happens when the kernel cannot go on: one line on the screen and the serial port, and then
//! nothing. No disk is written, and no BIOS or driver is trusted.

use crate::global::Global;
use crate::paging::pointer;
use core::arch::global_asm;
use core::cell::Cell;
use core::fmt::{self, Write};
use gate::TablePointer;
use memory::Linear;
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
pub(crate) fn exception_table() -> TablePointer {
    const INTERRUPT_GATE: u16 = 0x8E00;
    static TABLE: Global<[Cell<[u16; 4]>; EXCEPTIONS]> =
        Global::new([const { Cell::new([0; 4]) }; EXCEPTIONS]);
    // Any wider type would promise an alignment that code does not have.
    unsafe extern "C" {
        static exception_stubs: u8;
        static ignore_interrupt: u8;
    }
    for (vector, descriptor) in TABLE.iter().enumerate() {
        let stub = &raw const exception_stubs as usize + 4 * vector;
        let is_ignored = matches!(vector, DEBUG | NMI);
        let stub = if is_ignored { &raw const ignore_interrupt as usize } else { stub };
        descriptor.set([stub as u16, gate::CODE_32, INTERRUPT_GATE, (stub >> 16) as u16]);
    }
    TablePointer {
        limit: size_of_val(&*TABLE) as u16 - 1,
        base: TABLE.as_ptr().expose_provenance() as u32,
    }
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

static LISTENER: Global<Cell<Option<u16>>> = Global::new(Cell::new(None));

/// Names a port that takes the message too, byte by byte.
pub fn tell_also(port: u16) {
    LISTENER.set(Some(port));
}

/// Shows the message and halts for good.
pub fn stop(message: fmt::Arguments<'_>) -> ! {
    let _ = write!(LastWords { column: 0 }, "{message}\r\n");
    loop {
        // SAFETY: interrupts are off, so this is the end.
        unsafe { x86::halt() }
    }
}

/// Writes to the top of the text screen, to COM1, and to the listener.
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
                    let cell = pointer::<u16>(Linear(0xB_8000 + 2 * (self.column % 2000)));
                    cell.write_volatile(WHITE_ON_RED | u16::from(byte));
                    self.column += 1;
                }
                (0..100_000).any(|_| inb(COM1 + 5) & 0x20 != 0);
                outb(COM1, byte);
                if let Some(port) = LISTENER.get() {
                    outb(port, byte);
                }
            }
        }
        Ok(())
    }
}
