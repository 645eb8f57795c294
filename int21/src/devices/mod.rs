//! Character devices: the chain that names them, and one way to use any of them.

mod built_in;
mod clock;
mod installed;
mod keyboard;
mod line_editor;

pub use built_in::{BLOCK_DRIVER, install_headers, serve_request};
pub use clock::{Calendar, now, offer_time, set_clock};
pub use installed::{SCRATCH_SIZE, send, send_from};
pub use keyboard::Keyboard;
pub use line_editor::{CTRL_Z, LineEditor};

use crate::error::{Code, Critical, Culprit, Result, Stop, device_code};
use crate::machine::{BuiltIn, Device, Input, Machine, Processor};
use abi::tables::{DeviceHeader, LISTS, Request, SETTINGS};
use abi::{FarPtr, Memory, Place};
use alloc::boxed::Box;
use alloc::vec::Vec;
use installed::Installed;
use line_editor::BACKSPACE;

/// No real chain is this long, and a broken one must end.
const MOST_DEVICES: usize = 256;

/// Where a device's bytes come from and go to.
#[derive(Clone, Copy, PartialEq)]
pub enum Port {
    Nul,
    Clock,
    BuiltIn(BuiltIn),
    Installed(Place<DeviceHeader>),
    Stream(usize),
}

pub fn find_device(memory: &impl Memory, name: [u8; 8]) -> Option<Place<DeviceHeader>> {
    let next = |header: &Place<DeviceHeader>| {
        Some(header.next().get(memory)).filter(|next| !next.is_end()).map(Place::new)
    };
    core::iter::successors(Some(LISTS.nul()), next).take(MOST_DEVICES).find(|header| {
        header.name().get(memory) == name && has_attribute(memory, *header, DeviceHeader::CHARACTER)
    })
}

pub fn has_attribute(memory: &impl Memory, header: Place<DeviceHeader>, attribute: u16) -> bool {
    header.attributes().get(memory) & attribute != 0
}

/// Moves bytes to and from any port.
pub struct Devices<M> {
    machine: M,
    /// What each [`Port::Stream`] leads to. None is ever taken away.
    streams: Vec<Box<dyn Device>>,
}

impl<M: Machine> Devices<M> {
    pub fn new(machine: M) -> Self {
        Self { machine, streams: Vec::new() }
    }

    pub fn add_stream(&mut self, stream: Box<dyn Device>) -> Port {
        self.streams.push(stream);
        Port::Stream(self.streams.len() - 1)
    }

    pub fn console(&self) -> Port {
        Port::of(Place::new(LISTS.console().get(&self.machine)))
    }

    pub fn with_port<R>(&mut self, port: Port, use_it: impl FnOnce(&mut dyn Device) -> R) -> R {
        match port {
            Port::Stream(index) => use_it(&mut *self.streams[index]),
            Port::Installed(header) => {
                use_it(&mut Installed { machine: &mut self.machine, header })
            }
            _ => built_in::with_port(&mut self.machine, port, use_it),
        }
    }

    /// `ignoring` says that the user has answered Ignore to this write's error.
    pub fn write(&mut self, port: Port, data: &[u8], ignoring: bool) -> Result<()> {
        match self.with_port(port, |device| device.write(data)) {
            Err(error) if !ignoring => Err(port.failure(device_code(error, true), true)),
            _ => Ok(()),
        }
    }

    /// Has an installed driver move bytes to or from a program's memory, and returns their count.
    pub fn driver_transfer(
        &mut self,
        header: Place<DeviceHeader>,
        command: u8,
        buffer: FarPtr,
        count: u16,
    ) -> Result<u16> {
        let request = Request { buffer, count, ..Request::new(command) };
        let writing = !matches!(command, Request::READ | Request::IOCTL_READ);
        let answer = send(&mut self.machine, header, request);
        Ok(answer.map_err(|code| Port::Installed(header).failure(code, writing))?.count.min(count))
    }

    /// Reads at least one byte, unless the input has ended.
    pub fn read_what_is_waiting(&mut self, port: Port, at: FarPtr, most: usize) -> Result<usize> {
        self.machine.clone().lend(at, most, |buffer| {
            self.with_port(port, |device| match device.read(buffer) {
                0 if device.peek() != Input::End => Err(Stop::Wait),
                count => Ok(count),
            })
        })
    }

    /// The next byte of a port, which stays there unless it is to be taken.
    pub fn input(&mut self, port: Port, takes: bool) -> Input {
        let mut byte = [0];
        self.with_port(port, |device| {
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
        })
    }

    /// Takes the next key if it is one of those wanted.
    pub fn take_key(&mut self, port: Port, is_wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
        self.with_port(port, |device| match device.peek() {
            Input::Byte(key) if is_wanted(key) => Some(key).filter(|_| device.read(&mut [0]) == 1),
            _ => None,
        })
    }

    /// Writes a message of DOS's own, which has nobody to report its failure to.
    pub fn tell(&mut self, port: Port, text: &[u8]) {
        let text = self.expand_tabs(text);
        let _ = self.with_port(port, |device| device.write(&text));
    }

    /// Turns tabs into spaces, and keeps count of the column.
    pub fn expand_tabs(&mut self, text: &[u8]) -> Vec<u8> {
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
}

impl Port {
    /// Tells a driver that wants to know of an open or a close.
    pub fn announce(self, machine: &mut impl Processor, is_open: bool) {
        if let Self::Installed(header) = self
            && has_attribute(machine, header, DeviceHeader::OPEN_CLOSE)
        {
            let command = if is_open { Request::OPEN } else { Request::CLOSE };
            // MS-DOS goes on whatever the driver answers.
            let _ = send(machine, header, Request::new(command));
        }
    }

    fn failure(self, code: Code, writing: bool) -> Stop {
        match self.header() {
            Some(header) => Stop::Critical(Critical {
                code,
                writing,
                culprit: Culprit::Device(header.pointer()),
            }),
            None => Code::AccessDenied.into(),
        }
    }
}
