//! The kernel's end of the mailbox, which all its folders share.

use crate::mailbox::{self, Header, OUTBOX, REPLY, SIGNATURE, SLOTS};
use crate::message::Request;
use crate::wire::{Reader, Wire, Writer};
use alloc::boxed::Box;
use core::mem::offset_of;
use core::sync::atomic::{Ordering, compiler_fence};
use vfs::{BROKEN, FileId, Gathering, Result};

/// The way to call the server, which reads and writes the mailbox meanwhile.
pub trait Bell {
    /// Tells the server where the mailbox is. It stays there.
    fn connect(&mut self, mailbox: &mut [u8]);

    /// Rings, and waits until [`Header::asked`] is zero, which it may be already.
    fn ring(&mut self, mailbox: &mut [u8]);
}

/// A stretch of a file that was read ahead.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slot {
    pub owner: Option<(u8, FileId)>,
    pub start: u32,
    pub length: usize,
    last_used: u32,
}

pub struct Link {
    bell: Box<dyn Bell>,
    mailbox: Box<[u8]>,
    /// The bytes in the outbox.
    posted: usize,
    slots: [Slot; SLOTS],
    uses: u32,
}

impl Link {
    pub fn new(mut bell: Box<dyn Bell>) -> Self {
        let mut mailbox: Box<[u8]> = alloc::vec![0; mailbox::SIZE].into();
        mailbox[offset_of!(Header, signature)..][..SIGNATURE.len()].copy_from_slice(&SIGNATURE);
        bell.connect(&mut mailbox);
        Self { bell, mailbox, posted: 0, slots: Default::default(), uses: 0 }
    }

    /// Tells a new server of the mailbox, after the machine was saved before any request.
    pub fn reconnect(&mut self) {
        self.bell.connect(&mut self.mailbox);
    }

    /// The machine may stop at any instruction, so what a field speaks of is written before it.
    #[inline(always)]
    fn set(&mut self, field: usize, value: u32) {
        compiler_fence(Ordering::Release);
        self.mailbox[field..field + size_of::<u32>()].copy_from_slice(&value.to_le_bytes());
    }

    /// Puts a request behind those that are posted, and says where it ends.
    fn append(&mut self, drive: u8, request: &Request<'_>) -> Option<usize> {
        let (prefix, rest) = self.mailbox[OUTBOX][self.posted..].split_first_chunk_mut::<4>()?;
        let mut out = Writer::new(rest);
        drive.put(&mut out);
        request.put(&mut out);
        let length = out.length()?;
        *prefix = (length as u32).to_le_bytes();
        Some(self.posted + prefix.len() + length)
    }

    /// Whether so many bytes of data can be posted, and leave room for any request without data.
    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.posted + bytes <= mailbox::MAX_TRANSFER
    }

    /// Leaves a request for later, or sends it now if the outbox is full.
    pub(crate) fn post(&mut self, drive: u8, request: &Request<'_>) {
        match self.has_room(0).then(|| self.append(drive, request)).flatten() {
            Some(end) => {
                self.posted = end;
                self.set(offset_of!(Header, posted), end as u32);
            }
            None => _ = self.exchange(drive, request),
        }
    }

    /// Sends a request, and gives whether the disk has room to spare, and the rest of the reply.
    pub(crate) fn exchange(
        &mut self,
        drive: u8,
        request: &Request<'_>,
    ) -> Result<(bool, Reader<'_>)> {
        let mut end = self.append(drive, request);
        if end.is_none() && self.posted > 0 {
            self.send(self.posted);
            end = self.append(drive, request);
        }
        self.send(end.ok_or(BROKEN)?);
        let mut reply = Reader(&self.mailbox[REPLY]);
        let (is_roomy, outcome): (bool, Result<()>) = reply.take().ok_or(BROKEN)?;
        outcome.map(|()| (is_roomy, reply))
    }

    /// Has the server start on what is posted, without waiting for it.
    pub(crate) fn nudge(&mut self) {
        self.bell.ring(&mut self.mailbox);
    }

    fn send(&mut self, end: usize) {
        self.set(offset_of!(Header, asked), end as u32);
        self.bell.ring(&mut self.mailbox);
        self.posted = 0;
    }

    pub(crate) fn note_gathering(&mut self, drive: u8, gathering: Option<Gathering>) {
        self.set(offset_of!(Header, gathering_drive), 0);
        if let Some(Gathering { file, offset, length_at, data_at }) = gathering {
            self.set(offset_of!(Header, file), file.0);
            self.set(offset_of!(Header, offset), offset);
            self.set(offset_of!(Header, length_at), length_at);
            self.set(offset_of!(Header, data_at), data_at);
            self.set(offset_of!(Header, gathering_drive), u32::from(drive) + 1);
        }
    }

    /// A file's slot, and the bytes that it holds.
    pub(crate) fn slot_of(&mut self, owner: (u8, FileId)) -> Option<(u32, &mut [u8])> {
        let number = self.slots.iter().position(|slot| slot.owner == Some(owner))?;
        self.uses = self.uses.wrapping_add(1);
        let slot = &mut self.slots[number];
        slot.last_used = self.uses;
        Some((slot.start, &mut self.mailbox[mailbox::slot(number)][..slot.length]))
    }

    pub(crate) fn free_slot_of(&mut self, owner: (u8, FileId)) {
        self.slots
            .iter_mut()
            .filter(|slot| slot.owner == Some(owner))
            .for_each(|slot| slot.owner = None);
    }

    /// Frees the slot that was used longest ago, unless one is free.
    pub(crate) fn vacant_slot(&mut self) -> u8 {
        let age =
            |slot: &Slot| slot.owner.map_or(u32::MAX, |_| self.uses.wrapping_sub(slot.last_used));
        let number = (0..SLOTS).rev().max_by_key(|&number| age(&self.slots[number])).unwrap_or(0);
        self.slots[number].owner = None;
        number as u8
    }

    pub(crate) fn fill_slot(&mut self, number: u8, owner: (u8, FileId), start: u32, length: u32) {
        self.free_slot_of(owner);
        let length = mailbox::SLOT_SIZE.min(length as usize);
        self.slots[usize::from(number)] =
            Slot { owner: Some(owner), start, length, last_used: self.uses };
    }
}
