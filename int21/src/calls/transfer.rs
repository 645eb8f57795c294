//! 3Fh and 40h: reading and writing files and devices.

use super::Call;
use super::dispatch::record_error;
use super::standard_io::{PIECE, check_for_pause, edit_line};
use crate::devices::{CTRL_Z, Port};
use crate::dos::Dos;
use crate::error::{Code, Locus, Result, ResultExt, require};
use crate::files::{Handle, Opened, Target};
use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::tables::{FileInfo, Request};

/// The longest line that can be typed, less its carriage return.
const LINE: usize = 127;

/// Whether a device's bytes are text, in which Ctrl-C and Ctrl-Z have their meanings.
fn is_cooked(info: FileInfo) -> bool {
    info.contains(FileInfo::DEVICE) && !info.contains(FileInfo::RAW)
}

/// The handle may be a file's or a device's.
pub fn locus(code: Code, _: u8) -> Option<Locus> {
    (code == Code::AccessDenied).then_some(Locus::Unknown)
}

/// 3Fh.
pub fn read(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let opened = dos.files.opened(Handle(call.bx()))?;
    let (mode, buffer, wanted) = (dos.files.mode(opened), call.ds_dx(), usize::from(call.cx()));
    require(mode.reads(), Code::AccessDenied)?;
    call.fails_quietly = mode.fails_quietly();
    let count = match opened.target {
        _ if wanted == 0 => 0,
        Target::Port(port) => {
            let count = read_port(dos, call, opened, port)?;
            note_device_transfer(dos, opened, count, count == 0);
            count
        }
        Target::File(file) => dos.files.read_into(opened, file, buffer, wanted)?,
    };
    call.set_ax(count as u16);
    Ok(())
}

/// A device too has a position, and its clean bit says that the input has not ended.
fn note_device_transfer(
    dos: &mut Dos<impl Machine>,
    opened: Opened,
    count: usize,
    has_ended: bool,
) {
    if !dos.files.is_pipe(opened) {
        opened.entry.position().update(&mut dos.machine, |at| *at = at.wrapping_add(count as u32));
        opened.entry.info().update(&mut dos.machine, |info| info.set(FileInfo::CLEAN, !has_ended));
    }
}

fn read_port(
    dos: &mut Dos<impl Machine>,
    call: &mut Call,
    opened: Opened,
    port: Port,
) -> Result<usize> {
    let (info, buffer, wanted) = (dos.files.info(opened), call.ds_dx(), usize::from(call.cx()));
    let is_console = info.contains(FileInfo::DEVICE | FileInfo::CONSOLE_INPUT);
    if is_console && is_cooked(info) {
        return read_typed_line(dos, call, opened, port);
    }
    // Text is read a byte at a time, so as to stop at the end of a line.
    let is_text = is_cooked(info) && port != Port::Clock;
    while call.progress.done < wanted {
        let at = buffer.advanced(call.progress.done);
        let most = if is_text { 1 } else { wanted - call.progress.done };
        let count = match port {
            Port::Installed(header) if !is_console => {
                dos.devices.driver_transfer(header, Request::READ, at, most as u16)?.into()
            }
            _ => dos.devices.read_what_is_waiting(port, at, most)?,
        };
        call.progress.done += count;
        let ends_text = is_text && matches!(dos.machine.get(at), b'\r' | CTRL_Z);
        let was_all = !is_text
            && !is_console
            && matches!(port, Port::Installed(_) | Port::Clock | Port::Stream(_));
        if count == 0 || ends_text || was_all {
            break;
        }
    }
    Ok(call.progress.done)
}

fn read_typed_line(
    dos: &mut Dos<impl Machine>,
    call: &mut Call,
    opened: Opened,
    port: Port,
) -> Result<usize> {
    if !dos.keyboard.has_unread_line() {
        let template = dos.keyboard.last_line().to_vec();
        let line = edit_line(dos, call, Some(opened), Some(port), LINE, template)?;
        dos.devices.tell(port, b"\n");
        if line.first() == Some(&CTRL_Z) {
            return Ok(0);
        }
        dos.keyboard.enter_line(line);
    }
    let taken = dos.keyboard.take_unread(call.cx().into());
    dos.machine.write(call.ds_dx(), &taken);
    Ok(taken.len())
}

/// 40h. A full disk is no error: it takes nothing.
pub fn write(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let opened = dos.files.opened(Handle(call.bx()))?;
    let (mode, data, count) = (dos.files.mode(opened), call.ds_dx(), usize::from(call.cx()));
    require(mode.writes(), Code::AccessDenied)?;
    call.fails_quietly = mode.fails_quietly();
    let written = match opened.target {
        Target::Port(port) => {
            let count = write_to_device(dos, call, opened, port)?;
            note_device_transfer(dos, opened, count, false);
            Some(count)
        }
        Target::File(file) => {
            let written = dos.files.write_from(opened, file, data, count);
            written.map(|()| count).unless(Code::DiskFull)?
        }
    };
    if written.is_none() {
        record_error(dos, Code::DiskFull);
    }
    call.set_ax(written.unwrap_or(0) as u16);
    Ok(())
}

fn write_to_device(
    dos: &mut Dos<impl Machine>,
    call: &mut Call,
    opened: Opened,
    port: Port,
) -> Result<usize> {
    let info = dos.files.info(opened);
    let mut data = dos.machine.bytes(call.ds_dx(), call.cx().into());
    let is_text = is_cooked(info) && !matches!(port, Port::Nul | Port::Clock);
    if is_text {
        check_for_pause(dos)?;
        data.truncate(data.iter().position(|&byte| byte == CTRL_Z).unwrap_or(data.len()));
    }
    let count = data.len();
    match port {
        _ if count == 0 => {}
        _ if is_text && info.contains(FileInfo::CONSOLE_OUTPUT) => {
            for piece in data.chunks(PIECE) {
                let text = dos.devices.expand_tabs(piece);
                dos.devices.write(port, &text, call.progress.ignoring)?;
            }
        }
        Port::Installed(header) if !call.progress.ignoring => {
            let written =
                dos.devices.driver_transfer(header, Request::WRITE, call.ds_dx(), count as u16);
            return written.map(usize::from);
        }
        _ => dos.devices.write(port, &data, call.progress.ignoring)?,
    }
    Ok(count)
}
