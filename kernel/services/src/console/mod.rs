//! The console, which DOS knows as CON: [`Console`].
//!
//! Output passes through a `Terminal`, which obeys ANSI sequences on a `Screen`. Input comes from a
//! `Keyboard`. A [`Remote`] is a second screen and keyboard, joined through [`Encoder`] and
//! [`Decoder`]: a [`SerialTerminal`], or the session with the host.

mod ansi;
mod bios_screen;
mod con;
mod decoder;
mod encoder;
mod keyboard;
mod keys;
mod remote;
mod serial;
mod terminal;
mod text;

pub use con::{Console, VideoCard};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use remote::{Demand, ESCAPE_TICKS, Remote};
pub use serial::SerialTerminal;
pub use text::Cells;

use keyboard::{Keyboard, Keys};
use terminal::{PLAIN, Request, Screen, Style, Terminal};
use text::TextScreen;

/// The interrupts that the console uses or serves.
pub const VIDEO: u8 = 0x10;
pub const KEYBOARD: u8 = 0x16;
pub const FAST_OUTPUT: u8 = 0x29;

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const ESCAPE: u8 = 0x1B;
