//! The fake's handles.

use super::Fake;
use super::tree::{Node, Shared, Slot};
use crate::{
    Attributes, Console, DeviceInfo, Drive, Entry, Error, Files, Handle, Key, Open, Result, Seek,
    System, Timestamp, path,
};
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

const MAX_HANDLES: usize = 20;
const CTRL_Z: u8 = 0x1A;

pub enum Target {
    Console,
    Nul,
    File(Drive, Shared),
}

impl Target {
    /// The device that a path names, in whatever directory.
    pub fn device(given: &[u8]) -> Option<Self> {
        match &path::split_extension(path::file_name(given)).0.to_ascii_uppercase()[..] {
            b"CON" => Some(Self::Console),
            b"NUL" | b"PRN" | b"AUX" => Some(Self::Nul),
            _ => None,
        }
    }
}

pub struct Stream {
    target: Target,
    is_writable: bool,
    is_raw: Cell<bool>,
    position: Cell<usize>,
}

impl Stream {
    pub fn new(target: Target, is_writable: bool) -> Rc<Self> {
        Rc::new(Self { target, is_writable, is_raw: false.into(), position: 0.into() })
    }
}

impl Fake {
    fn stream(&self, handle: Handle) -> Result<Rc<Stream>> {
        let stream = self.handles.borrow().get(usize::from(handle.0)).cloned();
        stream.flatten().ok_or(Error::INVALID_HANDLE)
    }

    fn add_handle(&self, stream: Rc<Stream>) -> Result<Handle> {
        let mut handles = self.handles.borrow_mut();
        handles.resize(MAX_HANDLES, None);
        let free = handles.iter().position(Option::is_none).ok_or(Error::TOO_MANY_OPEN_FILES)?;
        handles[free] = Some(stream);
        Ok(Handle(free as u16))
    }

    pub(super) fn create(&self, slot: &Slot, attributes: Attributes) -> Result<Shared> {
        self.tree.borrow().check_writable(slot.drive)?;
        let entry = Entry { attributes, modified: self.now(), ..Entry::default() };
        let node = Shared::new(Node { entry, ..Node::default() }.into());
        slot.parent.borrow_mut().adopt(&slot.name, node.clone());
        Ok(node)
    }

    fn open_file(&self, slot: &Slot, mode: Open) -> Result<Shared> {
        let node = match (&slot.node, mode) {
            (None, Open::Read | Open::Write | Open::ReadWrite) => {
                return Err(Error::FILE_NOT_FOUND);
            }
            (None, _) => return self.create(slot, Attributes::ARCHIVE),
            (Some(_), Open::CreateNew) => return Err(Error::FILE_EXISTS),
            (Some(node), _) => node.clone(),
        };
        let entry = node.borrow().entry.clone();
        if entry.is_dir() || mode != Open::Read && entry.attributes.contains(Attributes::READ_ONLY)
        {
            return Err(Error::ACCESS_DENIED);
        }
        if mode == Open::Create {
            self.change(slot.drive, &node, Vec::clear)?;
        }
        Ok(node)
    }

    fn change(&self, drive: Drive, node: &Shared, edit: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        self.tree.borrow().check_writable(drive)?;
        let mut node = node.borrow_mut();
        edit(&mut node.data);
        node.entry.size = node.data.len() as u32;
        node.entry.modified = self.now();
        node.entry.attributes |= Attributes::ARCHIVE;
        Ok(())
    }

    /// Reads as the console does: a line at a time, with echo, and nothing for Ctrl-Z.
    fn read_console(&self, buffer: &mut [u8]) -> Result<usize> {
        let mut typed = self.typed.borrow_mut();
        if typed.is_empty() {
            let mut line = Vec::new();
            while let Key::Char(byte) = self.next_key()?
                && byte != b'\r'
            {
                line.push(byte);
            }
            line.extend(b"\r\n");
            self.screen.borrow_mut().extend(&line);
            typed.extend(line.iter().take_while(|&&byte| byte != CTRL_Z));
        }
        let count = buffer.len().min(typed.len());
        buffer.iter_mut().zip(typed.drain(..count)).for_each(|(slot, byte)| *slot = byte);
        Ok(count)
    }

    fn next_key(&self) -> Result<Key> {
        let key = self.keys.borrow_mut().pop_front().expect("the program waits for a key");
        if key == Key::CTRL_C { Err(Error::INTERRUPTED) } else { Ok(key) }
    }
}

impl Files for Fake {
    fn open(&self, path: &[u8], mode: Open) -> Result<Handle> {
        let slot = self.tree.borrow().slot(path)?;
        let target = match Target::device(path) {
            Some(device) => device,
            None => Target::File(slot.drive, self.open_file(&slot, mode)?),
        };
        self.add_handle(Stream::new(target, mode != Open::Read))
    }

    fn close(&self, handle: Handle) -> Result<()> {
        self.stream(handle)?;
        self.handles.borrow_mut()[usize::from(handle.0)] = None;
        Ok(())
    }

    fn read(&self, handle: Handle, buffer: &mut [u8]) -> Result<usize> {
        let stream = self.stream(handle)?;
        match &stream.target {
            Target::Nul => Ok(0),
            Target::Console => self.read_console(buffer),
            Target::File(_, node) => {
                let node = node.borrow();
                let rest = node.data.get(stream.position.get()..).unwrap_or_default();
                let count = rest.len().min(buffer.len());
                buffer[..count].copy_from_slice(&rest[..count]);
                stream.position.update(|position| position + count);
                Ok(count)
            }
        }
    }

    fn write(&self, handle: Handle, data: &[u8]) -> Result<usize> {
        let stream = self.stream(handle)?;
        match &stream.target {
            _ if data.is_empty() => Ok(0),
            _ if !stream.is_writable => Err(Error::ACCESS_DENIED),
            Target::Nul => Ok(data.len()),
            Target::Console => {
                let end = data.iter().position(|&byte| byte == CTRL_Z && !stream.is_raw.get());
                let shown = &data[..end.unwrap_or(data.len())];
                self.screen.borrow_mut().extend(shown);
                Ok(shown.len())
            }
            Target::File(drive, node) => {
                let free = self.tree.borrow().volume(*drive).map(|it| it.capacity - it.used())?;
                let (start, size) = (stream.position.get(), node.borrow().data.len());
                let end = (start + data.len()).min(size + free).max(start);
                self.change(*drive, node, |contents| {
                    contents.resize(size.max(end), 0);
                    contents[start..end].copy_from_slice(&data[..end - start]);
                })?;
                stream.position.set(end);
                Ok(end - start)
            }
        }
    }

    fn truncate(&self, handle: Handle) -> Result<()> {
        let stream = self.stream(handle)?;
        let Target::File(drive, node) = &stream.target else { return Ok(()) };
        self.change(*drive, node, |contents| contents.resize(stream.position.get(), 0))
    }

    fn seek(&self, handle: Handle, to: Seek) -> Result<u32> {
        let stream = self.stream(handle)?;
        let Target::File(_, node) = &stream.target else { return Ok(0) };
        let position = match to {
            Seek::Start(position) => position,
            Seek::Current(offset) => (stream.position.get() as u32).wrapping_add_signed(offset),
            Seek::End(offset) => (node.borrow().data.len() as u32).wrapping_add_signed(offset),
        };
        stream.position.set(position as usize);
        Ok(position)
    }

    fn commit(&self, handle: Handle) -> Result<()> {
        self.stream(handle).map(drop)
    }

    fn duplicate(&self, handle: Handle) -> Result<Handle> {
        self.add_handle(self.stream(handle)?)
    }

    fn redirect(&self, handle: Handle, to: Handle) -> Result<()> {
        let stream = self.stream(to)?;
        let mut handles = self.handles.borrow_mut();
        *handles.get_mut(usize::from(handle.0)).ok_or(Error::INVALID_HANDLE)? = Some(stream);
        Ok(())
    }

    fn modified(&self, handle: Handle) -> Result<Timestamp> {
        match &self.stream(handle)?.target {
            Target::File(_, node) => Ok(node.borrow().entry.modified),
            _ => Ok(self.now()),
        }
    }

    fn set_modified(&self, handle: Handle, when: Timestamp) -> Result<()> {
        if let Target::File(_, node) = &self.stream(handle)?.target {
            node.borrow_mut().entry.modified = when;
        }
        Ok(())
    }

    fn device_info(&self, handle: Handle) -> Result<DeviceInfo> {
        let stream = self.stream(handle)?;
        let mut info = match stream.target {
            Target::File(..) => return Ok(DeviceInfo::empty()),
            Target::Console => DeviceInfo::CONSOLE_INPUT | DeviceInfo::CONSOLE_OUTPUT,
            Target::Nul => DeviceInfo::NUL,
        };
        info.set(DeviceInfo::RAW, stream.is_raw.get());
        Ok(info | DeviceInfo::DEVICE)
    }

    fn set_raw(&self, handle: Handle, raw: bool) -> Result<()> {
        self.stream(handle)?.is_raw.set(raw);
        if self.is_device(handle) { Ok(()) } else { Err(Error::INVALID_FUNCTION) }
    }
}

impl Console for Fake {
    fn read_key(&self) -> Result<Key> {
        if self.is_device(Handle::STDIN) {
            return self.next_key();
        }
        let mut byte = [0];
        assert_eq!(self.read(Handle::STDIN, &mut byte)?, 1, "DOS would wait for ever");
        Ok(Key::Char(byte[0]))
    }

    fn read_raw_key(&self) -> Key {
        self.read_key().unwrap_or(Key::CTRL_C)
    }

    fn key_ready(&self) -> Result<bool> {
        let stream = self.stream(Handle::STDIN)?;
        let next = self.keys.borrow().front().copied();
        match &stream.target {
            Target::File(_, node) => Ok(stream.position.get() < node.borrow().data.len()),
            _ if next == Some(Key::CTRL_C) => self.next_key().and(Ok(false)),
            _ => Ok(next.is_some()),
        }
    }

    fn idle(&self) {
        let seconds = self.time.get().hundredths_of_day() / 100 + 1;
        let [hour, minute, second] = [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60];
        let (hour, minute, second) = (hour as u8, minute as u8, second as u8);
        self.time.set(crate::Clock { hour, minute, second, hundredths: 0 });
    }

    fn screen_size(&self) -> (usize, usize) {
        (80, 25)
    }
}
