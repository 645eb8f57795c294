//! SHUTDOWN: turns the machine off, or restarts it.

use abi::extension::SHUT_DOWN;
use dos::command::{Complaint, Manual};
use dos::{Dos, Regs};

const MANUAL: Manual = Manual {
    help: "Writes everything to the disks, then turns the computer off or restarts it.

SHUTDOWN [/S | /R]

  /S  Turns the computer off. This is the default.
  /R  Restarts it.
",
    prefix: "",
    failure: 1,
};

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let restarts = !command.arguments.flag("S") && command.arguments.flag("R");
        command.words(0, 0)?;
        let error = dos.int21(&mut Regs { ebx: restarts.into(), ..Regs::with_ax(SHUT_DOWN) }).err();
        Err(Complaint::new(("Cannot shut down", error.map(|error| (" - ", error)))))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::fake::Fake;

    #[test]
    fn only_a_valid_command_reaches_dos() {
        // The error's number tells which request came.
        let dos = Fake::new().with_interrupt(0x21, |_, regs| regs.set_ax(200 + regs.bx()));
        assert_run!(&dos, "", 1, "Cannot shut down - Extended Error 200\n");
        assert_run!(&dos, "/r", 1, "Cannot shut down - Extended Error 201\n");
        assert_run!(&dos, "/r /s", 1, "Invalid switch - /r\n");
        assert_run!(&dos, "now", 1, "Too many parameters - now\n");
    }
}
