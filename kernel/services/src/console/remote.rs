//! What the console asks of a second screen and keyboard.

use vfs::CodePage;

/// After this many timer ticks of quiet, an escape starts no sequence.
pub const ESCAPE_TICKS: u32 = 2;

/// How much a program wants a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// DOS looks for Ctrl-C.
    Break,
    Look,
    /// It has done nothing but look for a while.
    Idle,
    /// It reads from CON, which can tell it of the end of the input.
    Read,
    /// It waits in the BIOS, which cannot.
    Wait,
}

/// Its keys go into the BIOS's buffer, so programs that read through INT 16h get them too. They go
/// one at a time, and the rest waits in the line, so a long paste loses nothing.
pub trait Remote {
    /// Gets all that is written to the console.
    fn write(&self, data: &[u8], code_page: CodePage);

    /// Moves the next key to the BIOS's buffer, if that is empty.
    fn deliver_key(&self, demand: Demand, code_page: CodePage);

    /// Whether no key can ever come, from here or from the machine's own keyboard.
    fn has_ended(&self) -> bool {
        false
    }
}
