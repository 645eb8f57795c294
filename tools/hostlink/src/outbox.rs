//! Messages that wait to be sent.
//!
//! Output should reach the host at once, since the program may never call DOS again. But sending
//! costs several times what a call does, so in a flood the rest of each timer tick's is gathered.

use crate::{Header, Message};
use alloc::vec::Vec;
use zerocopy::IntoBytes;

const SENT_AT_ONCE_PER_TICK: u32 = 200;
const MOST_GATHERED: usize = 16 * 1024;

pub struct Outbox {
    bytes: Vec<u8>,
    /// The last message, and where its header is.
    last: Option<(Message, usize)>,
    tick: u32,
    posted_in_tick: u32,
}

impl Outbox {
    pub const NEW: Self = Self { bytes: Vec::new(), last: None, tick: 0, posted_in_tick: 0 };

    /// Adds a message, or adds to the last if that is of the same kind.
    pub fn post(&mut self, message: Message, data: &[u8]) {
        let start = match self.last {
            Some((last, start)) if last == message => start,
            _ => {
                self.bytes.extend([0; size_of::<Header>()]);
                self.bytes.len() - size_of::<Header>()
            }
        };
        self.bytes.extend_from_slice(data);
        let (header, data) = self.bytes[start..].split_at_mut(size_of::<Header>());
        header.copy_from_slice(Header { message, length: (data.len() as u32).into() }.as_bytes());
        self.last = Some((message, start));
    }

    /// Whether to send now, after a post in this tick of the timer.
    pub fn is_due(&mut self, tick: u32) -> bool {
        let is_new_tick = core::mem::replace(&mut self.tick, tick) != tick;
        self.posted_in_tick = if is_new_tick { 1 } else { self.posted_in_tick.saturating_add(1) };
        self.posted_in_tick <= SENT_AT_ONCE_PER_TICK || self.bytes.len() >= MOST_GATHERED
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn take(&mut self) -> Vec<u8> {
        self.last = None;
        core::mem::take(&mut self.bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_keep_their_order_and_neighbours_of_a_kind_merge() {
        let mut outbox = Outbox::NEW;
        for (message, data) in
            [(Message::Output, b"a"), (Message::Output, b"b"), (Message::Error, b"c")]
        {
            outbox.post(message, data);
        }
        assert_eq!(outbox.take(), b"\0\x02\0\0\0ab\x01\x01\0\0\0c");
    }

    #[test]
    fn a_flood_is_held_back_until_the_next_tick() {
        let mut outbox = Outbox::NEW;
        assert_eq!((0..1000).filter(|_| outbox.is_due(7)).count(), 200);
        assert!(outbox.is_due(8));
    }
}
