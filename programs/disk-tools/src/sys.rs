//! SYS: makes a formatted disk boot Ferrodos.

use crate::system_files::SystemFiles;
use crate::target::{parse_drive, require_local};
use boot_install::Stages;
use dos::Dos;
use dos::command::Manual;

const MANUAL: Manual = Manual {
    help: "\
Copies the Ferrodos system files and command interpreter to a disk you specify.

SYS [drive1:][path] drive2:

  [drive1:][path]  Specifies the location of the system files.
  drive2:          Specifies the drive the files are to be copied to.
",
    prefix: "",
    failure: 1,
};

pub fn run(dos: &impl Dos, stages: &Stages<'_>) -> u8 {
    MANUAL.run(dos, |command| {
        let mut words = command.words(1, 2)?;
        let target = parse_drive(&words.pop().unwrap_or_default())?;
        require_local(dos, target, "SYS")?;
        let source = words.first().map(|source| &source[..]);
        SystemFiles::load(dos, stages, source)?.install(dos, target)?;
        command.say("System transferred");
        Ok(0)
    })
}
