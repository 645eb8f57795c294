//! The drivers that need no loading: their headers, and what they answer a program that calls them.

use super::Port;
use super::clock::ClockDevice;
use crate::error::{Code, device_code};
use crate::machine::{BuiltIn, Device, Input, Machine, Stubs};
use abi::tables::{BUILT_IN_DEVICES, DeviceHeader, LISTS, Request};
use abi::{FarPtr, Place, Regs};
use vfs::DeviceError;

const CONSOLE: u16 = DeviceHeader::CHARACTER
    | DeviceHeader::USES_INT_29
    | DeviceHeader::CONSOLE_OUTPUT
    | DeviceHeader::CONSOLE_INPUT;
const SERIAL: u16 = DeviceHeader::CHARACTER;
/// These two are what MS-DOS 7's drivers show.
const PRINTER: u16 = 0xA0C0;
const DISKS: u16 = 0x48C2;

/// In MS-DOS's order. Each has its header in DOS's segment; NUL's is in the List of Lists.
const DEVICES: [(&[u8; 8], u16, Port); 13] = [
    (b"CON     ", CONSOLE, Port::BuiltIn(BuiltIn::Console)),
    (b"AUX     ", SERIAL, Port::BuiltIn(BuiltIn::Serial(0))),
    (b"PRN     ", PRINTER, Port::BuiltIn(BuiltIn::Printer(0))),
    (b"CLOCK$  ", DeviceHeader::CHARACTER | DeviceHeader::CLOCK, Port::Clock),
    (&[0; 8], DISKS, Port::Nul),
    (b"COM1    ", SERIAL, Port::BuiltIn(BuiltIn::Serial(0))),
    (b"LPT1    ", PRINTER, Port::BuiltIn(BuiltIn::Printer(0))),
    (b"LPT2    ", PRINTER, Port::BuiltIn(BuiltIn::Printer(1))),
    (b"LPT3    ", PRINTER, Port::BuiltIn(BuiltIn::Printer(2))),
    (b"COM2    ", SERIAL, Port::BuiltIn(BuiltIn::Serial(1))),
    (b"COM3    ", SERIAL, Port::BuiltIn(BuiltIn::Serial(2))),
    (b"COM4    ", SERIAL, Port::BuiltIn(BuiltIn::Serial(3))),
    (b"NUL     ", DeviceHeader::CHARACTER | DeviceHeader::NUL, Port::Nul),
];
const NUL: usize = DEVICES.len() - 1;

pub const CLOCK_DRIVER: Place<DeviceHeader> = BUILT_IN_DEVICES.nth(3);
/// Stands for the kernel's own disks, which take no requests.
pub const BLOCK_DRIVER: Place<DeviceHeader> = BUILT_IN_DEVICES.nth(4);
/// The bytes of each strategy routine.
const STUB_SIZE: u16 = 3;

impl Stubs {
    /// How many strategy routines there must be.
    pub const DEVICES: usize = DEVICES.len();
}

fn header_of(index: usize) -> Place<DeviceHeader> {
    if index == NUL { LISTS.nul() } else { BUILT_IN_DEVICES.nth(index) }
}

impl Port {
    pub fn of(header: Place<DeviceHeader>) -> Self {
        let address = header.pointer().linear();
        let index =
            (0..DEVICES.len()).find(|&index| header_of(index).pointer().linear() == address);
        index.map_or(Self::Installed(header), |index| DEVICES[index].2)
    }

    pub fn header(self) -> Option<Place<DeviceHeader>> {
        match self {
            Self::Installed(header) => Some(header),
            Self::Nul => Some(LISTS.nul()),
            _ => DEVICES.iter().position(|&(_, _, port)| port == self).map(header_of),
        }
    }
}

pub fn install_headers(machine: &mut impl Machine, stubs: &Stubs) {
    for (index, &(&name, attributes, port)) in DEVICES.iter().enumerate() {
        let next = if index + 1 == NUL {
            FarPtr::END
        } else {
            header_of((index + 1) % DEVICES.len()).pointer()
        };
        let strategy = stubs.device_strategies + STUB_SIZE * index as u16;
        let header = header_of(index);
        header.set(
            machine,
            DeviceHeader { next, attributes, strategy, interrupt: stubs.far_return, name },
        );
        match port {
            Port::BuiltIn(BuiltIn::Console) => LISTS.console().set(machine, header.pointer()),
            Port::Clock => LISTS.clock().set(machine, header.pointer()),
            _ => {}
        }
    }
}

pub fn with_port<R>(
    machine: &mut impl Machine,
    port: Port,
    use_it: impl FnOnce(&mut dyn Device) -> R,
) -> R {
    match port {
        Port::BuiltIn(which) => machine.with_device(which, use_it),
        Port::Clock => use_it(&mut ClockDevice(machine)),
        _ => use_it(&mut Nul),
    }
}

/// Serves the request at ES:BX. It is done at once, which leaves the interrupt routine nothing to do.
pub fn serve_request(machine: &mut impl Machine, regs: &mut Regs) {
    let strategy = regs.pop(machine).wrapping_sub(STUB_SIZE);
    regs.return_far(machine);
    let packet = Place::<Request>::new(regs.es_bx());
    let called =
        (0..DEVICES.len()).find(|&index| header_of(index).strategy().get(machine) == strategy);
    let outcome = match called.filter(|&index| header_of(index) != BLOCK_DRIVER) {
        Some(index) => carry_out(machine, DEVICES[index].2, packet),
        None => Err(Code::UnknownCommand),
    };
    let status = outcome.unwrap_or_else(|code| Request::ERROR | u16::from(code.for_driver()));
    packet.status().set(machine, status | Request::DONE);
}

fn carry_out(machine: &mut impl Machine, port: Port, packet: Place<Request>) -> Result<u16, Code> {
    let Request { command, buffer, count, .. } = packet.get(machine);
    let busy_if = |is_busy: bool| Ok(if is_busy { Request::BUSY } else { 0 });
    match command {
        Request::READ => {
            let data = read_waiting(machine, port, count.into());
            machine.write(buffer, &data);
            packet.count().set(machine, data.len() as u16);
        }
        Request::PEEK | Request::INPUT_STATUS => {
            match with_port(machine, port, |device| device.peek()) {
                Input::Byte(byte) if command == Request::PEEK => packet.media().set(machine, byte),
                input => return busy_if(!matches!(input, Input::Byte(_))),
            }
        }
        Request::FLUSH_INPUT => with_port(machine, port, |device| device.discard_input()),
        Request::WRITE | Request::WRITE_AND_VERIFY => {
            let mut data = alloc::vec![0; count.into()];
            machine.read(buffer, &mut data);
            let written = with_port(machine, port, |device| device.write(&data));
            written.map_err(|error| device_code(error, true))?;
        }
        Request::OUTPUT_STATUS => {
            return busy_if(!with_port(machine, port, |device| device.can_write()));
        }
        Request::FLUSH_OUTPUT | Request::OPEN | Request::CLOSE => {}
        _ => return Err(Code::UnknownCommand),
    }
    Ok(0)
}

fn read_waiting(machine: &mut impl Machine, port: Port, count: usize) -> alloc::vec::Vec<u8> {
    let (mut data, mut done) = (alloc::vec![0; count], 0);
    while done < count {
        match with_port(machine, port, |device| device.peek()) {
            Input::Byte(_) => {
                done += with_port(machine, port, |device| device.read(&mut data[done..]))
            }
            Input::Nothing => machine.halt(),
            Input::End => break,
        }
    }
    data.truncate(done);
    data
}

struct Nul;

impl Device for Nul {
    fn write(&mut self, _: &[u8]) -> Result<(), DeviceError> {
        Ok(())
    }

    fn peek(&mut self) -> Input {
        Input::End
    }

    fn read(&mut self, _: &mut [u8]) -> usize {
        0
    }
}
