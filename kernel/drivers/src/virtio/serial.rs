//! One port of virtio-serial. The host may take any time over what it is sent.

use super::{Device, Found, INBOX_SIZE, Setup};
use crate::Hardware;
use alloc::boxed::Box;
use zerocopy::IntoBytes;

const MULTIPORT: u32 = 1 << 1;
const CONTROL_QUEUE: u16 = 3;

const DEVICE_READY: u16 = 0;
const PORT_READY: u16 = 3;
const PORT_OPEN: u16 = 6;

/// Few enough pages for any queue, however they are scattered.
const MOST_SENT: usize = 128 * 1024;

pub struct SerialPort<H> {
    device: Device<H>,
    /// The next is the one for sending.
    receive_queue: u16,
    inbox: Box<[u8; INBOX_SIZE]>,
}

impl<H: Hardware> SerialPort<H> {
    /// `number` is not 0, whose queues lie elsewhere.
    pub fn open(found: Found<H>, number: u16) -> Option<Self> {
        let receive_queue = 2 * (number + 1);
        let setup = Setup { features: MULTIPORT, queues: receive_queue + 2, seconds: u32::MAX };
        let mut device = found.open(setup)?;
        for event in [DEVICE_READY, PORT_READY, PORT_OPEN] {
            // The port's number in 32 bits, the event, and its value.
            device.exchange(CONTROL_QUEUE, &[[number, 0, event, 1].as_bytes()], &mut []).ok()?;
        }
        Some(Self { device, receive_queue, inbox: Box::new([0; INBOX_SIZE]) })
    }

    pub fn send(&mut self, data: &[u8]) {
        for piece in data.chunks(MOST_SENT) {
            // It has no deadline to miss.
            let _ = self.device.exchange(self.receive_queue + 1, &[piece], &mut []);
        }
    }

    /// Takes what has arrived. Never waits.
    pub fn collect(&mut self) -> &[u8] {
        let length = self.device.collect(self.receive_queue, &mut self.inbox);
        &self.inbox[..length]
    }
}
