//! Letting the resident half close a file that has only been read.
//!
//! The offer is for the file opened last, and stands while the program only reads, seeks and asks
//! about handles. So the file cannot have been locked, written or deleted, and nobody can tell that
//! its file system hears of the close only in the core's next call.

use super::{Files, Handle, Target};
use crate::machine::Machine;
use abi::Place;
use abi::offers::{CLOSE, CloseOffer};
use abi::tables::{SftEntry, UNUSED_HANDLE};

/// An entry of the file table, and its index.
pub type Offered = Option<(u8, Place<SftEntry>)>;

impl<M: Machine> Files<M> {
    /// Follows the opening of a file that was there.
    pub fn offer_close(&mut self, handle: Handle) {
        // Another machine may be waiting for the file.
        if let Ok(opened) = self.opened(handle)
            && let Target::File(file) = opened.target
            && !self.volumes().is_shared(file.drive())
        {
            let offer = CloseOffer { sft_index: opened.index, sft_entry: opened.entry.pointer() };
            CLOSE.set(&mut self.machine, offer);
            self.offered = Some((opened.index, opened.entry));
        }
    }

    /// Finishes a close that the resident half has made. An offer that it has not taken up stands
    /// only if the current call `just_looks`.
    #[inline]
    pub fn settle_close(&mut self, just_looks: bool) {
        let Some((index, entry)) = self.offered else { return };
        let is_closed = entry.handles().get(&self.machine) == 0;
        if is_closed || !just_looks {
            self.offered = None;
            CLOSE.sft_index().set(&mut self.machine, UNUSED_HANDLE);
        }
        if is_closed {
            self.release_backing(index);
        }
    }
}
