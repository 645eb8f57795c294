//! What there is to know about an INT 21h function. `table` says it for each.

use crate::error::{Code, Locus};
use abi::Regs;

pub struct Function {
    /// As the trace and the manual show it.
    pub name: &'static str,
    pub arguments: &'static [Argument],
    pub reply: Reply,
    pub traits: Traits,
    /// Where an error happened, given AL, if that is not the usual place for its code.
    pub locus: fn(Code, u8) -> Option<Locus>,
}

/// Something that a function reads from its caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Al,
    Dl,
    Bx,
    Cx,
    Dx,
    Es,
    DsDx,
    /// A string at DS:DX, DS:SI or ES:DI.
    Path,
    PathAtSi,
    PathAtDi,
    /// The name in the FCB at DS:DX.
    Fcb,
    /// The text up to a `$`.
    Text,
    /// CX bytes at DS:DX.
    Data,
}

/// How a function tells its caller of an error. With the carry flag, a code is in AX; the old calls
/// keep to the codes that DOS 2 had for them, and leave the exact one to 59h.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reply {
    /// It has no way to.
    Plain,
    /// The carry flag, with "access denied" for the later codes.
    Carry,
    CarryExact,
    /// The carry flag, and always this code.
    CarryOnly(Code),
    /// The carry flag, with "no more files" unless the name or the path is missing.
    CarrySearch,
    /// The carry flag and AX = 7100h: there is no such long-name call.
    NoLongCall,
    /// AL is 0, or else FFh.
    Status,
    /// AL has this value; on success the handler sets it.
    InAl(u8),
    /// AX is FFFFh.
    AllOnes,
}

impl Reply {
    pub fn succeed(self, regs: &mut Regs) {
        match self {
            Self::Plain | Self::InAl(_) | Self::AllOnes => {}
            Self::Status => regs.set_al(0),
            _ => regs.set_carry(false),
        }
    }

    pub fn fail(self, code: Code, regs: &mut Regs) {
        use Code::*;
        let ax = match (self, code) {
            (Self::Plain, _) => return,
            (Self::Status, _) => return regs.set_al(0xFF),
            (Self::InAl(value), _) => return regs.set_al(value),
            (Self::AllOnes, _) => return regs.set_ax(0xFFFF),
            (Self::NoLongCall, _) => 0x7100,
            (Self::CarryOnly(only), _) => only as u16,
            (Self::CarrySearch, FileNotFound | PathNotFound) => code as u16,
            (Self::CarrySearch, _) => NoMoreFiles as u16,
            (
                Self::Carry,
                SharingViolation | LockViolation | InvalidData | DiskFull | CannotMake,
            ) => AccessDenied as u16,
            (Self::Carry | Self::CarryExact, _) => code as u16,
        };
        regs.set_ax(ax);
        regs.set_carry(true);
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub struct Traits: u8 {
        /// An INT 24h handler may call it, and BREAK=ON adds no look for Ctrl-C. Any other function
        /// shows that the program has left that handler, and looks for Ctrl-C when BREAK is on.
        const ANY_TIME = 1 << 0;
        /// It refuses a value without that being an error for 59h.
        const UNRECORDED = 1 << 1;
        /// After Fail at INT 24h it closes all the same, and reports the failure.
        const CLOSES = 1 << 2;
        /// After Fail it ends the program all the same.
        const ENDS = 1 << 3;
        /// After Fail on a read it says "path not found".
        const FOLLOWS_PATH = 1 << 4;
        /// For a last name that no file could have it says "path not found", not "file not found".
        const BAD_NAME_IS_PATH = 1 << 5;
        /// Its paths have long names.
        const LONG = 1 << 6 | Self::FOLLOWS_PATH.bits();
    }
}
