//! A byte at a time through a handle, as the console calls need it: echo, tabs, Ctrl-C and lines.

use crate::calls::Call;
use crate::devices::Port;
use crate::dos::Dos;
use crate::error::{Result, Stop};
use crate::line_editor::{BACKSPACE, CTRL_Z, LineEditor};
use crate::machine::{Input, Machine};
use crate::open_files::{Handle, Opened, Target};
use abi::tables::{FileInfo, SETTINGS};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

const CTRL_C: u8 = 0x03;
const CTRL_S: u8 = 0x13;
/// So many bytes of text are worked on at a time, since each may become several.
pub const PIECE: usize = 4096;

#[derive(Default)]
pub struct Keyboard {
    /// What is left of the last line that was typed for 3Fh.
    pub unread: VecDeque<u8>,
    /// All of that line, for the function keys.
    pub last_line: Vec<u8>,
    /// Ctrl-S has stopped the output until the next key.
    is_paused: bool,
    /// The reads in a row that have met the end of the input.
    pub reads_past_the_end: u8,
    /// The last byte that a console call took was a carriage return.
    is_after_return: bool,
}

impl<M: Machine> Dos<M> {
    /// Whether this is a stream that passes for a file, whose bytes are data and never keys.
    pub(crate) fn is_pipe(&self, opened: Opened) -> bool {
        matches!(opened.target, Target::Port(_)) && !self.info(opened).contains(FileInfo::DEVICE)
    }

    /// The next byte of a handle, which stays there unless it is to be taken.
    pub(crate) fn input(&mut self, opened: Opened, takes: bool) -> Result<Input> {
        let mut byte = [0];
        match opened.target {
            Target::Port(port) => Ok(self.with_port(port, |device| {
                device.listen();
                if takes && device.read(&mut byte) == 1 {
                    return Input::Byte(byte[0]);
                }
                let input = device.peek();
                // A byte may have arrived since the read.
                if takes && matches!(input, Input::Byte(_)) {
                    device.read(&mut byte);
                }
                input
            })),
            Target::File(file) => {
                let position = opened.entry.position().get(&self.machine);
                let count =
                    self.on(file.drive, |files| files.read(file.id, position, &mut byte))?;
                opened
                    .entry
                    .position()
                    .set(&mut self.machine, position + if takes { count as u32 } else { 0 });
                Ok(if count == 0 { Input::End } else { Input::Byte(byte[0]) })
            }
        }
    }

    /// Takes a byte, or waits. The end of the input is `None`, where MS-DOS would wait for ever.
    pub(crate) fn take_byte(
        &mut self,
        source: Option<Opened>,
        heeds_break: bool,
    ) -> Result<Option<u8>> {
        let Some(source) = source else { return Ok(None) };
        let input = self.input(source, true)?;
        match (input, source.target) {
            (Input::End, Target::Port(_)) => self.report_end_of_input(),
            _ => self.keyboard.reads_past_the_end = 0,
        }
        if input != Input::Nothing {
            self.keyboard.is_after_return = input == Input::Byte(b'\r');
        }
        match input {
            Input::Byte(CTRL_C) if heeds_break && !self.is_pipe(source) => Err(Stop::Break),
            Input::Byte(byte) => Ok(Some(byte)),
            Input::Nothing => Err(Stop::Wait),
            Input::End => Ok(None),
        }
    }

    /// Takes a byte from a standard handle. Its end reads as Ctrl-Z.
    pub(crate) fn take_standard(&mut self, handle: Handle, heeds_break: bool) -> Result<u8> {
        Ok(self.take_byte(self.opened(handle).ok(), heeds_break)?.unwrap_or(CTRL_Z))
    }

    /// Where the user types: standard input if that is a terminal, or else the console.
    fn user_port(&self) -> Port {
        match self.opened(Handle::INPUT) {
            Ok(
                opened @ Opened {
                    target: Target::Port(port @ (Port::BuiltIn(_) | Port::Stream(_))),
                    ..
                },
            ) if !self.is_pipe(opened) => port,
            _ => self.console_port(),
        }
    }

    /// Takes the next key if it is one of those wanted.
    fn take_key(&mut self, is_wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
        self.with_port(self.user_port(), |device| match device.peek() {
            Input::Byte(key) if is_wanted(key) => Some(key).filter(|_| device.read(&mut [0]) == 1),
            _ => None,
        })
    }

    pub(crate) fn check_for_break(&mut self) -> Result<()> {
        self.take_key(|key| key == CTRL_C).map_or(Ok(()), |_| Err(Stop::Break))
    }

    /// Looks for Ctrl-C and Ctrl-S before output.
    pub(crate) fn check_for_pause(&mut self) -> Result<()> {
        let was_paused = self.keyboard.is_paused;
        let key = self.take_key(|key| was_paused || key == CTRL_C || key == CTRL_S);
        self.keyboard.is_paused = if was_paused { key.is_none() } else { key == Some(CTRL_S) };
        match key {
            Some(CTRL_C) => Err(Stop::Break),
            _ if self.keyboard.is_paused => Err(Stop::Wait),
            _ => Ok(()),
        }
    }

    pub(crate) fn echo_break(&mut self) {
        self.keyboard.unread.clear();
        self.tell(self.user_port(), b"^C\r\n");
    }

    /// Writes a message of DOS's own, which has nobody to report its failure to.
    pub(crate) fn tell(&mut self, port: Port, text: &[u8]) {
        let text = self.expand_tabs(text);
        let _ = self.with_port(port, |device| device.write(&text));
    }

    /// Turns tabs into spaces, and keeps count of the column.
    pub(crate) fn expand_tabs(&mut self, text: &[u8]) -> Vec<u8> {
        let (mut column, mut expanded) =
            (SETTINGS.column().get(&self.machine), Vec::with_capacity(text.len()));
        for &byte in text {
            let next = match byte {
                b'\t' => (column | 7).wrapping_add(1),
                b'\r' => 0,
                BACKSPACE => column.saturating_sub(1),
                ..b' ' | 0x7F => column,
                _ => column.wrapping_add(1),
            };
            if byte == b'\t' {
                expanded.resize(expanded.len() + usize::from(next.wrapping_sub(column)), b' ');
            } else {
                expanded.push(byte);
            }
            column = next;
        }
        SETTINGS.column().set(&mut self.machine, column);
        expanded
    }

    /// Writes to a standard handle. One that is closed or full takes it in silence.
    pub(crate) fn put_standard(&mut self, handle: Handle, data: &[u8], call: &Call) -> Result<()> {
        let written = self.opened(handle).and_then(|opened| match opened.target {
            Target::Port(port) => self.write_port(port, data, call),
            Target::File(file) => self.append(opened, file, data.len(), |dos, position| {
                dos.on(file.drive, |files| files.write(file.id, position, data))
            }),
        });
        if matches!(written, Err(Stop::Error(_))) { Ok(()) } else { written }
    }

    /// Writes text to standard output. As in MS-DOS, tabs become spaces even in a file.
    pub(crate) fn print(&mut self, text: &[u8], call: &Call) -> Result<()> {
        if self.opened(Handle::OUTPUT).is_ok_and(|opened| self.is_pipe(opened)) {
            return self.put_standard(Handle::OUTPUT, text, call);
        }
        text.chunks(PIECE).try_for_each(|piece| {
            let piece = self.expand_tabs(piece);
            self.put_standard(Handle::OUTPUT, &piece, call)
        })
    }

    /// Lets the user edit a line, shown on `screen` or else on standard output. The end of the
    /// input ends the line, and a line of nothing but that is Ctrl-Z.
    pub(crate) fn edit_line(
        &mut self,
        call: &mut Call,
        source: Option<Opened>,
        screen: Option<Port>,
        capacity: usize,
        template: Vec<u8>,
    ) -> Result<Vec<u8>> {
        let column = SETTINGS.column().get(&self.machine);
        let mut editor = call
            .progress
            .line
            .take()
            .unwrap_or_else(|| Box::new(LineEditor::new(capacity, template, column)));
        let mut echo = Vec::new();
        let is_from_host = source.is_some_and(|source| self.is_pipe(source));
        let mut budget = 0..PIECE;
        let outcome = loop {
            // Input that never ends its line must still let interrupts in.
            if budget.next().is_none() {
                break Err(Stop::Wait);
            }
            // The host's lines end with a line feed alone.
            let feed_ends_line = is_from_host && !self.keyboard.is_after_return;
            let as_typed = |byte| if byte == b'\n' && feed_ends_line { b'\r' } else { byte };
            match self.take_byte(source, !editor.is_inside_key()) {
                Ok(Some(byte)) if !editor.feed(as_typed(byte), &mut echo) => {}
                Ok(None) if editor.line.is_empty() && capacity > 0 => editor.line.push(CTRL_Z),
                outcome => break outcome,
            }
        };
        match screen {
            _ if echo.is_empty() => {}
            Some(port) => self.tell(port, &echo),
            // The keys are gone, so the call must not start again for the sake of their echo.
            None => drop(self.print(&echo, call)),
        }
        let line = outcome.map(|_| core::mem::take(&mut editor.line));
        call.progress.line = Some(editor);
        line
    }
}
