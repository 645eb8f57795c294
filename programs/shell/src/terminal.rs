//! The line editor's keys, display and names, all through DOS, so that CTTY moves them.

use crate::commands;
use crate::editor::{Terminal, Wanted, Word};
use crate::programs::runnable_stem;
use crate::shell::Shell;
use alloc::vec::Vec;
use dos::{Attributes, Clock, DeviceInfo, Dos, Entry, Handle, Key, walk};

/// How long the rest of a terminal's key may take to follow its Escape, in hundredths of a second.
const SEQUENCE_DELAY: u32 = 10;

pub struct DosTerminal<'s, 'a, D> {
    shell: &'s Shell<'a, D>,
    scan_code: Option<u8>,
}

impl<'s, 'a, D: Dos> DosTerminal<'s, 'a, D> {
    pub fn new(shell: &'s Shell<'a, D>) -> Self {
        Self { shell, scan_code: None }
    }

    fn is_console(&self) -> bool {
        let info = self.shell.dos.device_info(Handle::STDIN);
        info.is_ok_and(|info| info.contains(DeviceInfo::CONSOLE_INPUT))
    }

    fn entries(&self, directory: &[u8], prefix: &[u8]) -> Vec<Entry> {
        let pattern = [prefix, b"*"].concat();
        let list = || walk::list(self.shell.dos, directory, &pattern, Attributes::DIRECTORY);
        self.shell.signals.quietly(list).unwrap_or_default()
    }
}

impl<D: Dos> Terminal for DosTerminal<'_, '_, D> {
    fn read(&mut self) -> u8 {
        self.scan_code.take().unwrap_or_else(|| match self.shell.dos.read_raw_key() {
            Key::Char(byte) => byte,
            Key::Extended(scan_code) => {
                self.scan_code = Some(scan_code);
                0
            }
        })
    }

    /// The console has turned a terminal's sequences into scan codes already.
    fn sequence_follows(&mut self) -> bool {
        let dos = self.shell.dos;
        let start = dos.time().hundredths_of_day();
        let waited = || {
            let now = dos.time().hundredths_of_day() + Clock::HUNDREDTHS_PER_DAY;
            (now - start) % Clock::HUNDREDTHS_PER_DAY
        };
        while !self.is_console() && waited() <= SEQUENCE_DELAY {
            if dos.key_ready() == Ok(true) {
                return true;
            }
            dos.idle();
        }
        false
    }

    fn write(&mut self, bytes: &[u8]) {
        // A Ctrl-C that was typed ahead may end the call, and it is too late for it to mean anything.
        while self.shell.dos.write(Handle::STDOUT, bytes) == Err(dos::Error::INTERRUPTED) {}
    }

    fn columns(&mut self) -> usize {
        self.shell.dos.screen_size().0
    }

    fn names(&mut self, word: &Word) -> Vec<Vec<u8>> {
        let mut names = Vec::new();
        let mut directories = alloc::vec![word.directory.clone()];
        if word.wanted == Wanted::Command && word.directory.is_empty() {
            names.extend(commands::names().map(<[u8]>::to_vec));
            directories = self.shell.search_path();
        }
        for (index, directory) in directories.iter().enumerate() {
            for entry in self.entries(directory, &word.prefix) {
                // A tilde asks for the short name.
                let name =
                    if word.prefix.contains(&b'~') { &entry.short_name } else { &entry.name };
                names.extend(match word.wanted {
                    _ if entry.is_dir() => (index == 0).then(|| [name, &b"\\"[..]].concat()),
                    Wanted::Directory => None,
                    Wanted::File => Some(name.clone()),
                    Wanted::Command if word.prefix.contains(&b'.') => {
                        runnable_stem(name).map(|_| name.clone())
                    }
                    Wanted::Command => runnable_stem(name).map(<[u8]>::to_vec),
                });
            }
        }
        names
    }
}
