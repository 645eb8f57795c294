//! The matches of a search that the resident half hands out, and how far to search ahead.
//!
//! Any other use of a file system withdraws them. So the first offer is small, and each is twice
//! the last only while the program takes them all: one that opens each file it finds is offered none.

use super::Volumes;
use crate::drives::{DriveKind, Letter};
use crate::machine::Processor;
use abi::offers::{MATCHES, MOST_MATCHES, MatchOffer, RESULTS};
use abi::tables::{SDA, SETTINGS, SearchState};
use zerocopy::IntoBytes;

const FIRST_OFFER: u8 = 4;
const FIRST_HARD_DISK: u8 = 0x80;

impl<M: Processor> Volumes<M> {
    /// How many matches to offer after the next one of this search.
    pub fn matches_to_offer(&mut self, drive: Letter, state: SearchState) -> u8 {
        let Some(offered) = self.offered_matches else { return 0 };
        let last = RESULTS.nth(offered.into()).state().get(&self.machine);
        let comes_here_anyway =
            SDA.break_checking().get(&self.machine) | SETTINGS.tracing().get(&self.machine) != 0;
        if last.as_bytes() != state.as_bytes() || comes_here_anyway || self.may_change(drive) {
            return 0;
        }
        (2 * offered).clamp(FIRST_OFFER, MOST_MATCHES)
    }

    /// Whether the drive's disk may be swapped, or other machines count on being seen at once.
    fn may_change(&mut self, drive: Letter) -> bool {
        match self.kind(drive) {
            Ok(DriveKind::Bios { number, .. }) => number < FIRST_HARD_DISK,
            Ok(DriveKind::HostDisk | DriveKind::Memory) => false,
            Ok(DriveKind::HostFolder) => self.is_shared(drive),
            Ok(DriveKind::Installed { .. }) | Err(_) => true,
        }
    }

    /// Offers so many of [`RESULTS`] after the first, which the program has.
    pub fn offer_matches(&mut self, count: u8) {
        MATCHES.set(&mut self.machine, MatchOffer { given: 0, last: count });
        self.offered_matches = Some(count);
    }

    #[inline]
    pub(super) fn withdraw_matches(&mut self) {
        if self.offered_matches.take().is_some() {
            MATCHES.last().set(&mut self.machine, 0);
        }
    }
}
