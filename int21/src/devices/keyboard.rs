//! What DOS remembers of the user's typing between calls.

use super::{Devices, Port};
use crate::error::{Result, Stop};
use crate::machine::{Input, Machine};
use alloc::collections::VecDeque;
use alloc::vec::Vec;

const CTRL_S: u8 = 0x13;

#[derive(Default)]
pub struct Keyboard {
    /// What is left of the last line that was typed for 3Fh.
    unread: VecDeque<u8>,
    /// All of that line, for the function keys.
    last_line: Vec<u8>,
    /// Ctrl-S has stopped the output until the next key.
    is_paused: bool,
    /// The reads in a row that have met the end of the input.
    reads_past_the_end: u8,
    /// The last byte that a console call took was a carriage return.
    is_after_return: bool,
}

impl Keyboard {
    pub const CTRL_C: u8 = 0x03;

    pub fn has_unread_line(&self) -> bool {
        !self.unread.is_empty()
    }

    pub fn last_line(&self) -> &[u8] {
        &self.last_line
    }

    pub fn enter_line(&mut self, line: Vec<u8>) {
        self.unread.extend(line.iter().chain(b"\r\n"));
        self.last_line = line;
    }

    pub fn take_unread(&mut self, most: usize) -> Vec<u8> {
        self.unread.drain(..most.min(self.unread.len())).collect()
    }

    pub fn is_after_return(&self) -> bool {
        self.is_after_return
    }

    /// Notes what a console call has taken. At the end of a device's input, it says how many reads
    /// in a row had met that before.
    pub fn note(&mut self, input: Input, is_device: bool) -> Option<u8> {
        if input != Input::Nothing {
            self.is_after_return = input == Input::Byte(b'\r');
        }
        let before = (input == Input::End && is_device).then_some(self.reads_past_the_end);
        self.reads_past_the_end = before.map_or(0, |reads| reads.saturating_add(1));
        before
    }

    /// Looks for Ctrl-C and Ctrl-S before output.
    pub fn check_for_pause(
        &mut self,
        devices: &mut Devices<impl Machine>,
        port: Port,
    ) -> Result<()> {
        let was_paused = self.is_paused;
        let key = devices.take_key(port, |key| was_paused || key == Self::CTRL_C || key == CTRL_S);
        self.is_paused = if was_paused { key.is_none() } else { key == Some(CTRL_S) };
        match key {
            Some(Self::CTRL_C) => Err(Stop::Break),
            _ if self.is_paused => Err(Stop::Wait),
            _ => Ok(()),
        }
    }
}
