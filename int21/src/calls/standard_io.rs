//! A byte at a time through a handle, as the console calls need it: echo, tabs, Ctrl-C and lines.

use super::Call;
use crate::devices::{CTRL_Z, Keyboard, LineEditor, Port};
use crate::dos::Dos;
use crate::error::{Result, Stop};
use crate::files::{Handle, Opened, Target};
use crate::machine::{Input, Machine};
use crate::supervision::report_end_of_input;
use abi::tables::SETTINGS;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// So many bytes of text are worked on at a time, since each may become several.
pub const PIECE: usize = 4096;

/// The next byte of a handle, which stays there unless it is to be taken.
pub fn input(dos: &mut Dos<impl Machine>, opened: Opened, takes: bool) -> Result<Input> {
    match opened.target {
        Target::Port(port) => Ok(dos.devices.input(port, takes)),
        Target::File(file) => dos.files.input(opened, file, takes),
    }
}

/// Takes a byte, or waits. The end of the input is `None`, where MS-DOS would wait for ever.
pub fn take_byte(
    dos: &mut Dos<impl Machine>,
    source: Option<Opened>,
    heeds_break: bool,
) -> Result<Option<u8>> {
    let Some(source) = source else { return Ok(None) };
    let input = input(dos, source, true)?;
    if let Some(reads) = dos.keyboard.note(input, matches!(source.target, Target::Port(_))) {
        report_end_of_input(dos, reads);
    }
    match input {
        Input::Byte(Keyboard::CTRL_C) if heeds_break && !dos.files.is_pipe(source) => {
            Err(Stop::Break)
        }
        Input::Byte(byte) => Ok(Some(byte)),
        Input::Nothing => Err(Stop::Wait),
        Input::End => Ok(None),
    }
}

/// Takes a byte from a standard handle. Its end reads as Ctrl-Z.
pub fn take_standard(dos: &mut Dos<impl Machine>, handle: Handle, heeds_break: bool) -> Result<u8> {
    Ok(take_byte(dos, dos.files.opened(handle).ok(), heeds_break)?.unwrap_or(CTRL_Z))
}

/// Where the user types: standard input if that is a terminal, or else the console.
fn user_port(dos: &Dos<impl Machine>) -> Port {
    match dos.files.opened(Handle::INPUT) {
        Ok(
            opened @ Opened {
                target: Target::Port(port @ (Port::BuiltIn(_) | Port::Stream(_))),
                ..
            },
        ) if !dos.files.is_pipe(opened) => port,
        _ => dos.devices.console(),
    }
}

pub fn check_for_break(dos: &mut Dos<impl Machine>) -> Result<()> {
    let port = user_port(dos);
    dos.devices.take_key(port, |key| key == Keyboard::CTRL_C).map_or(Ok(()), |_| Err(Stop::Break))
}

/// Looks for Ctrl-C and Ctrl-S before output.
pub fn check_for_pause(dos: &mut Dos<impl Machine>) -> Result<()> {
    let port = user_port(dos);
    dos.keyboard.check_for_pause(&mut dos.devices, port)
}

pub fn echo_break(dos: &mut Dos<impl Machine>) {
    dos.keyboard.take_unread(usize::MAX);
    dos.devices.tell(user_port(dos), b"^C\r\n");
}

/// Writes to a standard handle. One that is closed or full takes it in silence.
pub fn put_standard(
    dos: &mut Dos<impl Machine>,
    handle: Handle,
    data: &[u8],
    call: &Call,
) -> Result<()> {
    let written = dos.files.opened(handle).and_then(|opened| match opened.target {
        Target::Port(port) => dos.devices.write(port, data, call.progress.ignoring),
        Target::File(file) => dos.files.write(opened, file, data),
    });
    if matches!(written, Err(Stop::Error(_))) { Ok(()) } else { written }
}

/// Writes text to standard output. As in MS-DOS, tabs become spaces even in a file.
pub fn print(dos: &mut Dos<impl Machine>, text: &[u8], call: &Call) -> Result<()> {
    if dos.files.opened(Handle::OUTPUT).is_ok_and(|opened| dos.files.is_pipe(opened)) {
        return put_standard(dos, Handle::OUTPUT, text, call);
    }
    text.chunks(PIECE).try_for_each(|piece| {
        let piece = dos.devices.expand_tabs(piece);
        put_standard(dos, Handle::OUTPUT, &piece, call)
    })
}

/// Lets the user edit a line, shown on `screen` or else on standard output. The end of the
/// input ends the line, and a line of nothing but that is Ctrl-Z.
pub fn edit_line(
    dos: &mut Dos<impl Machine>,
    call: &mut Call,
    source: Option<Opened>,
    screen: Option<Port>,
    capacity: usize,
    template: Vec<u8>,
) -> Result<Vec<u8>> {
    let column = SETTINGS.column().get(&dos.machine);
    let mut editor = call
        .progress
        .line
        .take()
        .unwrap_or_else(|| Box::new(LineEditor::new(capacity, template, column)));
    let mut echo = Vec::new();
    let is_from_host = source.is_some_and(|source| dos.files.is_pipe(source));
    let mut budget = 0..PIECE;
    let outcome = loop {
        // Input that never ends its line must still let interrupts in.
        if budget.next().is_none() {
            break Err(Stop::Wait);
        }
        // The host's lines end with a line feed alone.
        let feed_ends_line = is_from_host && !dos.keyboard.is_after_return();
        let as_typed = |byte| if byte == b'\n' && feed_ends_line { b'\r' } else { byte };
        match take_byte(dos, source, !editor.is_inside_key()) {
            Ok(Some(byte)) if !editor.feed(as_typed(byte), &mut echo) => {}
            Ok(None) if editor.line.is_empty() && capacity > 0 => editor.line.push(CTRL_Z),
            outcome => break outcome,
        }
    };
    match screen {
        _ if echo.is_empty() => {}
        Some(port) => dos.devices.tell(port, &echo),
        // The keys are gone, so the call must not start again for the sake of their echo.
        None => drop(print(dos, &echo, call)),
    }
    let line = outcome.map(|_| core::mem::take(&mut editor.line));
    call.progress.line = Some(editor);
    line
}
