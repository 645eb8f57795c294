//! What DOS needs of the machine under it.

use vfs::DeviceError;

/// The date and the time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    /// Since 1980-01-01.
    pub days: u16,
    /// Since midnight.
    pub centiseconds: u32,
}

/// What a device has for its reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Byte(u8),
    /// Nothing yet.
    Nothing,
    /// Nothing ever again.
    End,
}

/// A built-in character device. Reading never waits: DOS does the waiting, outside the kernel.
pub trait Device {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError>;

    /// The next byte, which stays where it is. A key without a character is a zero and then its
    /// scan code.
    fn peek(&mut self) -> Input;

    /// Takes the bytes that are waiting, as many as fit, and returns their count.
    fn read(&mut self, buffer: &mut [u8]) -> usize;

    /// Throws away what was typed ahead.
    fn discard_input(&mut self) {}

    fn can_write(&mut self) -> bool {
        true
    }
}
