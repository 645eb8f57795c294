//! Virtio devices on PCI, through the legacy interface, which needs only ports.
//!
//! Each queue holds one request at a time: [`Device::exchange`] lends the device some buffers
//! to read and some to write, and waits until it has finished with them.

mod disk;
mod queue;
mod serial;

pub use disk::Disk;
pub use serial::SerialPort;

use crate::pci::{self, Command, Function, Identity};
use crate::wait::{self, Seconds};
use crate::{Hardware, Result};
use alloc::vec::Vec;
use memory::PAGE;
use queue::{Access, Queue};
use vfs::DeviceError;
use zerocopy::{FromBytes, IntoBytes};

const VENDOR: u16 = 0x1AF4;

/// The most that one [`Device::collect`] brings.
const INBOX_SIZE: usize = 4096;

/// The registers, as offsets from the first port.
mod register {
    pub const DEVICE_FEATURES: u16 = 0;
    pub const DRIVER_FEATURES: u16 = 4;
    pub const QUEUE_PAGE: u16 = 8;
    pub const QUEUE_SIZE: u16 = 12;
    pub const QUEUE_SELECT: u16 = 14;
    pub const QUEUE_NOTIFY: u16 = 16;
    pub const STATUS: u16 = 18;
    pub const CONFIGURATION: u16 = 20;
}

const RESET: u8 = 0;
const FOUND: u8 = 1 | 2;
const READY: u8 = FOUND | 4;

/// What a device does, as its PCI device number says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Block = 0x1001,
    Console = 0x1003,
}

/// A device that has not been disturbed yet: the BIOS may still be driving it.
#[derive(Clone)]
pub struct Found<H> {
    hardware: H,
    function: Function,
    ports: u16,
}

/// Whether the kernel has a driver for such a device.
pub fn has_driver(identity: Identity) -> bool {
    let kinds = [Kind::Block, Kind::Console];
    identity.vendor == VENDOR && kinds.iter().any(|&kind| kind as u16 == identity.device)
}

/// The devices of one kind on the root bus, in the order of their slots.
pub fn find<H: Hardware>(hardware: &H, kind: Kind) -> impl Iterator<Item = Found<H>> {
    pci::functions(hardware).filter_map(move |function| Found::at(hardware, function, kind))
}

impl<H: Hardware> Found<H> {
    pub fn at(hardware: &H, function: Function, kind: Kind) -> Option<Self> {
        if function.identity(hardware) != (Identity { vendor: VENDOR, device: kind as u16 }) {
            return None;
        }
        let ports = function.ports(hardware, 0)?;
        function.enable(hardware, Command::PORTS);
        Some(Self { hardware: hardware.clone(), function, ports })
    }

    pub fn features(&self) -> u32 {
        self.hardware.in32(self.ports + register::DEVICE_FEATURES)
    }

    /// Reads from the part of the configuration that depends on the kind of device.
    pub fn configuration<T: FromBytes + IntoBytes>(&self, offset: u16) -> T {
        let mut value = T::new_zeroed();
        let ports = self.ports + register::CONFIGURATION + offset..;
        for (byte, port) in value.as_mut_bytes().iter_mut().zip(ports) {
            *byte = self.hardware.in8(port);
        }
        value
    }

    /// Resets the device and takes it over. Fails if it has too few queues.
    pub fn open(self, setup: Setup) -> Option<Device<H>> {
        let Self { hardware, function, ports } = &self;
        hardware.out8(ports + register::STATUS, RESET);
        function.enable(hardware, Command::BUS_MASTER | Command::NO_INTERRUPTS);
        let queues = (0..setup.queues).map(|index| {
            hardware.out16(ports + register::QUEUE_SELECT, index);
            let size = hardware.in16(ports + register::QUEUE_SIZE);
            size.is_power_of_two().then(|| Queue::new(hardware, size))
        });
        let queues = queues.collect::<Option<_>>()?;
        let features = setup.features & self.features();
        let mut device = Device { found: self, features, patience: Seconds(setup.seconds), queues };
        device.restart();
        Some(device)
    }
}

/// What a driver asks of its device.
#[derive(Clone, Copy)]
pub struct Setup {
    /// The features to use if the device has them.
    pub features: u32,
    pub queues: u16,
    /// How long a request may take.
    pub seconds: u32,
}

/// A running device.
pub struct Device<H> {
    found: Found<H>,
    features: u32,
    patience: Seconds,
    queues: Vec<Queue>,
}

impl<H: Hardware> Device<H> {
    fn restart(&mut self) {
        let Found { hardware, ports, .. } = &self.found;
        hardware.out8(ports + register::STATUS, RESET);
        hardware.out8(ports + register::STATUS, FOUND);
        hardware.out32(ports + register::DRIVER_FEATURES, self.features);
        for (index, queue) in (0..).zip(&mut self.queues) {
            hardware.out16(ports + register::QUEUE_SELECT, index);
            hardware.out32(ports + register::QUEUE_PAGE, queue.empty(hardware).0 / PAGE as u32);
        }
        hardware.out8(ports + register::STATUS, READY);
    }

    /// Has the device read the buffers of `send` and fill those of `receive`, and returns how many
    /// bytes it says that it wrote. Empty buffers are skipped. A device that does not answer is
    /// reset, so that it cannot touch the buffers later. A request with more runs than the queue
    /// holds fails before the device sees it.
    pub fn exchange(
        &mut self,
        index: u16,
        send: &[&[u8]],
        receive: &mut [&mut [u8]],
    ) -> Result<usize> {
        let Found { hardware, ports, .. } = &self.found;
        let queue = &mut self.queues[usize::from(index)];
        let mut add = |start, bytes, access| {
            let mut runs = hardware.runs(start, bytes);
            runs.try_for_each(|run| queue.add(hardware, run, access)).ok_or(DeviceError::Failed)
        };
        for data in send {
            add(hardware.lend(data), data.len(), Access::DeviceReads)?;
        }
        for buffer in receive {
            add(hardware.lend_mut(buffer), buffer.len(), Access::DeviceWrites)?;
        }
        queue.offer(hardware);
        hardware.out16(ports + register::QUEUE_NOTIFY, index);
        let written = wait::until(hardware, self.patience, || queue.finished(hardware));
        Ok(written.inspect_err(|_| self.restart())?)
    }

    /// Takes what has arrived on a queue that the device fills in its own time, and returns its
    /// length. Never waits. The device may send from the first call on.
    fn collect(&mut self, index: u16, buffer: &mut [u8; INBOX_SIZE]) -> usize {
        let Found { hardware, ports, .. } = &self.found;
        let queue = &mut self.queues[usize::from(index)];
        let Some(length) = queue.finished(hardware) else { return 0 };
        let inbox = *queue.inbox.get_or_insert_with(|| hardware.allocate(INBOX_SIZE, 1));
        let length = length.min(INBOX_SIZE);
        hardware.load(inbox.linear, &mut buffer[..length]);
        queue.add(hardware, inbox.run(INBOX_SIZE), Access::DeviceWrites);
        queue.offer(hardware);
        hardware.out16(ports + register::QUEUE_NOTIFY, index);
        length
    }
}
