//! Talking to a driver that CONFIG.SYS has loaded.

use crate::error::{Code, device_error};
use crate::machine::{Device, Input, Processor};
use abi::map::DOS;
use abi::tables::{DeviceHeader, LOW_POOL, Request};
use abi::{FarPtr, Place, Regs};
use vfs::DeviceError;

/// DOS makes one request at a time.
const PACKET: Place<Request> = Place::new(DOS.at(0x340));
/// Where the kernel's own bytes pass to and from a driver.
pub const SCRATCH: FarPtr = DOS.at(LOW_POOL.start);
pub const SCRATCH_SIZE: u16 = 64;

/// Makes a request, and returns it as the driver left it.
pub fn send(
    machine: &mut impl Processor,
    header: Place<DeviceHeader>,
    request: Request,
) -> Result<Request, Code> {
    let answer = send_from(machine, header, request, PACKET);
    if answer.status & Request::ERROR == 0 {
        Ok(answer)
    } else {
        Err(Code::from_driver(answer.status as u8))
    }
}

pub fn send_from(
    machine: &mut impl Processor,
    header: Place<DeviceHeader>,
    request: Request,
    packet: Place<Request>,
) -> Request {
    packet.set(machine, request);
    for routine in [header.strategy(), header.interrupt()] {
        let mut regs = Regs::default();
        regs.set_es_bx(packet.pointer());
        regs.set_ds_si(header.pointer());
        machine.call_far(FarPtr::new(header.pointer().segment, routine.get(machine)), &mut regs);
    }
    packet.get(machine)
}

/// An installed character driver, used as the built-in ones are.
pub struct Installed<'a, M> {
    pub machine: &'a mut M,
    pub header: Place<DeviceHeader>,
}

impl<M: Processor> Installed<'_, M> {
    fn send(&mut self, command: u8, count: usize) -> Result<Request, Code> {
        let request = Request { buffer: SCRATCH, count: count as u16, ..Request::new(command) };
        send(self.machine, self.header, request)
    }

    /// The answer, unless the driver is busy or fails.
    fn ask(&mut self, command: u8) -> Option<Request> {
        self.send(command, 0).ok().filter(|answer| answer.status & Request::BUSY == 0)
    }
}

impl<M: Processor> Device for Installed<'_, M> {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        data.chunks(SCRATCH_SIZE.into()).try_for_each(|chunk| {
            self.machine.write(SCRATCH, chunk);
            self.send(Request::WRITE, chunk.len()).map(drop).map_err(device_error)
        })
    }

    fn peek(&mut self) -> Input {
        self.ask(Request::PEEK).map_or(Input::Nothing, |answer| Input::Byte(answer.media))
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let Some(place) = buffer.first_mut() else { return 0 };
        let has_byte = self.peek() != Input::Nothing && self.send(Request::READ, 1).is_ok();
        *place = self.machine.get(SCRATCH);
        has_byte.into()
    }

    fn discard_input(&mut self) {
        self.ask(Request::FLUSH_INPUT);
    }

    fn can_write(&mut self) -> bool {
        self.ask(Request::OUTPUT_STATUS).is_some()
    }
}
