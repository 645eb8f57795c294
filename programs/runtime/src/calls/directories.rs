//! Calls on names and drives.

use super::{RealDos, regs};
use crate::buffers::{self, PATH_SIZE};
use crate::stub::LowMemory;
use abi::extension::{self, Identity, Namesake};
use abi::{Memory, Regs};
use alloc::vec::Vec;
use dos::text::Text;
use dos::{Attributes, Directories, Drive, Entry, Error, Machine, Result, Space, Spelling};
use zerocopy::{FromBytes, IntoBytes};

/// What function 7303h fills in.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct FreeSpace {
    size_and_version: u32,
    sectors_per_cluster: u32,
    bytes_per_sector: u32,
    free_clusters: u32,
    total_clusters: u32,
    uncompressed: [u32; 6],
}
static_assertions::assert_eq_size!(FreeSpace, [u8; 44]);

impl RealDos {
    /// Makes a call on the path at DS:DX. `request` has the classic AX; the long-name call with the
    /// same number takes the subfunction in BL.
    fn call_on(self, path: &[u8], mut request: Regs) -> Result<Regs> {
        request.set_ds_dx(buffers::path(path)?);
        let (function, subfunction) = (u32::from(request.ah()), request.al().into());
        self.call_long_or(Regs { eax: 0x7100 | function, ebx: subfunction, ..request }, request)
    }

    fn classic_space(self, drive: Drive) -> Result<Space> {
        let answer = self.ask(regs(0x3600, 0, 0, drive.number().into()));
        if answer.ax() == 0xFFFF {
            return Err(Error::INVALID_DRIVE);
        }
        Ok(Space {
            bytes_per_cluster: u32::from(answer.ax()) * u32::from(answer.cx()),
            free_clusters: answer.bx().into(),
            total_clusters: answer.dx().into(),
        })
    }
}

impl Directories for RealDos {
    fn find(&self, pattern: &[u8], include: Attributes) -> Result<Vec<Entry>> {
        self.find_long(pattern, include)
    }

    fn remove(&self, path: &[u8]) -> Result<()> {
        self.call_on(path, Regs::with_ax(0x4100)).map(drop)
    }

    /// Ctrl-C does not fail it, since it is the step that completes or undoes a file's replacement.
    fn rename(&self, from: &[u8], to: &[u8]) -> Result<()> {
        let mut request = Regs::with_ax(0x5600);
        request.set_es_di(buffers::path_at(buffers::second(), to)?);
        loop {
            match self.call_on(from, request) {
                Err(Error::INTERRUPTED) => {}
                outcome => return outcome.map(drop),
            }
        }
    }

    fn namesake(
        &self,
        source: &[u8],
        target: &[u8],
        action: Namesake,
        is_exact: bool,
    ) -> Result<Vec<u8>> {
        const SHORT_NAME_SIZE: usize = 13;
        static_assertions::const_assert!(PATH_SIZE + SHORT_NAME_SIZE <= buffers::SECOND_SIZE);
        let answer = buffers::second().plus(PATH_SIZE);
        let mut request =
            regs(extension::NAMESAKE, u16::from_le_bytes([action as u8, is_exact.into()]), 0, 0);
        request.set_ds_si(buffers::path_at(buffers::second(), source)?);
        request.set_es_di(answer);
        self.call_own(target, request)?;
        Ok(self.read_string(answer, SHORT_NAME_SIZE))
    }

    fn identify(&self, path: &[u8]) -> Result<Identity> {
        let mut request = Regs::with_ax(extension::IDENTIFY);
        request.set_es_di(buffers::second());
        self.call_own(path, request)?;
        Ok(LowMemory.get(buffers::second()))
    }

    fn purge(&self, path: &[u8]) -> Result<()> {
        self.call_own(path, Regs::with_ax(extension::PURGE)).map(drop)
    }

    fn rename_over(&self, from: &[u8], to: &[u8]) -> Result<()> {
        let mut request = Regs::with_ax(extension::RENAME_OVER);
        request.set_es_di(buffers::path_at(buffers::second(), to)?);
        self.call_own(from, request).map(drop)
    }

    fn attributes(&self, path: &[u8]) -> Result<Attributes> {
        Ok(Attributes::from_bits_retain(self.call_on(path, Regs::with_ax(0x4300))?.cl()))
    }

    fn set_attributes(&self, path: &[u8], attributes: Attributes) -> Result<()> {
        self.call_on(path, regs(0x4301, 0, attributes.bits().into(), 0)).map(drop)
    }

    fn make_dir(&self, path: &[u8]) -> Result<()> {
        self.call_on(path, Regs::with_ax(0x3900)).map(drop)
    }

    fn remove_dir(&self, path: &[u8]) -> Result<()> {
        self.call_on(path, Regs::with_ax(0x3A00)).map(drop)
    }

    fn change_dir(&self, path: &[u8]) -> Result<()> {
        self.call_on(path, Regs::with_ax(0x3B00)).map(drop)
    }

    fn current_dir(&self, drive: Drive) -> Result<Vec<u8>> {
        let mut long = regs(0x7147, 0, 0, drive.number().into());
        long.set_ds_si(buffers::second());
        self.call_long_or(long, Regs { eax: 0x4700, ..long })?;
        Ok((drive.root(), self.read_string(buffers::second(), PATH_SIZE)).to_bytes())
    }

    fn true_name(&self, path: &[u8], spelling: Spelling) -> Result<Vec<u8>> {
        const KEEP_SUBST_DRIVES: u16 = 0x8000;
        // DOS refuses to spell out the current directory unless it is given a name for it.
        let is_bare = dos::path::without_drive(path).is_empty();
        let drives = if spelling == Spelling::Long { KEEP_SUBST_DRIVES } else { 0 };
        let mut long = regs(0x7160, 0, drives | spelling as u16, 0);
        let path = dos::path::trim_separator(path);
        long.set_ds_si(buffers::path(&(path, is_bare.then_some(".")).to_bytes())?);
        long.set_es_di(buffers::second());
        self.call_long_or(long, Regs { eax: 0x6000, ..long })?;
        Ok(self.read_string(buffers::second(), PATH_SIZE))
    }

    fn current_drive(&self) -> Drive {
        Drive(self.ask(Regs::with_ax(0x1900)).al())
    }

    fn set_drive(&self, drive: Drive) -> Result<()> {
        self.ask(regs(0x0E00, 0, 0, drive.0.into()));
        if self.current_drive() == drive { Ok(()) } else { Err(Error::INVALID_DRIVE) }
    }

    fn is_removable(&self, drive: Drive) -> Result<bool> {
        match self.call(regs(0x4408, drive.number().into(), 0, 0)) {
            // Network drives do not know the question.
            Err(Error::INVALID_FUNCTION) => Ok(false),
            answer => Ok(answer?.ax() == 0),
        }
    }

    fn space(&self, drive: Drive) -> Result<Space> {
        let mut request = regs(0x7303, 0, size_of::<FreeSpace>() as u16, 0);
        request.set_ds_dx(buffers::path(&drive.root())?);
        request.set_es_di(buffers::second());
        LowMemory.put(buffers::second(), [0u8; size_of::<FreeSpace>()]);
        let answer = self.call(request);
        let space: FreeSpace = LowMemory.get(buffers::second());
        match answer {
            Ok(_) if space.bytes_per_sector != 0 => Ok(Space {
                bytes_per_cluster: space.sectors_per_cluster * space.bytes_per_sector,
                free_clusters: space.free_clusters,
                total_clusters: space.total_clusters,
            }),
            Ok(_) | Err(Error(0x7300) | Error::INVALID_FUNCTION) => self.classic_space(drive),
            Err(error) => Err(error),
        }
    }

    fn label(&self, drive: Drive) -> Result<Option<Vec<u8>>> {
        let found = self.find_classic(&(drive, "\\*.*").to_bytes(), Attributes::LABEL)?;
        let label = found.iter().find(|entry| entry.attributes.contains(Attributes::LABEL));
        Ok(label.map(|label| match dos::path::split_extension(&label.name) {
            (base, Some(rest)) => (dos::text::left(8, base), rest).to_bytes(),
            (base, None) => base.to_vec(),
        }))
    }

    fn serial_number(&self, drive: Drive) -> Result<u32> {
        const SERIAL_NUMBER: usize = 2;
        let mut request = regs(0x6900, drive.number().into(), 0, 0);
        request.set_ds_dx(buffers::second());
        self.call(request)?;
        Ok(LowMemory.get(buffers::second().plus(SERIAL_NUMBER)))
    }

    fn flush_disks(&self) {
        self.ask(Regs::with_ax(0x0D00));
    }
}
