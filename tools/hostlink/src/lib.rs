//! What the `ferrodos` command and the kernel say to each other.
//!
//! The kernel reads a [`Request`] from QEMU's firmware configuration when it starts. From then on
//! [`Message`]s go to the host over a virtio serial port, and standard input comes back over it.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod arguments;
mod input;
mod job;
mod message;
mod outbox;
mod pauses;
mod request;
mod zone;

pub use arguments::{batch_tail, join_arguments, program_tail};
pub use input::{INPUT_CHUNK, InputBuffer, input_header};
pub use job::Job;
pub use message::{Failure, Header, Message};
pub use outbox::Outbox;
pub use pauses::Pauses;
pub use request::{LentDrive, Request, Setting, Task};
pub use zone::{Shift, Zone};

/// The request's name in the firmware configuration.
pub const REQUEST_FILE: &str = "opt/ferrodos/request";
/// The [`Job`]'s, which only a machine has that is to be saved or was.
pub const JOB_FILE: &str = "opt/ferrodos/job";

/// A port for the kernel's last words, which works whatever state it is in.
pub const LAST_WORDS_PORT: u16 = 0x0508;

/// The number of the serial port. Port 0 is a console, which drops what the host is slow to take.
pub const SERIAL_PORT: u16 = 1;

/// The drive with the shell, the utilities and the temporary files.
pub const SYSTEM_DRIVE: u8 = b'Z';
pub const SHELL: &str = "Z:\\COMMAND.COM";

/// The most bytes in a program's command tail.
pub const MAX_TAIL: usize = 126;
