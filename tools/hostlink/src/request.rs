//! What the kernel is to do. As bytes it is a series of fields, each after its length.

use crate::{Shift, Zone};
use alloc::vec::Vec;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, IntoBytes};

/// Changes with the format: a disk may hold a kernel of another release than the command's.
const VERSION: &[u8] = b"1";

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Setting: u8 {
        const INPUT_IS_TERMINAL = 1 << 0;
        const OUTPUT_IS_TERMINAL = 1 << 1;
        const ERROR_IS_TERMINAL = 1 << 2;
        /// The console is joined to the host's standard streams.
        const STREAMS = 1 << 3;
        /// Somebody will look at the screen.
        const SCREEN = 1 << 4;
        /// Somebody may type at the machine's own keyboard.
        const KEYBOARD = 1 << 5;
        const TRACE = 1 << 6;
        /// Send [`crate::Message::Loaded`].
        const DEBUGGER = 1 << 7;
    }
}

/// The server knows the folders, and QEMU has the images as virtio disks, each in this order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LentDrive {
    /// In ASCII.
    pub letter: u8,
    pub read_only: bool,
    /// The host's path, if it is a folder.
    pub folder: Option<Vec<u8>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Task {
    /// An interactive shell.
    #[default]
    Session,
    /// A program that DOS is to look for, as its shell would.
    Named(Vec<u8>),
    /// A program that is known to be there, by its full short path.
    Found(Vec<u8>),
    /// A program on a folder drive: its letter, and the host's path from there. The command turns
    /// it into [`Task::Found`] before it starts the machine.
    File(u8, Vec<u8>),
}

/// Text is in code page 437.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Request {
    pub settings: Setting,
    pub task: Task,
    /// From [`crate::join_arguments`], or a whole command tail for a program that is no batch file.
    pub tail: Vec<u8>,
    pub drives: Vec<LentDrive>,
    /// Each `NAME=value` ends with a zero.
    pub environment: Vec<u8>,
    /// Lines for CONFIG.SYS.
    pub config: Vec<u8>,
    /// These two are for a kernel that reaches its folders over 9P.
    pub umask: u16,
    pub zone: Zone,
}

impl Task {
    pub(crate) fn encode(&self) -> Vec<u8> {
        match self {
            Self::Session => Vec::new(),
            Self::Named(name) => [&[0], &name[..]].concat(),
            Self::Found(path) => [&[1], &path[..]].concat(),
            Self::File(letter, path) => [&[*letter], &path[..]].concat(),
        }
    }

    pub(crate) fn decode(field: &[u8]) -> Self {
        match field {
            [] => Self::Session,
            [0, name @ ..] => Self::Named(name.to_vec()),
            [1, path @ ..] => Self::Found(path.to_vec()),
            [letter, path @ ..] => Self::File(*letter, path.to_vec()),
        }
    }
}

impl Request {
    pub fn folders(&self) -> usize {
        self.drives.iter().filter(|drive| drive.folder.is_some()).count()
    }

    /// The MiB that the machine has for the mailbox of its folders, on top of what was asked for.
    pub fn folder_memory(&self) -> u32 {
        (self.folders() > 0).into()
    }

    /// The same for a kernel of release 0.1.0, which reaches its folders over 9P.
    pub fn folder_memory_for_9p(&self) -> u32 {
        32 * self.folders() as u32
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut put = |parts: &[&[u8]]| {
            let field = parts.concat();
            bytes.extend((field.len() as u32).to_le_bytes().into_iter().chain(field));
        };
        put(&[VERSION]);
        put(&[&[self.settings.bits()], &self.umask.to_le_bytes()]);
        put(&[&self.task.encode()]);
        for field in [&self.tail, &self.environment, &self.config, self.zone.0.as_bytes()] {
            put(&[field]);
        }
        for LentDrive { letter, read_only, folder } in &self.drives {
            put(&[&[*letter, (*read_only).into()], folder.as_deref().unwrap_or_default()]);
        }
        bytes
    }

    pub fn decode(mut bytes: &[u8]) -> Option<Self> {
        let mut field = || {
            let (length, mut rest) = U32::read_from_prefix(bytes).ok()?;
            let field = rest.split_off(..length.get() as usize)?;
            bytes = rest;
            Some(field)
        };
        let (VERSION, &[settings, umask_low, umask_high]) = (field()?, field()?) else {
            return None;
        };
        Some(Self {
            settings: Setting::from_bits_retain(settings),
            umask: u16::from_le_bytes([umask_low, umask_high]),
            task: Task::decode(field()?),
            tail: field()?.to_vec(),
            environment: field()?.to_vec(),
            config: field()?.to_vec(),
            zone: Zone(<[Shift]>::ref_from_bytes(field()?).ok()?.to_vec()),
            drives: core::iter::from_fn(field).map(LentDrive::decode).collect::<Option<_>>()?,
        })
    }
}

impl LentDrive {
    fn decode(field: &[u8]) -> Option<Self> {
        let [letter, read_only, path @ ..] = field else { return None };
        let folder = (!path.is_empty()).then(|| path.to_vec());
        Some(Self { letter: *letter, read_only: *read_only != 0, folder })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;

    #[test]
    fn a_request_arrives_as_it_was_sent() {
        for task in [
            Task::Session,
            Task::Named(b"MEM".into()),
            Task::Found(b"C:\\A.COM".into()),
            Task::File(b'C', b"a/b".into()),
        ] {
            let request = Request {
                settings: Setting::STREAMS | Setting::DEBUGGER,
                task,
                tail: b" /C".into(),
                drives: vec![
                    LentDrive { letter: b'C', read_only: false, folder: Some(b"/".into()) },
                    LentDrive { letter: b'A', read_only: true, folder: None },
                ],
                environment: b"A=1\0".into(),
                config: b"FILES=9".into(),
                umask: 0o777,
                zone: Zone(vec![Shift { from: 5.into(), offset: (-3600).into() }]),
            };
            assert_eq!(Request::decode(&request.encode()), Some(request));
        }
    }

    #[test]
    fn a_request_of_another_release_is_not_guessed_at() {
        let mut bytes = Request::default().encode();
        bytes[size_of::<U32>()] += 1;
        assert_eq!(Request::decode(&bytes), None);
    }
}
