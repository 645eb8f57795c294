//! The drive that a command is to work on.

use dos::command::{Complaint, Outcome};
use dos::{Dos, Drive};

/// The drive that a word such as `C:` names.
pub fn parse_drive(word: &[u8]) -> Outcome<Drive> {
    let drive = dos::path::drive(word).filter(|_| matches!(word[2..], [] | [b'\\']));
    drive.ok_or_else(|| Complaint::new(("Invalid parameter - ", word)))
}

/// Refuses a drive that does not exist or has no sectors, such as a folder of the host.
pub fn require_local(dos: &impl Dos, drive: Drive, program: &str) -> Outcome<()> {
    const REMOTE_OR_SUBSTITUTED: u16 = 0x9000;
    let mut regs = dos::Regs { ebx: drive.number().into(), ..dos::Regs::with_ax(0x4409) };
    dos.int21(&mut regs)?;
    if regs.dx() & REMOTE_OR_SUBSTITUTED != 0 {
        return Err(Complaint::new(("Cannot ", program, " a network drive")));
    }
    Ok(())
}
