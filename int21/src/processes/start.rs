//! Making a process of a program file.

use super::padding::Block;
use super::{Image, Processes};
use crate::drives::Volumes;
use crate::error::{Code, Result, require};
use crate::files::Files;
use crate::guest::zero_padded;
use crate::machine::Machine;
use abi::tables::{ExecBlock, Psp, SDA};
use abi::{FarPtr, Flags, Regs, Segment, arena};

const PSP_PARAGRAPHS: u16 = 0x10;

/// Where a loaded program lies and starts.
struct Placement {
    block: Block,
    start: FarPtr,
    stack: FarPtr,
}

/// A process that is current, and has yet to run.
pub struct Started {
    pub psp: Segment,
    pub start: FarPtr,
    pub stack: FarPtr,
    /// A byte for each of its FCBs: FFh if that names a drive that does not exist.
    pub bad_drives: u16,
    pub is_exe: bool,
}

impl Started {
    /// The values that MS-DOS happens to leave, some of which small programs rely on.
    pub fn first_registers(&self) -> Regs {
        let Self { psp, start, stack, bad_drives, .. } = *self;
        let mut regs =
            Regs { ds: psp.0, es: psp.0, flags: Flags::INTERRUPTS, ..Regs::with_ax(bad_drives) };
        regs.set_bx(bad_drives);
        regs.set_cx(0x00FF);
        regs.set_dx(psp.0);
        regs.set_si(start.offset);
        regs.set_di(stack.offset);
        regs.set_bp(0x091C);
        regs.set_stack(stack);
        regs.jump(start);
        regs
    }
}

impl<M: Machine> Processes<M> {
    /// Loads a program as a child of the current process, whose [`ExecBlock`] is at ES:BX.
    pub fn start(
        &mut self,
        files: &mut Files<M>,
        caller: &Regs,
        image: &Image,
        full_path: &[u8],
    ) -> Result<Started> {
        let ExecBlock { environment, tail, fcbs, .. } = self.machine.get(caller.es_bx());
        // Read first, since the program may be loaded over them.
        let (tail, fcbs) = (self.machine.get(tail), fcbs.map(|fcb| self.unopened_fcb(fcb)));
        let environment = self.copy_environment(environment, full_path)?;
        let placement =
            self.place(files.volumes(), image).inspect_err(|_| self.give_back(environment))?;
        let Placement { block, start, stack } = placement;
        let (child, end) = (block.psp, block.psp.plus(block.size));

        for owned in [environment, child] {
            owned.minus(1).mcb().owner().set(&mut self.machine, child);
        }
        self.assign_padding(block, environment);
        image.name_block(&mut self.machine, child);
        self.machine.put(FarPtr::vector(0x22), caller.code());
        let psp = self.new_psp(Psp { environment, tail, fcbs, ..Psp::default() }, child, end);
        let psp = Psp { version: self.versions.told_to(image.name), ..psp };
        self.begin_child(files, caller, child, psp);
        if let Some(launch) = self.launches.last_mut() {
            launch.padding = block.padding;
        }
        SDA.dta().set(&mut self.machine, child.psp().tail().pointer());

        let drives = files.drives();
        let is_bad =
            |fcb: [u8; 16]| if drives.cds(drives.numbered(fcb[0])).is_ok() { 0 } else { 0xFF };
        let bad_drives = u16::from_le_bytes(fcbs.map(is_bad));
        Ok(Started { psp: child, start, stack, bad_drives, is_exe: image.header.is_some() })
    }

    /// The drive and the name of an FCB, with zeros after them.
    fn unopened_fcb(&self, at: FarPtr) -> [u8; 16] {
        zero_padded(self.machine.get::<[u8; 12]>(at))
    }

    fn give_back(&mut self, block: Segment) {
        block.minus(1).mcb().owner().set(&mut self.machine, arena::FREE);
    }

    /// Allocates the program's memory and loads it.
    fn place(&mut self, volumes: &mut Volumes<M>, image: &Image) -> Result<Placement> {
        let largest = arena::largest(&mut self.machine)?;
        let bare = image.paragraphs() + u32::from(PSP_PARAGRAPHS);
        let (least, most) = match image.header {
            Some(header) if header.most_extra != 0 => (header.least_extra, header.most_extra),
            Some(_) => (0, u16::MAX),
            // A .COM file shares one segment with its PSP and the start of its stack.
            None => (if image.length <= 0xFEFE { 1 } else { u16::MAX }, u16::MAX),
        };
        require(bare + u32::from(least) <= largest.into(), Code::OutOfMemory)?;
        let size = (bare + u32::from(most.max(least))).min(largest.into()) as u16;
        let contents = image.contents(volumes, self.machine.largest_tuned_program())?;
        let mut block = Block { psp: self.allocate(size)?, size, padding: 0 };
        let loads_high = image.header.is_some_and(|header| header.most_extra == 0);
        if let Some(contents) = contents.as_ref().filter(|_| !loads_high) {
            block = self.pad(block, bare as u16 + least, &contents.file())?;
        }
        let Block { psp, size, .. } = block;
        let end = psp.plus(size);
        let base = if loads_high {
            end.minus(image.paragraphs() as u16)
        } else {
            psp.plus(PSP_PARAGRAPHS)
        };
        match contents {
            Some(contents) => contents.load(&mut self.machine, base, end),
            None => image
                .load(&mut self.machine, volumes, base, base)
                .inspect_err(|_| self.give_back(psp))?,
        }
        if let Some(header) = image.header {
            let (start, stack) =
                (base.plus(header.cs).at(header.ip), base.plus(header.ss).at(header.sp));
            return Ok(Placement { block, start, stack });
        }
        // The zero on the stack lets RET reach the INT 20h in the PSP.
        let stack = psp.at((size.min(0x1000) << 4).wrapping_sub(2));
        self.machine.put(stack, 0u16);
        Ok(Placement { block, start: psp.at(0x100), stack })
    }
}
