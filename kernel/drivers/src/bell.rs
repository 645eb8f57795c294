//! The bell that calls the host's server of folders. It is one of QEMU's debug consoles.

use crate::Hardware;
use crate::wait::{self, Seconds};
use hostfs::mailbox::{self, BELL_PORT, Header, RING};

/// What a debug console reads as.
const PRESENT: u8 = 0xE9;
/// About as long as the quickest answer takes under QEMU.
const LOOKS_PER_RING: u32 = 1500;
/// Each may put QEMU to sleep until the server listens again.
const RINGS: u32 = 64;

pub struct HostBell<H>(H);

impl<H: Hardware> HostBell<H> {
    /// Only for a machine that the `ferrodos` command runs: elsewhere the port could be anything's.
    pub fn find(hardware: H) -> Option<Self> {
        (hardware.in8(BELL_PORT) == PRESENT).then_some(Self(hardware))
    }
}

impl<H: Hardware> hostfs::Bell for HostBell<H> {
    fn connect(&mut self, mailbox: &mut [u8]) {
        let run = self.0.first_run(self.0.lend_mut(mailbox), mailbox.len());
        assert!(run.bytes == mailbox.len(), "the mailbox is in pieces");
        mailbox::greeting(run.start.0).into_iter().for_each(|byte| self.0.out8(BELL_PORT, byte));
    }

    fn ring(&mut self, mailbox: &mut [u8]) {
        let (hardware, header) = (&self.0, self.0.lend_mut(mailbox));
        let asked = || hardware.get::<u32>(header);
        let is_pending = || !matches!(asked(), 0 | Header::SLOW);
        for _ in 0..RINGS {
            hardware.out8(BELL_PORT, RING);
            if !(0..LOOKS_PER_RING).all(|_| is_pending()) {
                break;
            }
        }
        // The folder may be on a slow disk, or far away.
        let _ = wait::until(hardware, Seconds(u32::MAX), || (asked() == 0).then_some(()));
        // On a host that reorders loads, this keeps those of the reply behind that of the header.
        hardware.in8(BELL_PORT);
    }
}
