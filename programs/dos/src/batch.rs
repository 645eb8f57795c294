//! How the shell tells a program that a batch file started it.
//!
//! MOVE and XCOPY ask before they overwrite a file, but old batch files expect them not to. The
//! shell keeps a mark in a word of its PSP that DOS does not use.

use crate::{Dos, Memory, Segment};

const PSP_PARENT: u16 = 0x16;
const PSP_MARK: u16 = 0x4E;
const IN_BATCH: [u8; 2] = *b"BA";

/// For the shell, before it runs a program.
pub fn announce(dos: &impl Dos, is_in_batch: bool) {
    dos.memory().put(dos.psp().at(PSP_MARK), if is_in_batch { IN_BATCH } else { [0; 2] });
}

pub fn is_running(dos: &impl Dos) -> bool {
    let parent: Segment = dos.memory().get(dos.psp().at(PSP_PARENT));
    dos.memory().get::<[u8; 2]>(parent.at(PSP_MARK)) == IN_BATCH
}

#[cfg(any(test, feature = "fake"))]
impl crate::fake::Fake {
    /// Makes the program its own parent, and one that runs a batch file.
    pub fn in_batch(self) -> Self {
        use crate::{Machine, Process};
        self.memory().put(self.psp().at(PSP_PARENT), self.psp());
        announce(&self, true);
        self
    }
}
