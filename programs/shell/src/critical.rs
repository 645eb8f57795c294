//! INT 24h: tells of a critical error and asks "Abort, Retry, Fail?".

use crate::Signals;
use crate::programs::PSP_HANDLE_TABLE;
use crate::resident::current_psp;
use alloc::vec::Vec;
use dos::text::Text;
use dos::{DeviceInfo, Dos, Error, FarPtr, Handle, Key, Memory, Regs};

/// The bits of AH.
const WRITING: u8 = 0x01;
const MAY_FAIL: u8 = 0x08;
const MAY_RETRY: u8 = 0x10;
const MAY_IGNORE: u8 = 0x20;
const NOT_A_DISK: u8 = 0x80;
/// In a device's header.
const ATTRIBUTES: usize = 4;
const NAME: usize = 10;
const CHARACTER_DEVICE: u16 = 0x8000;

/// Its value goes back to DOS in AL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Ignore = 0,
    Retry = 1,
    Abort = 2,
    Fail = 3,
}

/// Each answer, its name, and the bit that allows it.
const ANSWERS: [(Answer, &str, u8); 4] = [
    (Answer::Abort, "Abort", 0),
    (Answer::Retry, ", Retry", MAY_RETRY),
    (Answer::Ignore, ", Ignore", MAY_IGNORE),
    (Answer::Fail, ", Fail", MAY_FAIL),
];

/// The dialogue is on standard error, whatever is redirected. If nobody can answer there, it is Fail.
pub fn answer(dos: &impl Dos, signals: &Signals, regs: &Regs) -> Answer {
    if signals.probing.get() || signals.given_up.get() {
        return Answer::Fail;
    }
    let say = |text: &dyn Text| _ = dos.write(Handle::STDERR, &text.to_bytes());
    say(&("\n", description(dos, regs), "\n"));
    let info = dos.device_info(Handle::STDERR).unwrap_or(DeviceInfo::NUL);
    if signals.always_fail.get()
        || !info.contains(DeviceInfo::DEVICE)
        || info.contains(DeviceInfo::NUL)
    {
        return Answer::Fail;
    }
    let allowed = || ANSWERS.iter().filter(|(.., bit)| regs.ah() & bit == *bit);
    allowed().for_each(|(_, name, _)| say(name));
    say(&"?");
    loop {
        let letter = match key_from_standard_error(dos) {
            Key::CTRL_C => b'A',
            Key::Char(byte) => byte.to_ascii_uppercase(),
            Key::Extended(_) => continue,
        };
        let initial = |name: &str| name.bytes().find(u8::is_ascii_uppercase);
        if let Some((answer, ..)) = allowed().find(|(_, name, _)| initial(name) == Some(letter)) {
            say(&([letter], "\n"));
            return *answer;
        }
    }
}

/// The shell's own call fails in place of an Abort, and the shell then ends the command. After
/// either answer, the command's other calls fail without asking again.
pub fn for_shell(signals: &Signals, answer: Answer) -> Answer {
    if signals.probing.get() || matches!(answer, Answer::Ignore | Answer::Retry) {
        return answer;
    }
    if answer == Answer::Abort {
        signals.interrupted.set(true);
    }
    signals.given_up.set(true);
    Answer::Fail
}

fn description(dos: &impl Dos, regs: &Regs) -> Vec<u8> {
    let error = Error(Error::WRITE_PROTECTED.0 + (regs.di() & 0xFF));
    let action = if regs.ah() & WRITING == 0 { " reading " } else { " writing " };
    let drive = [b'A'.wrapping_add(regs.al())];
    let header = FarPtr::new(regs.bp(), regs.si());
    if regs.ah() & NOT_A_DISK == 0 {
        (error, action, "drive ", drive).to_bytes()
    } else if dos.memory().get::<u16>(header.plus(ATTRIBUTES)) & CHARACTER_DEVICE == 0 {
        ("File allocation table bad, drive ", drive).to_bytes()
    } else {
        let name: [u8; 8] = dos.memory().get(header.plus(NAME));
        (error, action, "device ", name.trim_ascii_end()).to_bytes()
    }
}

/// DOS reads single keys from handle 0 only, and the program may have no handle to spare.
fn key_from_standard_error(dos: &impl Dos) -> Key {
    let mut memory = dos.memory();
    let table: FarPtr = memory.get(current_psp(dos).at(PSP_HANDLE_TABLE));
    let [input, _, error]: [u8; 3] = memory.get(table);
    memory.put(table, error);
    let key = dos.read_raw_key();
    memory.put(table, input);
    key
}

#[cfg(test)]
mod tests {
    use super::*;
    use dos::Machine;
    use dos::fake::Fake;

    fn fault(ax: u16, code: u32) -> Regs {
        Regs { edi: code, ebp: 0x70, ..Regs::with_ax(ax) }
    }

    #[test]
    fn only_allowed_answers_are_offered_and_taken() {
        let dos = Fake::new().with_keys("ixr");
        assert_eq!(answer(&dos, &Signals::new(), &fault(0x1800, 2)), Answer::Retry);
        assert_eq!(dos.screen(), "\nNot ready reading drive A\nAbort, Retry, Fail?R\n");
    }

    #[test]
    fn a_built_in_command_asks_only_once() {
        let (dos, signals) = (Fake::new().with_keys("a"), Signals::new());
        let ask = || for_shell(&signals, answer(&dos, &signals, &fault(0x1800, 2)));
        assert_eq!([ask(), ask()], [Answer::Fail; 2]);
        assert_eq!(dos.screen().matches("Abort").count(), 1);
        assert!(signals.interrupted.get());
    }

    #[test]
    fn a_device_is_named() {
        let dos = Fake::new().with_keys("i");
        dos.write_memory(FarPtr::new(0x70, 0), b"....\0\x80....PRN     ");
        assert_eq!(answer(&dos, &Signals::new(), &fault(0xB900, 10)), Answer::Ignore);
        let expected = "\nWrite fault error writing device PRN\nAbort, Retry, Ignore, Fail?I\n";
        assert_eq!(dos.screen(), expected);
    }

    #[test]
    fn slash_f_fails_without_asking() {
        let (dos, signals) = (Fake::new(), Signals::new());
        signals.always_fail.set(true);
        assert_eq!(answer(&dos, &signals, &fault(0x1901, 0)), Answer::Fail);
        assert_eq!(dos.screen(), "\nWrite protect error writing drive B\n");
    }
}
