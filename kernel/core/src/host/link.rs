//! The virtio serial port to the `ferrodos` command.
//!
//! A wait for the host lets interrupts in, whose handlers may print. So only the port is locked
//! during one, and what they print waits in the outbox.

use crate::entries::{self, Kind};
use crate::memory::RealMemory;
use crate::storage::Pc;
use crate::{idle, real};
use abi::{FarPtr, Memory, Regs};
use alloc::boxed::Box;
use drivers::virtio::{self, Device, INBOX_SIZE, Setup};
use hostlink::{InputBuffer, Message, Outbox, SERIAL_PORT};
use services::bios::TICKS;
use spin::Mutex;
use zerocopy::IntoBytes;

const MULTIPORT: u32 = 1 << 1;
const CONTROL_QUEUE: u16 = 3;
const RECEIVE_QUEUE: u16 = 2 * (SERIAL_PORT + 1);
const SEND_QUEUE: u16 = RECEIVE_QUEUE + 1;
const TIMER: u8 = 0x08;

struct Port {
    device: Device<Pc>,
    inbox: [u8; INBOX_SIZE],
}

static PORT: Mutex<Option<Box<Port>>> = Mutex::new(None);
static OUTBOX: Mutex<Outbox> = Mutex::new(Outbox::NEW);
pub static INPUT: Mutex<InputBuffer> = Mutex::new(InputBuffer::NEW);
/// The timer's handler before ours, and the entry that sends what was gathered.
static AFTER_TICK: Mutex<[FarPtr; 2]> = Mutex::new([FarPtr::NULL; 2]);

pub fn open() -> Option<()> {
    const DEVICE_READY: u16 = 0;
    const PORT_READY: u16 = 3;
    const PORT_OPEN: u16 = 6;
    let setup = Setup { features: MULTIPORT, queues: SEND_QUEUE + 1, seconds: u32::MAX };
    let mut device = virtio::find(&Pc, virtio::Kind::Console).next()?.open(setup)?;
    for event in [DEVICE_READY, PORT_READY, PORT_OPEN] {
        // The port's number in 32 bits, the event, and its value.
        device.exchange(CONTROL_QUEUE, &[[SERIAL_PORT, 0, event, 1].as_bytes()], &mut []).ok()?;
    }
    *PORT.lock() = Some(Box::new(Port { device, inbox: [0; INBOX_SIZE] }));
    *AFTER_TICK.lock() = [entries::hook(TIMER, tick), entries::add(Kind::Interrupt, |_| flush())];
    Some(())
}

/// Sending comes after the BIOS has ended the interrupt, so that a wait for the host can sleep.
fn tick(regs: &mut Regs) {
    let [previous, send] = *AFTER_TICK.lock();
    if !OUTBOX.lock().is_empty() {
        regs.enter_handler(&mut RealMemory, send);
    }
    regs.enter_handler(&mut RealMemory, previous);
}

pub fn ticks() -> u32 {
    RealMemory.get(TICKS)
}

/// Sends a message now or, in a flood of them, within a tick of the timer.
pub fn post(message: Message, data: &[u8]) {
    let mut outbox = OUTBOX.lock();
    outbox.post(message, data);
    let is_due = outbox.is_due(ticks());
    drop(outbox);
    if is_due {
        flush();
    }
}

pub fn send(message: Message, data: &[u8]) {
    OUTBOX.lock().post(message, data);
    flush();
}

fn flush() {
    let Some(mut port) = PORT.try_lock() else { return };
    let Some(Port { device, .. }) = port.as_deref_mut() else { return };
    while !OUTBOX.lock().is_empty() {
        let bytes = OUTBOX.lock().take();
        // It has no deadline to miss.
        let _ = device.exchange(SEND_QUEUE, &[&bytes], &mut []);
    }
}

/// No input may be on its way.
pub fn send_and_await_answer(message: Message, data: &[u8]) {
    send(message, data);
    if let Some(Port { device, inbox }) = PORT.lock().as_deref_mut() {
        while device.collect(RECEIVE_QUEUE, inbox) == 0 {
            real::halt();
        }
    }
}

/// Sends the last message. A send that an interrupt has cut into will never go on.
pub fn close(data: &[u8]) -> ! {
    if PORT.is_locked() {
        crate::failure::stop(format_args!("Ferrodos was stopped while it wrote to the host"));
    }
    send(Message::End, data);
    loop {
        real::halt();
    }
}

/// Asks the host for more input if all of it has been read.
pub fn ask_for_input() {
    if INPUT.lock().take_need() {
        send(Message::WantInput, &[]);
    }
}

/// Takes in what the host has sent, and says whether there is input to read or has been an end.
pub fn receive() -> bool {
    let mut input = INPUT.lock();
    if let Some(Some(port)) = PORT.try_lock().as_deref_mut() {
        let Port { device, inbox } = &mut **port;
        let length = device.collect(RECEIVE_QUEUE, inbox);
        input.receive(&inbox[..length]);
    }
    !input.waiting().is_empty() || input.is_at_end()
}

/// Waits for input or its end, but for no more than so many ticks. Says whether either came.
pub fn await_input(patience: u32) -> bool {
    let start = ticks();
    ask_for_input();
    while !receive() {
        match ticks().wrapping_sub(start) {
            waited if waited >= patience => return false,
            // A host that has the input at hand answers long before a sleep would end.
            ..=1 => {}
            _ => idle::rest(),
        }
        real::breathe();
        ask_for_input();
    }
    true
}
