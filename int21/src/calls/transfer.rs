//! 3Fh and 40h: reading and writing files and devices.

use crate::calls::Call;
use crate::devices::Port;
use crate::dos::Dos;
use crate::error::{Code, Locus, Result, ResultExt, Stop, require};
use crate::line_editor::CTRL_Z;
use crate::machine::{Input, Machine};
use crate::open_files::{File, Handle, Opened, Target};
use crate::sharing::OpenMode;
use crate::standard_io::PIECE;
use abi::FarPtr;
use abi::tables::{FileInfo, Request};
use alloc::vec::Vec;

/// The longest line that can be typed, less its carriage return.
const LINE: usize = 127;

/// Programs that have not asked for more take a position for a signed number.
fn size_limit(mode: OpenMode) -> u32 {
    if mode.allows_4_gib() { u32::MAX } else { i32::MAX as u32 }
}

/// Whether a device's bytes are text, in which Ctrl-C and Ctrl-Z have their meanings.
fn is_cooked(info: FileInfo) -> bool {
    info.contains(FileInfo::DEVICE) && !info.contains(FileInfo::RAW)
}

/// The handle may be a file's or a device's.
pub fn locus(code: Code, _: u8) -> Option<Locus> {
    (code == Code::AccessDenied).then_some(Locus::Unknown)
}

impl<M: Machine> Dos<M> {
    pub(crate) fn read_file(
        &mut self,
        file: File,
        position: u32,
        to: FarPtr,
        count: usize,
    ) -> Result<usize> {
        self.catch_up(file)?;
        let mut machine = self.machine.clone();
        machine.lend(to, count, |buffer| {
            self.on(file.drive, |files| files.read(file.id, position, buffer))
        })
    }

    pub(crate) fn write_file(
        &mut self,
        file: File,
        position: u32,
        from: FarPtr,
        count: usize,
    ) -> Result<()> {
        let mut machine = self.machine.clone();
        machine.lend(from, count, |data| {
            self.on(file.drive, |files| files.write(file.id, position, data))
        })
    }

    /// 3Fh.
    pub(crate) fn read(&mut self, call: &mut Call) -> Result<()> {
        let opened = self.opened(Handle(call.bx()))?;
        let (mode, buffer, wanted) = (self.mode(opened), call.ds_dx(), usize::from(call.cx()));
        require(mode.reads(), Code::AccessDenied)?;
        call.fails_quietly = mode.fails_quietly();
        let count = match opened.target {
            _ if wanted == 0 => 0,
            Target::Port(port) => {
                let count = self.read_port(call, opened, port)?;
                self.note_device_transfer(opened, count, count == 0);
                count
            }
            Target::File(file) => {
                let position = opened.entry.position().get(&self.machine);
                self.check_locks(file, Some(opened.index), position, wanted)?;
                let count = self.read_file(file, position, buffer, wanted)?;
                opened.entry.position().set(&mut self.machine, position + count as u32);
                self.offer_read_window(opened, file, position, count);
                count
            }
        };
        call.set_ax(count as u16);
        Ok(())
    }

    /// A device too has a position, and its clean bit says that the input has not ended.
    fn note_device_transfer(&mut self, opened: Opened, count: usize, has_ended: bool) {
        if !self.is_pipe(opened) {
            opened
                .entry
                .position()
                .update(&mut self.machine, |at| *at = at.wrapping_add(count as u32));
            opened
                .entry
                .info()
                .update(&mut self.machine, |info| info.set(FileInfo::CLEAN, !has_ended));
        }
    }

    fn read_port(&mut self, call: &mut Call, opened: Opened, port: Port) -> Result<usize> {
        let (info, buffer, wanted) = (self.info(opened), call.ds_dx(), usize::from(call.cx()));
        let is_console = info.contains(FileInfo::DEVICE | FileInfo::CONSOLE_INPUT);
        if is_console && is_cooked(info) {
            return self.read_typed_line(call, opened, port);
        }
        // Text is read a byte at a time, so as to stop at the end of a line.
        let is_text = is_cooked(info) && port != Port::Clock;
        while call.progress.done < wanted {
            let at = buffer.advanced(call.progress.done);
            let most = if is_text { 1 } else { wanted - call.progress.done };
            let count = match port {
                Port::Installed(header) if !is_console => {
                    self.driver_transfer(header, Request::READ, at, most as u16)?.into()
                }
                _ => self.read_what_is_waiting(port, at, most)?,
            };
            call.progress.done += count;
            let ends_text = is_text && matches!(self.machine.get(at), b'\r' | CTRL_Z);
            let was_all = !is_text
                && !is_console
                && matches!(port, Port::Installed(_) | Port::Clock | Port::Stream(_));
            if count == 0 || ends_text || was_all {
                break;
            }
        }
        Ok(call.progress.done)
    }

    /// Reads at least one byte, unless the input has ended.
    pub(crate) fn read_what_is_waiting(
        &mut self,
        port: Port,
        at: FarPtr,
        most: usize,
    ) -> Result<usize> {
        self.machine.clone().lend(at, most, |buffer| {
            self.with_port(port, |device| match device.read(buffer) {
                0 if device.peek() != Input::End => Err(Stop::Wait),
                count => Ok(count),
            })
        })
    }

    fn read_typed_line(&mut self, call: &mut Call, opened: Opened, port: Port) -> Result<usize> {
        if self.keyboard.unread.is_empty() {
            let line = self.edit_line(
                call,
                Some(opened),
                Some(port),
                LINE,
                self.keyboard.last_line.clone(),
            )?;
            self.tell(port, b"\n");
            if line.first() == Some(&CTRL_Z) {
                return Ok(0);
            }
            self.keyboard.unread.extend(line.iter().chain(b"\r\n"));
            self.keyboard.last_line = line;
        }
        let count = self.keyboard.unread.len().min(call.cx().into());
        let taken: Vec<u8> = self.keyboard.unread.drain(..count).collect();
        self.machine.write(call.ds_dx(), &taken);
        Ok(count)
    }

    /// 40h. A full disk is no error: it takes nothing.
    pub(crate) fn write(&mut self, call: &mut Call) -> Result<()> {
        let opened = self.opened(Handle(call.bx()))?;
        let (mode, data, count) = (self.mode(opened), call.ds_dx(), usize::from(call.cx()));
        require(mode.writes(), Code::AccessDenied)?;
        call.fails_quietly = mode.fails_quietly();
        let written = match opened.target {
            Target::Port(port) => {
                let count = self.write_to_device(call, self.info(opened), port)?;
                self.note_device_transfer(opened, count, false);
                Some(count)
            }
            Target::File(file) => {
                let appended = self.append(opened, file, count, |dos, position| match count {
                    0 => dos.on(file.drive, |files| files.set_size(file.id, position)),
                    _ => dos.write_file(file, position, data, count),
                });
                appended.map(|()| count).unless(Code::DiskFull)?
            }
        };
        if written.is_none() {
            self.record_error(Code::DiskFull);
        }
        call.set_ax(written.unwrap_or(0) as u16);
        Ok(())
    }

    /// Has `write` put `count` bytes at a handle's position, and keeps the books.
    pub(crate) fn append(
        &mut self,
        opened: Opened,
        file: File,
        count: usize,
        write: impl FnOnce(&mut Self, u32) -> Result<()>,
    ) -> Result<()> {
        let (mode, entry) = (self.mode(opened), opened.entry);
        let position = entry.position().get(&self.machine);
        let end = position.checked_add(count as u32).filter(|&end| end <= size_limit(mode));
        let end = end.filter(|_| mode.writes()).ok_or(Code::AccessDenied)?;
        self.check_locks(file, Some(opened.index), position, count.max(1))?;
        self.catch_up(file)?;
        self.drop_read_window_of(file);
        write(self, position)?;
        // A write also undoes 5701h.
        self.note_change(opened, false);
        if mode.commits_each_write() {
            self.commit_opened(opened)?;
        } else if count > 0 {
            self.offer_write_window(opened, file, end, count, size_limit(mode));
        }
        entry.position().set(&mut self.machine, end);
        entry.size().update(&mut self.machine, |size| {
            *size = if count == 0 { end } else { end.max(*size) }
        });
        Ok(())
    }

    fn write_to_device(&mut self, call: &mut Call, info: FileInfo, port: Port) -> Result<usize> {
        let mut data = self.bytes(call.ds_dx(), call.cx().into());
        let is_text = is_cooked(info) && !matches!(port, Port::Nul | Port::Clock);
        if is_text {
            self.check_for_pause()?;
            data.truncate(data.iter().position(|&byte| byte == CTRL_Z).unwrap_or(data.len()));
        }
        let count = data.len();
        match port {
            _ if count == 0 => {}
            _ if is_text && info.contains(FileInfo::CONSOLE_OUTPUT) => {
                for piece in data.chunks(PIECE) {
                    let text = self.expand_tabs(piece);
                    self.write_port(port, &text, call)?;
                }
            }
            Port::Installed(header) if !call.progress.ignoring => {
                return Ok(self
                    .driver_transfer(header, Request::WRITE, call.ds_dx(), count as u16)?
                    .into());
            }
            _ => self.write_port(port, &data, call)?,
        }
        Ok(count)
    }
}
