//! Reading and writing what programs keep in their own memory: strings, fields and saved registers.

use crate::error::{Code, Result, require};
use abi::{FarPtr, Memory, Regs};
use alloc::vec::Vec;
use zerocopy::{Immutable, IntoBytes};

/// The bytes of a path for the long-name calls, less the final zero.
pub const LONGEST_PATH: usize = 259;

pub trait MemoryExt: Memory + Sized {
    fn bytes(&self, at: FarPtr, length: usize) -> Vec<u8> {
        let mut bytes = alloc::vec![0; length];
        self.read(at, &mut bytes);
        bytes
    }

    /// The bytes before `terminator`, or `limit` bytes if it has not come by then.
    fn bytes_until(&self, at: FarPtr, terminator: u8, limit: usize) -> Vec<u8> {
        let is_end = |&index: &usize| self.get::<u8>(at.plus(index)) == terminator;
        let length = (0..limit).find(is_end).unwrap_or(limit);
        let before_wrap = length.min(0x1_0000 - usize::from(at.offset));
        let mut bytes = self.bytes(at, length);
        if before_wrap < length {
            self.read(at.plus(before_wrap), &mut bytes[before_wrap..]);
        }
        bytes
    }

    fn put_string(&mut self, at: FarPtr, text: &[u8]) {
        self.write(at, text);
        self.put(at.plus(text.len()), 0u8);
    }

    /// Writes only the words that differ. A program's buffer often shares a page with its code,
    /// and under QEMU each write there costs as much as a hundred reads.
    fn overwrite<T: IntoBytes + Immutable>(&mut self, at: FarPtr, value: T) {
        const { assert!(size_of::<T>() >= 4) };
        let (data, last) = (value.as_bytes(), size_of::<T>() - 4);
        for index in 0..size_of::<T>().div_ceil(4) {
            let offset = last.min(4 * index);
            if let Some(&word) = data[offset..].first_chunk::<4>()
                && self.get::<[u8; 4]>(at.plus(offset)) != word
            {
                self.put(at.plus(offset), word);
            }
        }
    }

    fn path_text(&self, at: FarPtr) -> Result<Vec<u8>> {
        let text = self.bytes_until(at, 0, LONGEST_PATH + 1);
        require(text.len() <= LONGEST_PATH, Code::PathNotFound).map(|()| text)
    }

    /// Lays the registers out as MS-DOS does on every entry, which handlers and debuggers rely on.
    fn push_registers(&mut self, regs: &mut Regs) {
        let r = *regs;
        for word in [r.es, r.ds, r.bp(), r.di(), r.si(), r.dx(), r.cx(), r.bx(), r.ax()] {
            regs.push(self, word);
        }
    }

    fn pop_registers(&mut self, regs: &mut Regs) {
        use Regs as R;
        for set in [R::set_ax, R::set_bx, R::set_cx, R::set_dx, R::set_si, R::set_di, R::set_bp] {
            let word = regs.pop(self);
            set(regs, word);
        }
        regs.ds = regs.pop(self);
        regs.es = regs.pop(self);
    }
}

impl<M: Memory> MemoryExt for M {}

/// `text` in a field of zeros, cut to leave one.
pub fn zero_padded<const SIZE: usize>(text: impl IntoIterator<Item = u8>) -> [u8; SIZE] {
    let mut field = [0; SIZE];
    field[..SIZE - 1].iter_mut().zip(text).for_each(|(place, byte)| *place = byte);
    field
}

/// The text in a field that ends at its first zero.
pub fn before_zero(field: &[u8]) -> &[u8] {
    field.split(|&byte| byte == 0).next().unwrap_or(field)
}
