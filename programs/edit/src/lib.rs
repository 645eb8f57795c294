//! EDIT: a small full-screen text editor.
//!
//! It draws with ANSI sequences and reads keys through DOS, so it works on a serial console too.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod actions;
mod buffer;
mod dialogs;
mod document;
mod editor;
mod files;
mod motion;
mod screen;
mod search;
#[cfg(test)]
mod tests;
mod view;

use alloc::vec::Vec;
use document::Document;
use dos::arguments::Arguments;
use dos::text::Text;
use dos::{DeviceInfo, Dos, Handle, Output};
use editor::Editor;

const HELP: &str = "Edits a text file on the whole screen.

EDIT [[drive:][path]filename]

Inside, Esc opens the menu and F1 lists the keys.
";

/// MS-DOS's EDIT takes these to choose how it drives the screen.
const IGNORED_SWITCHES: [&str; 4] = ["B", "G", "H", "NOHI"];

pub fn run(dos: &impl Dos) -> u8 {
    let mut arguments = Arguments::parse(&dos.command_tail());
    if arguments.flag("?") {
        Output::stdout(dos).put(HELP);
        return 0;
    }
    let outcome = start(dos, arguments).inspect_err(|text| Output::stderr(dos).line(text));
    u8::from(outcome.is_err())
}

fn start(dos: &impl Dos, mut arguments: Arguments) -> Result<(), Vec<u8>> {
    for switch in IGNORED_SWITCHES {
        arguments.flag(switch);
    }
    arguments.check(0, 1)?;
    if !dos.is_device(Handle::STDERR) {
        return Err("EDIT needs a screen or a terminal".to_bytes());
    }
    let document = match arguments.words.first() {
        Some(path) => files::load(dos, path)?,
        None => Document::default(),
    };
    with_console(dos, || Editor::new(dos, document).run()).map_err(|error| error.to_bytes())
}

/// While `work` runs, Ctrl-C and Ctrl-S are plain keys, and a failing disk cannot end the program.
fn with_console(dos: &impl Dos, work: impl FnOnce()) -> dos::Result<()> {
    let was_raw = dos.device_info(Handle::STDERR)?.contains(DeviceInfo::RAW);
    let did_check = dos.break_checks();
    dos.redirect(Handle::STDIN, Handle::STDERR)?;
    dos.set_raw(Handle::STDERR, true)?;
    dos.catch_ctrl_c();
    dos.fail_critical_errors();
    dos.set_break_checks(false);
    work();
    dos.set_break_checks(did_check);
    dos.set_raw(Handle::STDERR, was_raw)
}
