//! CHOICE: lets a batch file wait for one of several keys.

use alloc::vec::Vec;
use dos::arguments::Arguments;
use dos::command::{Complaint, Manual, Outcome};
use dos::text::parse_number;
use dos::{Clock, Dos, Error, Key, Output, prompt};

const MANUAL: Manual = Manual {
    help: "Waits for the user to choose one of a set of keys.

CHOICE [/C[:]choices] [/N] [/S] [/T[:]c,nn] [text]

  /C[:]choices  The keys to choose from. The default is YN.
  /N            Shows only the text, not the keys and the question mark.
  /S            Tells capitals from small letters.
  /T[:]c,nn     Chooses c by itself after nn seconds (0 to 99).
  text          The question. Put it in quotes if it holds a slash.

ERRORLEVEL is the chosen key's place among the choices, counted from 1.
",
    prefix: "CHOICE: ",
    failure: 255,
};

const BELL: u8 = 7;
const CTRL_C_CODE: u8 = 0;

struct Question {
    choices: Vec<u8>,
    minds_case: bool,
    timeout: Option<Timeout>,
}

#[derive(Clone, Copy)]
struct Timeout {
    choice: usize,
    seconds: u32,
}

pub fn run(dos: &impl Dos) -> u8 {
    MANUAL.run(dos, |command| {
        let (text, switches) = split(&dos.command_tail());
        command.arguments = Arguments { words: Vec::new(), switches };
        let shows_choices = !command.arguments.flag("N");
        let question = Question::parse(dos, &mut command.arguments)?;
        command.out.put(text);
        if shows_choices {
            let listed: Vec<u8> = question.choices.iter().flat_map(|&key| [b',', key]).collect();
            command.out.put(("[", &listed[1..], "]?"));
        }
        command.out.flush()?;
        dos.catch_ctrl_c();
        match question.wait(dos) {
            Ok(Some(choice)) => {
                command.out.line([question.choices[choice]]);
                Ok(choice as u8 + 1)
            }
            Ok(None) => Err(Complaint::new("The input ended before a choice was made")),
            Err(Error::INTERRUPTED) => Ok(CTRL_C_CODE),
            Err(error) => Err(error.into()),
        }
    })
}

/// The text as typed, less its quotes and leading blanks, and the switches.
fn split(tail: &[u8]) -> (Vec<u8>, Vec<Vec<u8>>) {
    let (mut text, mut switches, mut in_quotes) = (Vec::new(), Vec::new(), false);
    let mut bytes = tail.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_quotes = !in_quotes,
            _ if in_quotes => text.push(byte),
            b'/' => {
                let switch = core::iter::from_fn(|| bytes.next_if(|&it| it > b' ' && it != b'/'));
                switches.push(switch.collect());
                while bytes.next_if(u8::is_ascii_whitespace).is_some() {}
            }
            b' ' | b'\t' if text.is_empty() => {}
            _ => text.push(byte),
        }
    }
    (text, switches)
}

impl Question {
    fn parse(dos: &impl Dos, arguments: &mut Arguments) -> Outcome<Self> {
        let minds_case = arguments.flag("S");
        let mut question = Self { choices: Vec::new(), minds_case, timeout: None };
        let choices = arguments.value("C").unwrap_or(b"YN".to_vec());
        question.choices = choices.iter().map(|&key| question.fold(dos, key)).collect();
        if question.choices.is_empty() {
            return Err(Complaint::new(
                "Invalid choice switch syntax. Expected form: /C[:]choices",
            ));
        }
        if let Some(value) = arguments.value("T") {
            question.timeout = Some(question.parse_timeout(dos, &value)?);
        }
        arguments.check(0, 0)?;
        Ok(question)
    }

    fn parse_timeout(&self, dos: &impl Dos, value: &[u8]) -> Outcome<Timeout> {
        let parts = value.split_first_chunk().filter(|([_, comma], _)| *comma == b',');
        let parts = parts.and_then(|(&[key, _], digits)| Some((key, parse_number(digits)?)));
        let Some((key, seconds @ ..100)) = parts else {
            return Err(Complaint::new("Incorrect timeout syntax. Expected form Tc,nn or T:c,nn"));
        };
        let complaint = || Complaint::new("Timeout default not in specified (or default) choices.");
        Ok(Timeout { choice: self.place_of(dos, key).ok_or_else(complaint)?, seconds })
    }

    fn fold(&self, dos: &impl Dos, key: u8) -> u8 {
        if self.minds_case { key } else { dos.characters().upper(key) }
    }

    fn place_of(&self, dos: &impl Dos, key: u8) -> Option<usize> {
        let key = self.fold(dos, key);
        self.choices.iter().position(|&choice| choice == key)
    }

    /// With a timeout it outlasts its input, so `TYPE NUL | CHOICE /T:Y,5` sleeps.
    fn wait(&self, dos: &impl Dos) -> dos::Result<Option<usize>> {
        let start = dos.time();
        loop {
            let may_read = self.timeout.is_none() || dos.key_ready()?;
            match (if may_read { prompt::key(dos)? } else { None }, self.timeout) {
                (Some(Key::Char(key)), _) if let Some(place) = self.place_of(dos, key) => {
                    return Ok(Some(place));
                }
                (Some(_), _) if prompt::is_typed(dos) => Output::stderr(dos).put([BELL]),
                (Some(_), _) => {}
                (None, None) => return Ok(None),
                (None, Some(timeout)) if seconds_since(dos, start) >= timeout.seconds => {
                    return Ok(Some(timeout.choice));
                }
                (None, Some(_)) => dos.idle(),
            }
        }
    }
}

fn seconds_since(dos: &impl Dos, start: Clock) -> u32 {
    let later = dos.time().hundredths_of_day() + Clock::HUNDREDTHS_PER_DAY;
    (later - start.hundredths_of_day()) % Clock::HUNDREDTHS_PER_DAY / 100
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_run;
    use dos::System;
    use dos::fake::Fake;

    fn typing(keys: &str) -> Fake {
        Fake::new().with_keys(keys)
    }

    #[test]
    fn the_errorlevel_is_the_keys_place_and_other_keys_ring() {
        assert_run!(&typing("xn"), "", 2, "[Y,N]?\x07N\n");
        assert_run!(&typing("c"), " /c:abc Pick one, now ", 3, "Pick one, now [A,B,C]?C\n");
        assert_run!(&typing("aA"), " \" a/b: \"/S/N/CbA", 2, " a/b: \x07A\n");
    }

    #[test]
    fn a_timeout_outlasts_an_empty_pipe_and_midnight() {
        let dos = Fake::new().with_stdin("");
        dos.set_time(Clock { hour: 23, minute: 59, second: 58, hundredths: 0 }).unwrap();
        assert_run!(&dos, "/t:n,5", 2, "[Y,N]?N\n");
        assert_eq!(dos.time(), Clock { second: 3, ..Clock::default() });
    }

    #[test]
    fn ctrl_c_gives_0_and_mistakes_give_255() {
        assert_run!(&typing("\x03"), "/n", 0, "");
        let not_among = "CHOICE: Timeout default not in specified (or default) choices.\n";
        assert_run!(&Fake::new(), "/t:x,5", 255, not_among);
        let syntax = "CHOICE: Incorrect timeout syntax. Expected form Tc,nn or T:c,nn\n";
        assert_run!(&Fake::new(), "/ty,100", 255, syntax);
        let ended = "CHOICE: The input ended before a choice was made\n";
        assert_run!(&Fake::new().with_stdin("x"), "/n", 255, ended);
    }
}
