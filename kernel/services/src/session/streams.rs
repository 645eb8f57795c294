//! What handles 0, 1 and 2 of a run lead to.

use super::{Session, Surroundings};
use alloc::boxed::Box;
use hostlink::{Message, Pauses};
use int21::{Device, Input};
use vfs::DeviceError;

/// In timer ticks: how long the first look at a silent pipe waits. Compilers look for a key now and
/// then, and nothing may ever come.
const FIRST_PATIENCE: u32 = 18;

impl<P: Surroundings> Session<P> {
    /// The device for [`Message::Echo`], which stands for the input, or for an output stream.
    pub(super) fn stream(&'static self, stream: Message) -> Box<dyn Device> {
        match stream {
            Message::Echo if !self.is_terminal(stream) => {
                Box::new(Inlet { session: self, patience: FIRST_PATIENCE, pauses: Pauses::NEW })
            }
            _ => Box::new(Outlet { session: self, stream }),
        }
    }
}

/// Standard output, standard error, or a terminal's input.
struct Outlet<P: 'static> {
    session: &'static Session<P>,
    stream: Message,
}

impl<P: Surroundings> Outlet<P> {
    fn console(&self) -> impl Device {
        self.session.console
    }

    /// Redirected output is a file at its end. MS-DOS's shell cannot redirect standard error, so
    /// programs such as MORE count on finding the keyboard there.
    fn has_keys(&self) -> bool {
        self.stream != Message::Output || self.session.is_terminal(self.stream)
    }
}

impl<P: Surroundings> Device for Outlet<P> {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        self.session.print_and_draw(self.stream, data);
        Ok(())
    }

    fn peek(&mut self) -> Input {
        if self.has_keys() { self.console().peek() } else { Input::End }
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        if self.has_keys() { self.console().read(buffer) } else { 0 }
    }

    fn listen(&mut self) {
        if self.has_keys() {
            self.console().listen();
        }
    }

    fn discard_input(&mut self) {
        self.console().discard_input();
    }
}

/// Standard input from a pipe or a file.
struct Inlet<P: 'static> {
    session: &'static Session<P>,
    patience: u32,
    pauses: Pauses,
}

impl<P: Surroundings> Inlet<P> {
    /// Once a pipe has spoken, a pause in it must not look like the end of a file.
    fn await_input(&mut self) -> bool {
        let has_come = self.session.link.await_input(self.patience);
        self.patience = if has_come { u32::MAX } else { 0 };
        has_come
    }
}

impl<P: Surroundings> Device for Inlet<P> {
    /// Programs write to handle 0 to reach the user.
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        self.session.print_and_draw(Message::Error, data);
        Ok(())
    }

    fn is_data(&self) -> bool {
        true
    }

    fn peek(&mut self) -> Input {
        if !self.await_input() {
            return Input::Nothing;
        }
        self.session.link.input().waiting().first().map_or(Input::End, |&byte| Input::Byte(byte))
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let mut done = 0;
        while done < buffer.len() {
            let patience = self.pauses.patience(&buffer[..done]);
            if patience.is_some_and(|ticks| !self.session.link.await_input(ticks)) {
                self.pauses.cut_short();
                break;
            }
            let has_come = self.await_input();
            let mut input = self.session.link.input();
            let count = input.waiting().len().min(buffer.len() - done);
            if !has_come || count == 0 {
                break;
            }
            buffer[done..][..count].copy_from_slice(&input.waiting()[..count]);
            self.pauses.watch(&buffer[done..][..count]);
            input.consume(count);
            done += count;
            self.session.is_input_data.set(true);
        }
        done
    }
}
