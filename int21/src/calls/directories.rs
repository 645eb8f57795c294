//! 39h to 3Bh and 47h: directories.

use crate::calls::Call;
use crate::dos::{Dos, zero_padded};
use crate::drives::Letter;
use crate::error::{Code, Result, ResultExt, require};
use crate::machine::Machine;
use crate::path::{LONGEST_CURRENT_DIRECTORY, Names, Spot};
use alloc::vec::Vec;
use vfs::{Attributes, DirId, Metadata};

impl<M: Machine> Dos<M> {
    /// 39h. The classic call makes no directory that 3Bh could not enter.
    pub(crate) fn make_directory(&mut self, call: &mut Call) -> Result<()> {
        let path =
            self.path_at(call.ds_dx(), call).replacing(Code::FileNotFound, Code::PathNotFound)?;
        let fits = call.names == Names::Long
            || path.text(self.locale.code_page).len() <= LONGEST_CURRENT_DIRECTORY;
        require(fits, Code::AccessDenied)?;
        let Spot::Name(named) = self.locate(path)? else { return Err(Code::AccessDenied.into()) };
        require(!named.part.has_wildcards(), Code::PathNotFound)?;
        let metadata = Metadata::new(Attributes::DIRECTORY, self.timestamp());
        self.on(named.drive, |files| files.create(named.dir, named.part.name(), metadata)).map(drop)
    }

    /// 3Ah.
    pub(crate) fn remove_directory(&mut self, call: &mut Call) -> Result<()> {
        let path =
            self.path_at(call.ds_dx(), call).replacing(Code::FileNotFound, Code::PathNotFound)?;
        if path.parts.is_empty() {
            self.check_not_current(path.drive, DirId::ROOT)?;
        }
        let (drive, entry) =
            self.entry_of(path, call).replacing(Code::FileNotFound, Code::PathNotFound)?;
        self.check_not_current(drive, entry.dir().ok_or(Code::AccessDenied)?)?;
        self.on(drive, |files| files.remove(&entry))
    }

    pub(crate) fn check_not_current(&mut self, drive: Letter, dir: DirId) -> Result<()> {
        let routes = self.current_directories(drive)?;
        require(routes.iter().all(|route| route.last() != Some(&dir)), Code::CurrentDirectory)
    }

    /// For each letter on a drive, the directories on the way to its current one.
    fn current_directories(&mut self, drive: Letter) -> Result<Vec<Vec<DirId>>> {
        let mut routes = Vec::new();
        for letter in Letter::all() {
            if self.physical(letter) != Ok(drive) {
                continue;
            }
            let mut route = alloc::vec![DirId::ROOT];
            for part in self.current_path(letter)?.parts {
                let next = self.descend(drive, route[route.len() - 1], &part);
                let Some(next) = next.unless(Code::PathNotFound)? else { break };
                route.push(next);
            }
            routes.push(route);
        }
        Ok(routes)
    }

    /// Whether a directory is a current one, or holds one.
    pub(crate) fn leads_to_current(&mut self, drive: Letter, dir: DirId) -> Result<bool> {
        Ok(self.current_directories(drive)?.iter().any(|route| route.contains(&dir)))
    }

    /// 3Bh.
    pub(crate) fn change_directory(&mut self, call: &mut Call) -> Result<()> {
        let text = self.path_text(call.ds_dx())?;
        let mut path =
            self.absolute(&text, call.names).replacing(Code::FileNotFound, Code::PathNotFound)?;
        let is_plain =
            !path.ends_in_separator && !path.parts.iter().any(|part| part.has_wildcards());
        require(is_plain && path.bare_device.is_none(), Code::PathNotFound)?;
        let dir = self.walk(path.drive, &path.parts)?;
        if call.names == Names::Long {
            path = self.respelled(path, Names::Short)?;
        }
        let (cds, new) = (self.cds(self.split_drive(&text).0)?, path.text(self.locale.code_page));
        require(new.len() <= LONGEST_CURRENT_DIRECTORY, Code::PathNotFound)?;
        cds.path().set(&mut self.machine, zero_padded(new));
        cds.cluster().set(&mut self.machine, dir.0 as u16);
        Ok(())
    }

    /// 47h.
    pub(crate) fn current_directory(&mut self, call: &mut Call) -> Result<()> {
        self.ready(call.dl())?;
        let mut path = self.current_path(self.numbered(call.dl()))?;
        if call.names == Names::Long {
            path = self.respelled(path, Names::Long)?;
        }
        self.put_string(call.ds_si(), &path.relative_text(self.locale.code_page));
        // Some of Microsoft's programs rely on this value.
        call.set_ax(0x0100);
        Ok(())
    }
}
