//! Calls on a file by its name: delete, rename, attributes, searches and the true name.

use super::open::SETTABLE;
use crate::calls::Call;
use crate::dos::{Dos, zero_padded};
use crate::drives::Letter;
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::machine::Machine;
use crate::open_files::require_writable;
use crate::path::{Named, Names, Part, Path, Spot};
use crate::search::Search;
use abi::tables::FindResult;
use alloc::vec::Vec;
use vfs::{Attributes, Entry, Metadata};

impl<M: Machine> Dos<M> {
    /// 41h.
    pub(crate) fn delete(&mut self, call: &mut Call) -> Result<()> {
        let (drive, entry) = self.entry_at(call)?;
        require(!entry.is_dir(), Code::FileNotFound)?;
        self.delete_entry(drive, &entry)
    }

    pub(crate) fn delete_entry(&mut self, drive: Letter, entry: &Entry) -> Result<()> {
        require_writable(entry)?;
        self.check_not_in_use(drive, entry)?;
        self.on(drive, |files| files.remove(entry))
    }

    /// 56h. Only the long-name call moves a directory.
    pub(crate) fn rename(&mut self, call: &mut Call) -> Result<()> {
        let target =
            self.path_at(call.es_di(), call).replacing(Code::FileNotFound, Code::PathNotFound)?;
        let source = self.path_at(call.ds_dx(), call)?;
        require(source.drive == target.drive, Code::NotSameDevice)?;
        let (drive, entry) = self.entry_of(source, call)?;
        let Spot::Name(target) = self.locate(target)? else {
            return Err(Code::AccessDenied.into());
        };
        require(!target.part.has_wildcards(), Code::PathNotFound)?;
        require(
            !entry.is_dir() || entry.parent == target.dir || call.names == Names::Long,
            Code::AccessDenied,
        )?;
        self.rename_entry(drive, &entry, &target)
    }

    pub(crate) fn rename_entry(
        &mut self,
        drive: Letter,
        entry: &Entry,
        target: &Named,
    ) -> Result<()> {
        let is_unchanged =
            entry.parent == target.dir && target.part == Part::Short(entry.short_name);
        require(!is_unchanged, Code::AccessDenied)?;
        self.check_may_rename(drive, entry)?;
        self.on(drive, |files| files.rename(entry, target.dir, target.part.name())).map(drop)
    }

    pub(crate) fn check_may_rename(&mut self, drive: Letter, entry: &Entry) -> Result<()> {
        match entry.dir() {
            Some(dir) => require(!self.leads_to_current(drive, dir)?, Code::CurrentDirectory),
            None => self.check_not_in_use(drive, entry),
        }
    }

    /// 43h.
    pub(crate) fn attributes(&mut self, call: &mut Call) -> Result<()> {
        require(call.al() <= 1, Code::InvalidFunction)?;
        if call.al() == 1 { self.set_attributes(call) } else { self.get_attributes(call) }
    }

    pub(crate) fn get_attributes(&mut self, call: &mut Call) -> Result<()> {
        let attributes = match self.resolve(call.ds_dx(), call)? {
            Spot::Root => Attributes::DIRECTORY,
            Spot::Device(_) => return Err(Code::FileNotFound.into()),
            Spot::Name(named) => self.lookup(&named)?.metadata.attributes,
        };
        call.set_ax(attributes.bits().into());
        call.set_cx(attributes.bits().into());
        Ok(())
    }

    pub(crate) fn set_attributes(&mut self, call: &mut Call) -> Result<()> {
        let wanted = Attributes::from_bits_retain(call.cl());
        require(SETTABLE.contains(wanted) && call.ch() == 0, Code::AccessDenied)?;
        let (drive, entry) = self.entry_at(call)?;
        let attributes = wanted | entry.metadata.attributes & Attributes::DIRECTORY;
        self.on(drive, |files| {
            files.set_metadata(&entry, Metadata { attributes, ..entry.metadata })
        })
    }

    /// 4Eh.
    pub(crate) fn find_first(&mut self, call: &mut Call) -> Result<()> {
        let path = self.path_at(call.ds_dx(), call)?;
        match self.locate(path)? {
            Spot::Name(Named { drive, dir, part: Part::Short(pattern) }) => {
                self.find(call, Search::new(drive, dir, pattern, call.cl()))
            }
            Spot::Device(header) => {
                let entry = self.device_entry(header.name().get(&self.machine));
                self.put_found(call, &Search::finished(), &entry);
                Ok(())
            }
            _ => self.find(call, Search::finished()),
        }
    }

    /// 4Fh.
    pub(crate) fn find_next(&mut self, call: &mut Call) -> Result<()> {
        let search = Search::load(self.machine.get(self.dta()));
        self.find(call, search)
            .map_err(|stop| if let Stop::Error(_) = stop { Code::NoMoreFiles.into() } else { stop })
    }

    fn find(&mut self, call: &mut Call, mut search: Search) -> Result<()> {
        let entry = self.advance(&mut search)?;
        self.put_found(call, &search, &entry);
        Ok(())
    }

    fn put_found(&mut self, call: &mut Call, search: &Search, entry: &Entry) {
        let Metadata { attributes, modified, .. } = entry.metadata;
        let result = FindResult {
            state: search.store(),
            attributes: attributes.bits(),
            time: modified.time.0,
            date: modified.date.0,
            size: entry.size,
            name: zero_padded(entry.short_name.bytes()),
        };
        self.overwrite(self.dta(), result);
        call.set_ax(0);
    }

    /// 60h.
    pub(crate) fn true_name(&mut self, call: &mut Call) -> Result<()> {
        let path = self.path_at(call.ds_si(), call)?;
        self.put_string(call.es_di(), &self.true_text(&path));
        Ok(())
    }

    /// A device's true name has a forward slash.
    pub(crate) fn true_text(&self, path: &Path) -> Vec<u8> {
        let mut text = path.text(self.locale.code_page);
        if path.bare_device.is_some() {
            text[2] = b'/';
        }
        text.extend(path.ends_in_separator.then_some(b'\\'));
        text
    }
}
