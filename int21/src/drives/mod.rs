//! Drive letters: what stands behind each, its current directory, and where a path on it leads.
//!
//! Programs read and write the CDS (current directory structure) of each letter and the DPB (drive
//! parameter block) of each disk, so those tables decide what a letter means.

mod current;
mod driver_disk;
mod installed;
mod kind;
mod letter;
mod path;
mod scratch;
mod search;
mod volumes;

pub use driver_disk::SectorBuffer;
pub use kind::{DriveKind, NewDrive};
pub use letter::Letter;
pub use path::{LONGEST_CURRENT_DIRECTORY, Named, Names, Part, Path, Spot};
pub use path::{fill_field, is_name_byte, parse_short_name};
pub use search::{Search, is_wanted, pseudo_entry};
pub use volumes::{BUFFER_SIZE, File, Volumes};

use crate::devices::BLOCK_DRIVER;
use crate::error::{Code, Result, require};
use crate::guest::zero_padded;
use crate::machine::Machine;
use crate::pool::TablePool;
use abi::tables::{Cds, Dpb, LISTS, SDA};
use abi::{FarPtr, Place};
use vfs::{CodePage, Media};

pub struct Drives<M> {
    machine: M,
    pool: TablePool<M>,
    volumes: Volumes<M>,
}

impl<M: Machine> Drives<M> {
    /// No letter is in use yet. The List of Lists must point to room for their CDSs.
    pub fn new(machine: M, pool: TablePool<M>, code_page: CodePage) -> Self {
        let mut drives = Self { volumes: Volumes::new(machine.clone(), code_page), machine, pool };
        for letter in Letter::all() {
            let cds = Cds {
                path: zero_padded(letter.root()),
                user_data: [0xFF; 4],
                root_offset: 2,
                ..Cds::default()
            };
            drives.cds_place(letter).set(&mut drives.machine, cds);
        }
        drives
    }

    pub fn volumes(&mut self) -> &mut Volumes<M> {
        &mut self.volumes
    }

    /// Gives a drive a letter that is not in use.
    pub fn add(&mut self, letter: Letter, new: NewDrive) -> Result<()> {
        require(self.volumes.is_free(letter), Code::InvalidDrive)?;
        let dpb = Place::<Dpb>::new(self.pool.allocate(size_of::<Dpb>())?);
        let (header, unit) = new.kind.driver().unwrap_or((BLOCK_DRIVER.pointer(), letter.0));
        let blank = Dpb { drive: letter.0, unit, driver: header, unread: 0xFF, ..Dpb::default() };
        dpb.set(&mut self.machine, Dpb { bytes_per_sector: 512, ..blank });
        let flags = Cds::IN_USE | if new.kind.is_remote() { Cds::NETWORK } else { 0 };
        self.volumes.mount(letter, new, dpb);

        let cds = self.cds_place(letter);
        cds.flags().set(&mut self.machine, flags);
        cds.dpb().set(&mut self.machine, dpb.pointer());
        LISTS.last_drive().update(&mut self.machine, |count| *count = (letter.0 + 1).max(*count));
        self.link_parameter_blocks();
        Ok(())
    }

    fn link_parameter_blocks(&mut self) {
        let (mut link, mut drives, mut built_in) = (LISTS.first_dpb(), 0, 0);
        for letter in Letter::all() {
            if let (Ok(kind), Ok(dpb)) = (self.volumes.kind(letter), self.volumes.dpb(letter))
                && kind.has_sectors()
            {
                link.set(&mut self.machine, dpb.pointer());
                (link, drives) = (dpb.next(), letter.0 + 1);
                built_in = if kind.driver().is_none() { drives } else { built_in };
            }
        }
        link.set(&mut self.machine, FarPtr::END);
        LISTS.block_drives().set(&mut self.machine, drives);
        self.machine.put(BLOCK_DRIVER.name().pointer(), built_in);
    }

    pub fn set_current(&mut self, letter: Letter) {
        if self.cds(letter).is_ok() {
            SDA.drive().set(&mut self.machine, letter.0);
        }
    }

    pub fn current(&self) -> Letter {
        Letter(SDA.drive().get(&self.machine))
    }

    /// The letter that a call means by a number: 0 is the current drive, and 1 is A:.
    pub fn numbered(&self, number: u8) -> Letter {
        number.checked_sub(1).map_or_else(|| self.current(), Letter)
    }

    pub fn cds_place(&self, letter: Letter) -> Place<Cds> {
        Place::new(LISTS.cds().get(&self.machine)).nth(letter.0.into())
    }

    pub fn cds(&self, letter: Letter) -> Result<Place<Cds>> {
        let cds = self.cds_place(letter);
        require(letter.0 < LISTS.last_drive().get(&self.machine), Code::InvalidDrive)?;
        require(cds.flags().get(&self.machine) & Cds::IN_USE != 0, Code::InvalidDrive)?;
        Ok(cds)
    }

    /// The drive that holds a letter's files, which is another if SUBST has been at work.
    pub fn physical(&mut self, letter: Letter) -> Result<Letter> {
        let drive = Letter::from_character(self.machine.get(self.cds(letter)?.pointer()));
        self.follow_tables(drive).map(|()| drive)
    }

    /// The physical drive that a call means by a number.
    pub fn physical_numbered(&mut self, number: u8) -> Result<Letter> {
        self.physical(self.numbered(number))
    }

    /// The header of a drive's driver.
    pub fn driver_of(&self, drive: Letter) -> FarPtr {
        let installed = self.volumes.kind(drive).ok().and_then(DriveKind::driver);
        installed.map_or(BLOCK_DRIVER.pointer(), |(header, _)| header)
    }

    /// Looks at what is in the drive.
    pub fn refresh(&mut self, drive: Letter) -> Result<()> {
        match self.volumes.refresh(drive)? {
            Media::Same => Ok(()),
            Media::Changed => self.leave_missing_directories(drive),
        }
    }

    /// The physical drive that a call means by a number, with its disk looked at.
    pub fn ready(&mut self, number: u8) -> Result<Letter> {
        let drive = self.physical_numbered(number)?;
        self.refresh(drive).map(|()| drive)
    }
}
