//! Character devices: the chain that names them, and one way to use any of them.

mod built_in;
mod clock;
mod disk;
mod installed;
mod units;

pub use built_in::{BLOCK_DRIVER, install_headers, serve_request};
pub use disk::{Buffer, DriverDisk};
pub use installed::{SCRATCH_SIZE, send, send_from};

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::{Code, Critical, Culprit, Result, Stop, device_code};
use crate::machine::{BuiltIn, Device, Machine};
use abi::tables::{DeviceHeader, LISTS, Request};
use abi::{FarPtr, Place};
use installed::Installed;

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

impl<M: Machine> Dos<M> {
    pub(crate) fn find_device(&self, name: [u8; 8]) -> Option<Place<DeviceHeader>> {
        let next = |header: &Place<DeviceHeader>| {
            Some(header.next().get(&self.machine)).filter(|next| !next.is_end()).map(Place::new)
        };
        core::iter::successors(Some(LISTS.nul()), next).take(MOST_DEVICES).find(|header| {
            header.name().get(&self.machine) == name
                && self.has_attribute(*header, DeviceHeader::CHARACTER)
        })
    }

    pub(crate) fn has_attribute(&self, header: Place<DeviceHeader>, attribute: u16) -> bool {
        header.attributes().get(&self.machine) & attribute != 0
    }

    pub(crate) fn console_port(&self) -> Port {
        Port::of(Place::new(LISTS.console().get(&self.machine)))
    }

    pub(crate) fn with_port<R>(
        &mut self,
        port: Port,
        use_it: impl FnOnce(&mut dyn Device) -> R,
    ) -> R {
        match port {
            Port::Stream(index) => use_it(&mut *self.streams[index]),
            Port::Installed(header) => {
                use_it(&mut Installed { machine: &mut self.machine, header })
            }
            _ => built_in::with_port(&mut self.machine, port, use_it),
        }
    }

    pub(crate) fn write_port(&mut self, port: Port, data: &[u8], call: &Call) -> Result<()> {
        match self.with_port(port, |device| device.write(data)) {
            Err(error) if !call.progress.ignoring => {
                Err(port.failure(device_code(error, true), true))
            }
            _ => Ok(()),
        }
    }

    /// Has an installed driver move bytes to or from a program's memory, and returns their count.
    pub(crate) fn driver_transfer(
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

    /// Tells a driver that wants to know of an open or a close.
    pub(crate) fn announce(&mut self, port: Port, is_open: bool) {
        if let Port::Installed(header) = port
            && self.has_attribute(header, DeviceHeader::OPEN_CLOSE)
        {
            let command = if is_open { Request::OPEN } else { Request::CLOSE };
            // MS-DOS goes on whatever the driver answers.
            let _ = send(&mut self.machine, header, Request::new(command));
        }
    }
}

impl Port {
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
