//! DEVICE=: loading a driver, calling its INIT, and linking it in.

use super::Program;
use crate::devices::{has_attribute, send_from};
use crate::dos::Dos;
use crate::drives::{DriveKind, Names, SectorBuffer};
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use crate::processes::Image;
use crate::system::System;
use abi::arena::{self, Fit};
use abi::tables::{Bpb, DeviceHeader, LISTS, ROOT_PROCESS, Request};
use abi::{FarPtr, Place, Segment};
use alloc::vec::Vec;

/// A file holds no more drivers than this.
const MOST_IN_FILE: usize = 32;

/// A unit of a block driver, which gets its letter once the driver's size is known.
struct Unit {
    header: Place<DeviceHeader>,
    number: u8,
    bpb: Bpb,
}

impl<M: Machine> System<M> {
    pub(super) fn load_driver(&self, driver: &Program) -> Result<()> {
        let (start, limit) = load_driver_file(&mut self.state(), &driver.path)?;
        let (mut header, mut end, mut units) =
            (Place::<DeviceHeader>::new(start.at(0)), start, Vec::new());
        for _ in 0..MOST_IN_FILE {
            let answer = self.initialize(driver, header, limit, units.len())?;
            let next = header.next().get(&self.machine);
            let wanted_end =
                Segment(answer.buffer.linear().div_ceil(16).min(limit.0.into()) as u16);
            if wanted_end > start
                && link_driver(&mut self.machine.clone(), header, &answer, &mut units)
            {
                end = wanted_end;
            }
            if next.is_end() {
                break;
            }
            header = Place::new(start.at(next.offset));
        }
        let mut dos = self.state();
        if end == start {
            // The driver has said why.
            return Ok(arena::free(&mut dos.machine, start)?);
        }
        let buffer = if units.is_empty() { 0 } else { (SectorBuffer::LARGEST / 16) as u16 };
        arena::resize(&mut dos.machine, start, end.0 - start.0 + buffer, arena::SYSTEM)?;
        let buffer = SectorBuffer { start: end.at(0), size: SectorBuffer::LARGEST };
        units.into_iter().try_for_each(|Unit { header, number, bpb }| {
            let kind = DriveKind::Installed { header: header.pointer(), unit: number };
            dos.drives().add_unit(kind, bpb, buffer)
        })
    }

    /// Calls INIT, during which the driver may call DOS.
    fn initialize(
        &self,
        driver: &Program,
        header: Place<DeviceHeader>,
        limit: Segment,
        new_units: usize,
    ) -> Result<Request> {
        let line = [&driver.path[..], &driver.tail, b" "].concat().to_ascii_uppercase();
        let first_drive = u16::from(self.state().drives().next_free_letter().0) + new_units as u16;
        let mut request = Request {
            buffer: limit.at(0),
            volume_id: FarPtr::new(0, first_drive),
            ..Request::new(Request::INIT)
        };
        request.set_pointer(self.start_up_text(&line, b"\r\n\0")?);
        let packet = Place::new(ROOT_PROCESS.psp().fcbs().pointer());
        Ok(send_from(&mut self.machine.clone(), header, request, packet))
    }
}

/// Loads the file into the largest free block, and returns where that starts and ends.
fn load_driver_file(dos: &mut Dos<impl Machine>, path: &[u8]) -> Result<(Segment, Segment)> {
    let path = dos.drives().absolute(path, Names::Short)?;
    Image::with(&mut dos.files, path, |files, image| {
        let size = arena::largest(&mut dos.machine)?;
        require(image.paragraphs() <= size.into(), Code::OutOfMemory)?;
        let start = arena::allocate(&mut dos.machine, size, Fit::First, arena::SYSTEM)?;
        let loaded = image.load(&mut dos.machine, files.volumes(), start, start).and_then(|()| {
            // What is no driver would otherwise be run from some byte in its middle.
            let DeviceHeader { next, strategy, interrupt, .. } = dos.machine.get(start.at(0));
            let is_inside = |offset: u16| u32::from(offset) < image.length;
            require(
                is_inside(strategy)
                    && is_inside(interrupt)
                    && (next.is_end() || is_inside(next.offset)),
                Code::BadFormat,
            )
        });
        if loaded.is_err() {
            arena::free(&mut dos.machine, start)?;
        }
        image.name_block(&mut dos.machine, start);
        loaded.map(|()| (start, start.plus(size)))
    })
}

/// Puts a driver in the chain if its INIT went well, and says whether it did.
fn link_driver(
    machine: &mut impl Machine,
    header: Place<DeviceHeader>,
    answer: &Request,
    units: &mut Vec<Unit>,
) -> bool {
    if has_attribute(machine, header, DeviceHeader::CHARACTER) {
        for (role, place) in
            [(DeviceHeader::CONSOLE_INPUT, LISTS.console()), (DeviceHeader::CLOCK, LISTS.clock())]
        {
            if has_attribute(machine, header, role) {
                place.set(machine, header.pointer());
            }
        }
    } else if answer.media == 0 || answer.status & Request::ERROR != 0 {
        return false;
    } else {
        let bpbs = Place::<u16>::new(answer.pointer());
        units.extend((0..answer.media).map(|number| {
            let bpb = FarPtr::new(bpbs.pointer().segment, bpbs.nth(number.into()).get(machine));
            Unit { header, number, bpb: machine.get(bpb) }
        }));
        machine.put(header.name().pointer(), answer.media);
    }
    let first = LISTS.nul().next().get(machine);
    header.next().set(machine, first);
    LISTS.nul().next().set(machine, header.pointer());
    true
}
