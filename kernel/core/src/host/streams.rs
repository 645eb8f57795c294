//! What handles 0, 1 and 2 of a run lead to.

use super::{link, output};
use crate::console::Console;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use hostlink::{Message, Pauses};
use int21::{Device, Input};
use vfs::DeviceError;

/// In timer ticks: how long the first look at a silent pipe waits. Compilers look for a key now and
/// then, and nothing may ever come.
const FIRST_PATIENCE: u32 = 18;

static IS_DATA: AtomicBool = AtomicBool::new(false);

/// Whether a program has read piped input through its handle.
pub fn is_input_data() -> bool {
    IS_DATA.load(Relaxed)
}

/// Standard output, standard error, or a terminal's input.
pub struct Outlet(pub Message);

impl Outlet {
    /// Redirected output is a file at its end. MS-DOS's shell cannot redirect standard error, so
    /// programs such as MORE count on finding the keyboard there.
    fn has_keys(&self) -> bool {
        self.0 != Message::Output || output::is_terminal(self.0)
    }
}

impl Device for Outlet {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        output::print_and_draw(self.0, data);
        Ok(())
    }

    fn peek(&mut self) -> Input {
        if self.has_keys() { Console.peek() } else { Input::End }
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        if self.has_keys() { Console.read(buffer) } else { 0 }
    }

    fn listen(&mut self) {
        if self.has_keys() {
            Console.listen();
        }
    }

    fn discard_input(&mut self) {
        Console.discard_input();
    }
}

/// Standard input from a pipe or a file.
pub struct Inlet {
    patience: u32,
    pauses: Pauses,
}

impl Inlet {
    pub const NEW: Self = Self { patience: FIRST_PATIENCE, pauses: Pauses::NEW };

    /// Once a pipe has spoken, a pause in it must not look like the end of a file.
    fn await_input(&mut self) -> bool {
        let has_come = link::await_input(self.patience);
        self.patience = if has_come { u32::MAX } else { 0 };
        has_come
    }
}

impl Device for Inlet {
    /// Programs write to handle 0 to reach the user.
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        Outlet(Message::Error).write(data)
    }

    fn is_data(&self) -> bool {
        true
    }

    fn peek(&mut self) -> Input {
        if !self.await_input() {
            return Input::Nothing;
        }
        link::INPUT.lock().waiting().first().map_or(Input::End, |&byte| Input::Byte(byte))
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let mut done = 0;
        while done < buffer.len() {
            let patience = self.pauses.patience(&buffer[..done]);
            if patience.is_some_and(|ticks| !link::await_input(ticks)) {
                self.pauses.cut_short();
                break;
            }
            let has_come = self.await_input();
            let mut input = link::INPUT.lock();
            let count = input.waiting().len().min(buffer.len() - done);
            if !has_come || count == 0 {
                break;
            }
            buffer[done..][..count].copy_from_slice(&input.waiting()[..count]);
            self.pauses.watch(&buffer[done..][..count]);
            input.consume(count);
            done += count;
            IS_DATA.store(true, Relaxed);
        }
        done
    }
}
