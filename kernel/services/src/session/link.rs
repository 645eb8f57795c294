//! Messages to the host, and standard input from it.
//!
//! A wait for the host lets interrupts in, whose handlers may print. So only the wire is borrowed
//! during one, and what they print waits in the outbox.

use super::Surroundings;
use crate::bios::TICKS;
use alloc::boxed::Box;
use core::cell::{Cell, RefCell, RefMut};
use drivers::Hardware;
use drivers::virtio::SerialPort;
use hostlink::{InputBuffer, Message, Outbox};

/// A host that has input at hand answers long before a sleep would end. So for this many ticks after
/// it was asked, the wait for it is a busy one.
const PROMPT: u32 = 2;

/// Carries bytes to and from the host.
pub trait Wire {
    /// Waits until the host has taken them.
    fn send(&mut self, data: &[u8]);

    /// Takes what has arrived. Never waits.
    fn collect(&mut self) -> &[u8];
}

impl<H: Hardware> Wire for SerialPort<H> {
    fn send(&mut self, data: &[u8]) {
        SerialPort::send(self, data);
    }

    fn collect(&mut self) -> &[u8] {
        SerialPort::collect(self)
    }
}

pub struct Link<P> {
    pc: P,
    wire: RefCell<Box<dyn Wire>>,
    outbox: RefCell<Outbox>,
    input: RefCell<InputBuffer>,
    /// The tick in which input was asked for, while the answer may still be a prompt one.
    asked_at: Cell<Option<u32>>,
}

impl<P: Surroundings> Link<P> {
    pub fn new(pc: P, wire: Box<dyn Wire>) -> Self {
        Self {
            pc,
            wire: wire.into(),
            outbox: Outbox::NEW.into(),
            input: InputBuffer::NEW.into(),
            asked_at: Cell::new(None),
        }
    }

    pub fn ticks(&self) -> u32 {
        self.pc.get(TICKS)
    }

    /// Sends a message now or, in a flood of them, holds it back.
    pub fn post(&self, message: Message, data: &[u8]) {
        let mut outbox = self.outbox.borrow_mut();
        outbox.post(message, data);
        let is_due = outbox.is_due(self.ticks());
        drop(outbox);
        if is_due {
            self.flush();
        }
    }

    pub fn send(&self, message: Message, data: &[u8]) {
        self.outbox.borrow_mut().post(message, data);
        self.flush();
    }

    pub fn is_holding_back(&self) -> bool {
        !self.outbox.borrow().is_empty()
    }

    pub fn flush(&self) {
        let Ok(mut wire) = self.wire.try_borrow_mut() else { return };
        while self.is_holding_back() {
            let bytes = self.outbox.borrow_mut().take();
            wire.send(&bytes);
        }
    }

    /// No input may be on its way.
    pub fn send_and_await_answer(&self, message: Message, data: &[u8]) {
        self.send(message, data);
        let mut wire = self.wire.borrow_mut();
        while wire.collect().is_empty() {
            self.pc.halt();
        }
    }

    /// Sends the last message. A send that an interrupt has cut into will never go on.
    pub fn close(&self, data: &[u8]) -> ! {
        if self.wire.try_borrow_mut().is_err() {
            self.pc.give_up("Ferrodos was stopped while it wrote to the host");
        }
        self.send(Message::End, data);
        loop {
            self.pc.halt();
        }
    }

    /// The input that has arrived.
    pub fn input(&self) -> RefMut<'_, InputBuffer> {
        self.input.borrow_mut()
    }

    /// Asks the host for more input if all of it has been read.
    pub fn ask_for_input(&self) {
        let is_needed = self.input().take_need();
        if is_needed {
            self.send(Message::WantInput, &[]);
            self.asked_at.set(Some(self.ticks()));
        }
    }

    /// Whether the host was asked for input only a moment ago.
    pub fn expects_input(&self) -> bool {
        self.asked_at.update(|at| at.filter(|&at| self.ticks().wrapping_sub(at) < PROMPT));
        self.asked_at.get().is_some()
    }

    /// Takes in what the host has sent, and says whether there is input to read or has been an end.
    pub fn receive(&self) -> bool {
        let mut input = self.input();
        if let Ok(mut wire) = self.wire.try_borrow_mut() {
            input.receive(wire.collect());
        }
        !input.waiting().is_empty() || input.is_at_end()
    }

    /// Waits for input or its end, but for no more than so many ticks. Says whether either came.
    pub fn await_input(&self, patience: u32) -> bool {
        let start = self.ticks();
        self.ask_for_input();
        while !self.receive() {
            if self.ticks().wrapping_sub(start) >= patience {
                return false;
            }
            if !self.expects_input() {
                self.pc.rest();
            }
            self.pc.breathe();
            self.ask_for_input();
        }
        true
    }
}
