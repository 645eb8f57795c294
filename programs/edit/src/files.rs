//! Opening and saving. A step that gives nothing was cancelled, or has said why it failed.

use crate::document::Document;
use crate::editor::Editor;
use crate::view::View;
use alloc::vec::Vec;
use dos::copies::{name_for_copy, spelled_out};
use dos::text::Text;
use dos::{Attributes, Dos, Error, File, Open, path, walk};

const UTF16_MARKS: [&[u8]; 2] = [b"\xFF\xFE", b"\xFE\xFF"];

/// A file that does not exist yet is empty. The error is a message.
pub fn load(dos: &impl Dos, given: &[u8]) -> Result<Document, Vec<u8>> {
    let refusal = |reason: &dyn Text| (reason, " - ", given).to_bytes();
    let path = full_path(dos, given).map_err(|error| refusal(&error))?;
    let bytes = match File::open(dos, &path, Open::Read) {
        Ok(file) if file.is_device() => return Err(refusal(&"Cannot edit a device")),
        Err(_) if dos.is_dir(&path) => return Err(refusal(&"Cannot edit a directory")),
        Err(Error::FILE_NOT_FOUND) => Ok(Vec::new()),
        file => file.and_then(|file| file.read_to_end()),
    };
    let bytes = bytes.map_err(|error| refusal(&error))?;
    if UTF16_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Err(refusal(&"Cannot edit UTF-16 text"));
    }
    Ok(Document::new(path, bytes))
}

/// The directory is spelled out, and must exist. The name stays as it was given.
fn full_path(dos: &impl Dos, given: &[u8]) -> dos::Result<Vec<u8>> {
    let (dir, name) = path::split(given);
    if path::has_wildcards(name) {
        return Err(Error::INVALID_NAME);
    }
    match spelled_out(dos, path::trim_separator(dir)) {
        Err(Error::FILE_NOT_FOUND) => Err(Error::PATH_NOT_FOUND),
        dir => Ok(path::join(&dir?, name)),
    }
}

/// A name as typed in a dialog, where it needs no quotes but may have them.
fn unquoted(typed: &[u8]) -> Vec<u8> {
    typed.trim_ascii().iter().copied().filter(|&byte| byte != b'"').collect()
}

impl<D: Dos> Editor<'_, D> {
    /// Offers to save what would be lost.
    pub fn let_go(&mut self) -> Option<()> {
        let question = "Save the changes first? (Y)es, (N)o, or Esc to go back:";
        if self.document.is_modified() && self.ask(&question, b"YN")? == b'Y' {
            self.save()?;
        }
        Some(())
    }

    fn show_document(&mut self, document: Document) {
        (self.document, self.view) = (document, View::default());
    }

    pub fn start_new(&mut self) {
        if self.let_go().is_some() {
            self.show_document(Document::default());
        }
    }

    pub fn open(&mut self) {
        match self.let_go().and_then(|()| self.pick_file()).map(|path| load(self.dos, &path)) {
            Some(Ok(document)) => self.show_document(document),
            Some(Err(message)) => self.warn(&message),
            None => {}
        }
    }

    /// A directory or a pattern leads to a list.
    fn pick_file(&mut self) -> Option<Vec<u8>> {
        let mut given = unquoted(&self.input("Open (Enter alone lists the files): ", b"")?);
        let mut pattern = b"*.*".to_vec();
        if path::has_wildcards(&given) {
            pattern = given.split_off(path::split(&given).0.len());
        }
        while path::file_name(&given).is_empty() || self.dos.is_dir(&given) {
            let listing = spelled_out(self.dos, path::trim_separator(&given));
            let listing = listing.and_then(|dir| Ok((list(self.dos, &dir, &pattern)?, dir)));
            let ((names, paths), dir) = self.check(listing, &given)?;
            let picked = self.choose(&names, &("Open from ", path::join(&dir, &pattern)))?;
            given.clone_from(&paths[picked]);
        }
        Some(given)
    }

    pub fn save(&mut self) -> Option<()> {
        match self.document.path.clone() {
            Some(path) => self.write(path),
            None => self.save_as(),
        }
    }

    pub fn save_as(&mut self) -> Option<()> {
        let own = self.document.path.clone().unwrap_or_default();
        let given = Some(unquoted(&self.input("Save as: ", &own)?)).filter(|it| !it.is_empty())?;
        let path = self.check(full_path(self.dos, &given), &given)?;
        if !path.eq_ignore_ascii_case(&own) && self.dos.exists(&path) {
            self.ask(&"That file exists. Replace it? (Y)es or (N)o:", b"YN")
                .filter(|&it| it == b'Y')?;
        }
        self.write(path)
    }

    fn write(&mut self, path: Vec<u8>) -> Option<()> {
        let mut is_device = false;
        let outcome = dos::replace_file(self.dos, &path, &mut |file| {
            is_device = file.is_device();
            self.document.parts().iter().try_for_each(|part| file.write_all(part))?;
            if is_device { Ok(()) } else { self.dos.commit(file.handle()) }
        });
        if let Err(error) = outcome {
            self.warn(&("NOT saved: ", error, " - ", &path));
            return None;
        }
        // The directory entry must outlast a power cut as well as the text.
        self.dos.flush_disks();
        // What went to the printer is not saved.
        self.say(&(if is_device { "Sent to " } else { "Saved " }, &path));
        (!is_device).then(|| {
            self.document.path = Some(path);
            self.document.mark_saved();
        })
    }

    fn check<T>(&mut self, outcome: dos::Result<T>, name: &[u8]) -> Option<T> {
        outcome.map_err(|error| self.warn(&(error, " - ", name))).ok()
    }
}

type Names = Vec<Vec<u8>>;

/// What to show and what to open, for the parent, the subdirectories and the files, each sorted.
fn list(dos: &impl Dos, dir: &[u8], pattern: &[u8]) -> dos::Result<(Names, Names)> {
    let mut entries = walk::list(dos, dir, b"*.*", Attributes::DIRECTORY)?;
    entries.retain(|entry| entry.is_dir() || path::matches(pattern, &entry.name));
    let keys = entries.iter().map(|entry| (!entry.is_dir(), entry.name.to_ascii_uppercase()));
    let order: alloc::collections::BinaryHeap<_> = keys.zip(0..).collect();
    let (mut names, mut paths) =
        (alloc::vec![b"..\\".to_vec()], alloc::vec![path::parent(dir).to_vec()]);
    for (_, index) in order.into_sorted_vec() {
        let entry: &dos::Entry = &entries[index];
        names.push((&entry.name, entry.is_dir().then_some("\\")).to_bytes());
        let short = path::join(dir, &entry.short_name);
        paths.push(path::join(dir, name_for_copy(dos, &short, &entry.name)));
    }
    Ok((names, paths))
}
