//! The console. Output passes through a [`Terminal`], which obeys ANSI sequences on a [`Screen`].
//! Input comes from a [`Keyboard`]. A serial terminal joins in through [`Encoder`] and [`Decoder`].

mod ansi;
mod decoder;
mod encoder;
mod keyboard;
mod terminal;
mod text;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use keyboard::{Keyboard, Keys};
pub use terminal::{PLAIN, Request, Screen, Style, Terminal};
pub use text::{Cells, TextScreen};

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const ESCAPE: u8 = 0x1B;
