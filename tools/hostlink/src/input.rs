//! Standard input on its way to the kernel: chunks that follow their length. An empty one ends it.

use alloc::vec::Vec;

pub const INPUT_CHUNK: usize = 32 * 1024;

pub fn input_header(chunk: &[u8]) -> [u8; 2] {
    (chunk.len() as u16).to_le_bytes()
}

/// The input that has arrived and was not read yet.
pub struct InputBuffer {
    bytes: Vec<u8>,
    taken: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Asked,
    HalfLength(u8),
    Missing(usize),
    Ended,
}

impl InputBuffer {
    pub const NEW: Self = Self { bytes: Vec::new(), taken: 0, state: State::Idle };

    pub fn waiting(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    pub fn consume(&mut self, count: usize) {
        self.taken += count;
    }

    /// Whether nothing is left and nothing will come.
    pub fn is_at_end(&self) -> bool {
        self.state == State::Ended && self.waiting().is_empty()
    }

    /// Whether the host must now be asked for a chunk. Says so once for each.
    pub fn take_need(&mut self) -> bool {
        let is_needed = self.state == State::Idle && self.waiting().is_empty();
        if is_needed {
            self.bytes.clear();
            (self.taken, self.state) = (0, State::Asked);
        }
        is_needed
    }

    /// Takes what came from the host, in whatever pieces it came.
    pub fn receive(&mut self, mut piece: &[u8]) {
        while let [first, rest @ ..] = piece {
            (self.state, piece) = match self.state {
                State::Asked => (State::HalfLength(*first), rest),
                State::HalfLength(low) => match u16::from_le_bytes([low, *first]) {
                    0 => (State::Ended, rest),
                    length => (State::Missing(length.into()), rest),
                },
                State::Missing(missing) => {
                    let (data, rest) = piece.split_at(missing.min(piece.len()));
                    self.bytes.extend_from_slice(data);
                    let missing = missing - data.len();
                    (if missing == 0 { State::Idle } else { State::Missing(missing) }, rest)
                }
                State::Idle | State::Ended => return,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_arrive_whole_however_they_are_cut_up() {
        for piece in 1..8 {
            let mut buffer = InputBuffer::NEW;
            for chunk in [&b"hello"[..], &[0; 256], b""] {
                assert!(buffer.take_need() && !buffer.take_need() && !buffer.is_at_end());
                let sent = [&input_header(chunk), chunk].concat();
                sent.chunks(piece).for_each(|piece| buffer.receive(piece));
                assert_eq!(buffer.waiting(), chunk);
                buffer.consume(chunk.len());
            }
            assert!(buffer.is_at_end() && !buffer.take_need());
        }
    }
}
