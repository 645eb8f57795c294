//! The registers of a real-mode program.

use crate::{FarPtr, Memory, Segment};
use zerocopy::{FromBytes, Immutable, IntoBytes};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
pub struct Flags(pub u16);

bitflags::bitflags! {
    impl Flags: u16 {
        const CARRY = 0x0001;
        const ZERO = 0x0040;
        const TRAP = 0x0100;
        const INTERRUPTS = 0x0200;
        const _ = !0;
    }
}

/// Everything that the gate saves and loads. FS and GS are absent because nothing touches them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Regs {
    pub eax: u32,
    pub ebx: u32,
    pub ecx: u32,
    pub edx: u32,
    pub esi: u32,
    pub edi: u32,
    pub ebp: u32,
    pub esp: u32,
    pub ds: u16,
    pub es: u16,
    pub ss: u16,
    pub ip: u16,
    pub cs: u16,
    pub flags: Flags,
}

/// Accessors for parts of registers. A setter leaves the rest of its register alone.
macro_rules! parts {
    ($($get:ident $set:ident: $part:ty = $register:ident >> $shift:literal;)*) => {$(
        #[inline(always)]
        pub fn $get(&self) -> $part {
            (self.$register >> $shift) as $part
        }

        #[inline(always)]
        pub fn $set(&mut self, value: $part) {
            let others = self.$register & !(u32::from(<$part>::MAX) << $shift);
            self.$register = others | u32::from(value) << $shift;
        }
    )*};
}

/// Accessors for the pairs of registers that hold pointers.
macro_rules! pointers {
    ($($get:ident $set:ident: $segment:ident $offset:ident $set_offset:ident;)*) => {$(
        #[inline(always)]
        pub fn $get(&self) -> FarPtr {
            FarPtr::new(self.$segment, self.$offset())
        }

        #[inline(always)]
        pub fn $set(&mut self, pointer: FarPtr) {
            self.$segment = pointer.segment;
            self.$set_offset(pointer.offset);
        }
    )*};
}

impl Regs {
    parts! {
        ax set_ax: u16 = eax >> 0; al set_al: u8 = eax >> 0; ah set_ah: u8 = eax >> 8;
        bx set_bx: u16 = ebx >> 0; bl set_bl: u8 = ebx >> 0; bh set_bh: u8 = ebx >> 8;
        cx set_cx: u16 = ecx >> 0; cl set_cl: u8 = ecx >> 0; ch set_ch: u8 = ecx >> 8;
        dx set_dx: u16 = edx >> 0; dl set_dl: u8 = edx >> 0; dh set_dh: u8 = edx >> 8;
        si set_si: u16 = esi >> 0; di set_di: u16 = edi >> 0;
        bp set_bp: u16 = ebp >> 0; sp set_sp: u16 = esp >> 0;
    }

    pointers! {
        ds_bx set_ds_bx: ds bx set_bx; ds_dx set_ds_dx: ds dx set_dx; ds_si set_ds_si: ds si set_si;
        es_bx set_es_bx: es bx set_bx; es_dx set_es_dx: es dx set_dx; es_di set_es_di: es di set_di;
        stack set_stack: ss sp set_sp;
    }

    /// Zeros, but for AX.
    pub fn with_ax(ax: u16) -> Self {
        Self { eax: ax.into(), ..Self::default() }
    }

    pub fn es(&self) -> Segment {
        Segment(self.es)
    }

    pub fn cx_dx(&self) -> u32 {
        u32::from(self.cx()) << 16 | u32::from(self.dx())
    }

    pub fn set_dx_ax(&mut self, value: u32) {
        self.set_ax(value as u16);
        self.set_dx((value >> 16) as u16);
    }

    pub fn carry(&self) -> bool {
        self.flags.contains(Flags::CARRY)
    }

    pub fn set_carry(&mut self, on: bool) {
        self.flags.set(Flags::CARRY, on);
    }

    pub fn zero(&self) -> bool {
        self.flags.contains(Flags::ZERO)
    }

    pub fn set_zero(&mut self, on: bool) {
        self.flags.set(Flags::ZERO, on);
    }

    /// CS:IP.
    pub fn code(&self) -> FarPtr {
        FarPtr::new(self.cs, self.ip)
    }

    pub fn jump(&mut self, target: FarPtr) {
        (self.cs, self.ip) = (target.segment, target.offset);
    }

    pub fn push(&mut self, memory: &mut impl Memory, word: u16) {
        self.set_sp(self.sp().wrapping_sub(2));
        memory.put(self.stack(), word);
    }

    #[inline]
    pub fn pop(&mut self, memory: &impl Memory) -> u16 {
        let word = memory.get(self.stack());
        self.set_sp(self.sp().wrapping_add(2));
        word
    }

    /// Does what CALL FAR does.
    pub fn call_far(&mut self, memory: &mut impl Memory, target: FarPtr) {
        self.push(memory, self.cs);
        self.push(memory, self.ip);
        self.jump(target);
    }

    /// Does what RETF does.
    #[inline]
    pub fn return_far(&mut self, memory: &impl Memory) {
        self.ip = self.pop(memory);
        self.cs = self.pop(memory);
    }

    /// Does what INT does, with this handler. It is also how a hook passes a call on.
    pub fn enter_handler(&mut self, memory: &mut impl Memory, handler: FarPtr) {
        self.push(memory, self.flags.0);
        self.flags.remove(Flags::INTERRUPTS | Flags::TRAP);
        self.call_far(memory, handler);
    }

    /// Does what IRET does.
    #[inline]
    pub fn leave_handler(&mut self, memory: &impl Memory) {
        self.return_far(memory);
        self.flags = Flags(self.pop(memory));
    }
}
