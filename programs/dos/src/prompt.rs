//! Asking the user. Answers come from standard input, which may be a pipe that runs dry.

use crate::text::Text;
use crate::{Dos, Handle, Key, Output, Result};
use alloc::vec::Vec;

const CTRL_Z: u8 = 0x1A;

fn byte(dos: &impl Dos) -> Result<Option<u8>> {
    let mut byte = [0];
    Ok((dos.read(Handle::STDIN, &mut byte)? == 1 && byte != [CTRL_Z]).then_some(byte[0]))
}

/// Whether somebody types the input, as opposed to a file, a pipe or NUL giving it.
pub fn is_typed(dos: &impl Dos) -> bool {
    use crate::DeviceInfo;
    let info = dos.device_info(Handle::STDIN).unwrap_or(DeviceInfo::NUL);
    info.contains(DeviceInfo::DEVICE) && !info.contains(DeviceInfo::NUL)
}

/// One key without echo, or nothing at the end of the input.
pub fn key(dos: &impl Dos) -> Result<Option<Key>> {
    if is_typed(dos) { dos.read_key().map(Some) } else { Ok(byte(dos)?.map(Key::Char)) }
}

/// One line with echo, or nothing at the end of the input. The cursor ends on a new line.
pub fn line(dos: &impl Dos) -> Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    let has_end = loop {
        match byte(dos)? {
            None => break false,
            Some(b'\n') => break true,
            Some(b'\r') => {}
            Some(byte) => line.push(byte),
        }
    };
    if !is_typed(dos) {
        Output::stdout(dos).line(&line);
    }
    Ok((has_end || !line.is_empty()).then_some(line))
}

/// Asks until a line starts with one of the capitals in `choices`. Gives nothing if input ends.
pub fn choose(dos: &impl Dos, question: &dyn Text, choices: &[u8]) -> Result<Option<u8>> {
    loop {
        show(dos, question)?;
        let Some(answer) = line(dos)? else { return Ok(None) };
        let letter = answer.trim_ascii_start().first().map(u8::to_ascii_uppercase);
        if letter.is_some_and(|letter| choices.contains(&letter)) {
            return Ok(letter);
        }
    }
}

/// The same, but one key answers, without Enter.
pub fn choose_key(dos: &impl Dos, question: &dyn Text, choices: &[u8]) -> Result<Option<u8>> {
    show(dos, question)?;
    let letter = loop {
        match key(dos)? {
            None => break None,
            Some(Key::Char(byte)) if choices.contains(&byte.to_ascii_uppercase()) => {
                break Some(byte.to_ascii_uppercase());
            }
            Some(_) => {}
        }
    };
    Output::stdout(dos).line(letter.map(|letter| [letter]));
    Ok(letter)
}

/// Asks for Y or N and Enter. The end of the input is no.
pub fn confirm(dos: &impl Dos, question: &dyn Text) -> Result<bool> {
    Ok(choose(dos, question, b"YN")? == Some(b'Y'))
}

/// A question that somebody must type an answer to is shown even if output is redirected.
fn show(dos: &impl Dos, question: &dyn Text) -> Result<()> {
    let mut output = if is_typed(dos) { Output::stderr(dos) } else { Output::stdout(dos) };
    output.put(question);
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fake::Fake;

    #[test]
    fn a_question_is_repeated_until_it_is_answered() {
        let dos = Fake::new().with_keys("what\ryes\r");
        assert_eq!(confirm(&dos, &"Sure?"), Ok(true));
        assert_eq!(dos.screen(), "Sure?what\nSure?yes\n");
    }

    #[test]
    fn a_pipe_that_runs_dry_says_no() {
        let dos = Fake::new().with_stdin("maybe\r\n");
        assert_eq!(confirm(&dos, &"Sure?"), Ok(false));
        assert_eq!(choose_key(&dos, &"Sure?", b"YN"), Ok(None));
    }
}
