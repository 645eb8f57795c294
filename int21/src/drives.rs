//! Drive letters, the file systems behind them, and their current directories.

use crate::devices::BLOCK_DRIVER;
use crate::dos::{Dos, before_zero, zero_padded};
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use abi::tables::{Cds, Dpb, LISTS, SDA};
use abi::{FarPtr, Place};
use alloc::boxed::Box;
use vfs::{FileSystem, Media, RawVolume};

/// 0 is A:.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter(pub u8);

impl Letter {
    pub const COUNT: usize = 26;
    pub const FIRST_HARD_DISK: Self = Self(2);

    /// Anything but a letter gives a drive that does not exist.
    pub fn from_character(character: u8) -> Self {
        Self(character.to_ascii_uppercase().wrapping_sub(b'A'))
    }

    pub fn character(self) -> u8 {
        self.0.wrapping_add(b'A')
    }

    pub fn root(self) -> [u8; 3] {
        [self.character(), b':', b'\\']
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }
}

pub struct Drive {
    pub files: Box<dyn FileSystem>,
    /// The BIOS's number for the disk, and the volume's first sector on it.
    pub bios: Option<(u8, u64)>,
}

pub struct Mounted {
    pub drive: Drive,
    pub dpb: Place<Dpb>,
    /// The header of an installed driver, and the unit.
    pub driver: Option<(FarPtr, u8)>,
}

impl<M: Machine> Dos<M> {
    /// Gives a letter that is not in use to a file system.
    pub fn add_drive(&mut self, letter: Letter, drive: Drive) -> core::result::Result<(), Code> {
        self.mount(letter, drive, None).map_err(Stop::code)
    }

    pub(crate) fn mount(
        &mut self,
        letter: Letter,
        mut drive: Drive,
        driver: Option<(FarPtr, u8)>,
    ) -> Result<()> {
        require(matches!(self.drives.get(usize::from(letter.0)), Some(None)), Code::InvalidDrive)?;
        let dpb = Place::<Dpb>::new(self.allocate_table(size_of::<Dpb>())?);
        let (header, unit) = driver.unwrap_or((BLOCK_DRIVER.pointer(), letter.0));
        let blank = Dpb { drive: letter.0, unit, driver: header, unread: 0xFF, ..Dpb::default() };
        dpb.set(&mut self.machine, Dpb { bytes_per_sector: 512, ..blank });
        let is_local = drive.files.raw().is_some();
        drive.files.set_code_page(self.locale.code_page);
        self.drives[usize::from(letter.0)] = Some(Mounted { drive, dpb, driver });

        let cds = self.cds_place(letter);
        cds.flags().set(&mut self.machine, Cds::IN_USE | if is_local { 0 } else { Cds::NETWORK });
        cds.dpb().set(&mut self.machine, dpb.pointer());
        LISTS.last_drive().update(&mut self.machine, |count| *count = (letter.0 + 1).max(*count));
        self.link_parameter_blocks();
        Ok(())
    }

    fn link_parameter_blocks(&mut self) {
        let (mut link, mut drives, mut built_in) = (LISTS.first_dpb(), 0, 0);
        for (letter, mounted) in Letter::all().zip(&mut self.drives) {
            let Some(mounted) = mounted else { continue };
            if mounted.drive.files.raw().is_some() {
                link.set(&mut self.machine, mounted.dpb.pointer());
                (link, drives) = (mounted.dpb.next(), letter.0 + 1);
                built_in = if mounted.driver.is_none() { drives } else { built_in };
            }
        }
        link.set(&mut self.machine, FarPtr::END);
        LISTS.block_drives().set(&mut self.machine, drives);
        self.machine.put(BLOCK_DRIVER.name().pointer(), built_in);
    }

    pub fn set_current_drive(&mut self, letter: Letter) {
        if self.cds(letter).is_ok() {
            SDA.drive().set(&mut self.machine, letter.0);
        }
    }

    pub(crate) fn current_drive(&self) -> Letter {
        Letter(SDA.drive().get(&self.machine))
    }

    /// The letter that a call means by a number: 0 is the current drive, and 1 is A:.
    pub(crate) fn numbered(&self, number: u8) -> Letter {
        number.checked_sub(1).map_or_else(|| self.current_drive(), Letter)
    }

    pub(crate) fn cds_place(&self, letter: Letter) -> Place<Cds> {
        Place::new(LISTS.cds().get(&self.machine)).nth(letter.0.into())
    }

    pub(crate) fn cds(&self, letter: Letter) -> Result<Place<Cds>> {
        let cds = self.cds_place(letter);
        require(letter.0 < LISTS.last_drive().get(&self.machine), Code::InvalidDrive)?;
        require(cds.flags().get(&self.machine) & Cds::IN_USE != 0, Code::InvalidDrive)?;
        Ok(cds)
    }

    /// The drive that holds a letter's files, which is another if SUBST has been at work.
    pub(crate) fn physical(&mut self, letter: Letter) -> Result<Letter> {
        let drive = Letter::from_character(self.machine.get(self.cds(letter)?.pointer()));
        self.follow_tables(drive).map(|()| drive)
    }

    /// The physical drive that a call means by a number.
    pub(crate) fn physical_numbered(&mut self, number: u8) -> Result<Letter> {
        self.physical(self.numbered(number))
    }

    pub(crate) fn mounted(&mut self, drive: Letter) -> Result<&mut Mounted> {
        let mounted = self.drives.get_mut(usize::from(drive.0)).and_then(Option::as_mut);
        mounted.ok_or(Code::InvalidDrive.into())
    }

    pub(crate) fn driver_of(&mut self, drive: Letter) -> FarPtr {
        let installed = self.mounted(drive).ok().and_then(|mounted| mounted.driver);
        installed.map_or(BLOCK_DRIVER.pointer(), |(header, _)| header)
    }

    pub(crate) fn on<T>(
        &mut self,
        drive: Letter,
        act: impl FnOnce(&mut dyn FileSystem) -> vfs::Result<T>,
    ) -> Result<T> {
        act(&mut *self.mounted(drive)?.drive.files)
            .map_err(|error| Stop::from_file_system(error, drive))
    }

    /// As [`Self::on`], for what only a disk can do.
    pub(crate) fn on_disk<T>(
        &mut self,
        drive: Letter,
        act: impl FnOnce(&mut dyn RawVolume) -> vfs::Result<T>,
    ) -> Result<T> {
        let volume = self.mounted(drive)?.drive.files.raw().ok_or(Code::InvalidFunction)?;
        act(volume).map_err(|error| Stop::from_file_system(error, drive))
    }

    /// Looks at what is in the drive. A current directory that the new disk lacks becomes the root.
    pub(crate) fn refresh(&mut self, drive: Letter) -> Result<()> {
        if self.on(drive, |files| files.refresh())? == Media::Same {
            return Ok(());
        }
        self.drop_read_window();
        for letter in Letter::all() {
            if self.physical(letter) != Ok(drive) {
                continue;
            }
            let current = self.current_path(letter)?;
            if self.walk(drive, &current.parts).unless(Code::PathNotFound)?.is_none() {
                let cds = self.cds(letter)?;
                let root = usize::from(cds.root_offset().get(&self.machine)).max(3);
                let path = cds.path().get(&self.machine);
                let kept = before_zero(&path).iter().copied().take(root);
                cds.path().set(&mut self.machine, zero_padded(kept));
            }
        }
        Ok(())
    }

    /// The physical drive that a call means by a number, with its disk looked at.
    pub(crate) fn ready(&mut self, number: u8) -> Result<Letter> {
        let drive = self.physical_numbered(number)?;
        self.refresh(drive).map(|()| drive)
    }

    /// Writes out all that is held for a BIOS drive, before a program reaches past DOS.
    pub fn write_back(&mut self, bios_drive: u8) {
        self.empty_write_window();
        // A failure leaves the data where it was, for the next call to report.
        self.each_volume_on(bios_drive, |volume| _ = volume.write_back());
    }

    /// Forgets what was read from a BIOS drive, after a program has written to it.
    pub fn invalidate(&mut self, bios_drive: u8) {
        self.drop_read_window();
        self.each_volume_on(bios_drive, |volume| volume.invalidate());
    }

    fn each_volume_on(&mut self, bios_drive: u8, act: fn(&mut dyn RawVolume)) {
        let drives = self.drives.iter_mut().flatten().map(|mounted| &mut mounted.drive);
        let on_disk =
            drives.filter(|drive| drive.bios.is_some_and(|(number, _)| number == bios_drive));
        on_disk.filter_map(|drive| drive.files.raw()).for_each(act);
    }
}
