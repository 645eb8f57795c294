//! SYS: makes a formatted disk boot Ferrodos.

use crate::command::{self, Complaint, parse_drive, require_local, say};
use crate::system_files::SystemFiles;
use boot_install::Stages;
use dos::Dos;

const HELP: &str = "\
Copies the Ferrodos system files and command interpreter to a disk you specify.

SYS [drive1:][path] drive2:

  [drive1:][path]  Specifies the location of the system files.
  drive2:          Specifies the drive the files are to be copied to.";

pub fn run(dos: &impl Dos, stages: &Stages<'_>) -> u8 {
    command::run(dos, HELP, 1, |mut arguments| {
        arguments.check(1, 2).map_err(Complaint)?;
        let target = parse_drive(&arguments.words.pop().unwrap_or_default())?;
        require_local(dos, target, "SYS")?;
        let source = arguments.words.first().map(|source| &source[..]);
        SystemFiles::load(dos, stages, source)?.install(dos, target)?;
        say(dos, "System transferred");
        Ok(0)
    })
}
