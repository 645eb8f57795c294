//! The commands that steer batch files: IF, FOR, CALL, SHIFT, PAUSE, ECHO and EXIT, and LH.

use super::settings::on_or_off;
use crate::batch::{Frame, Loop};
use crate::shell::{Failure, Outcome, SYNTAX_ERROR, Shell};
use crate::syntax::condition::{For, If, Test};
use crate::syntax::names;
use crate::syntax::pipeline::Redirections;
use crate::syntax::words::{quote, split_where, unquote};
use alloc::vec::Vec;
use dos::text::parse_number;
use dos::{Attributes, Dos, Error, path, prompt};

pub fn decide_if<'t, D: Dos>(shell: &mut Shell<D>, tail: &'t [u8]) -> Outcome<Option<&'t [u8]>> {
    let parsed = If::parse(tail).ok_or_else(|| Failure::new(SYNTAX_ERROR))?;
    let holds = match parsed.test {
        Test::Equal(one, other) => one == other,
        Test::ErrorLevel(level) => shell.errorlevel >= level,
        Test::Exist(word) => {
            match shell.find(&names::of_word(word), Attributes::HIDDEN | Attributes::SYSTEM) {
                Err(Error::INTERRUPTED) => return Err(Failure::Interrupted),
                found => found.is_ok_and(|entries| !entries.is_empty()),
            }
        }
    };
    Ok((holds != parsed.negated).then_some(parsed.command))
}

/// The files are listed first, so that the loop never meets one that it has made or renamed.
pub fn start_for<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let parsed = For::parse(tail).ok_or_else(|| Failure::new(SYNTAX_ERROR))?;
    if matches!(shell.frames[shell.floor.min(shell.frames.len())..].last(), Some(Frame::Loop(_))) {
        shell.frames.pop();
        return Err(Failure::new("FOR cannot be nested"));
    }
    let mut items = Vec::new();
    for item in parsed.items() {
        if !path::has_wildcards(item) {
            items.push(item.to_vec());
            continue;
        }
        let pattern = unquote(item);
        for entry in shell.find(&pattern, Attributes::empty()).unwrap_or_default() {
            let name = if shell.long_names_in_for { entry.name } else { entry.short_name };
            items.push(quote(&path::join(path::split(&pattern).0, &name)));
        }
    }
    shell.push(Frame::Loop(Loop {
        variable: parsed.variable.to_vec(),
        items: items.into_iter(),
        body: parsed.body.to_vec(),
        redirections: Redirections { append: true, ..shell.redirections.clone() },
    }))
}

pub fn call<'t, D: Dos>(shell: &mut Shell<D>, tail: &'t [u8]) -> Outcome<Option<&'t [u8]>> {
    shell.calling = true;
    Ok(Some(tail))
}

/// MEMMAKER's switches, such as `/L:1,12048;2 /S`, choose among upper memory blocks.
pub fn load_high<'t, D: Dos>(_: &mut Shell<D>, tail: &'t [u8]) -> Outcome<Option<&'t [u8]>> {
    let mut rest = tail.trim_ascii_start();
    while rest.starts_with(b"/") {
        rest = split_where(rest, |byte| byte <= b' ').1.trim_ascii_start();
    }
    if rest.is_empty() { Err(Failure::new("Required parameter missing")) } else { Ok(Some(rest)) }
}

pub fn shift<D: Dos>(shell: &mut Shell<D>, _: &[u8]) -> Outcome {
    if let Some(batch) = shell.batch().filter(|batch| !batch.parameters.is_empty()) {
        batch.parameters.remove(0);
    }
    Ok(())
}

pub fn pause<D: Dos>(shell: &mut Shell<D>, _: &[u8]) -> Outcome {
    shell.forget_batch_text();
    shell.print_line(&"Press any key to continue . . .")?;
    prompt::key(shell.dos)?;
    shell.print(&"\n")
}

/// The character after the name only ends it, which is why `ECHO.` prints an empty line.
pub fn echo<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let word = tail.strip_prefix(b"=").unwrap_or(tail).trim_ascii();
    match on_or_off(word) {
        Some(on) => shell.echo = on,
        None if word.is_empty() => {
            shell.print(&("ECHO is ", if shell.echo { "on\n" } else { "off\n" }))?
        }
        None => shell.print_line(&&tail[1..])?,
    }
    Ok(())
}

pub fn exit<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let code = parse_number(tail.trim_ascii()).and_then(|code| u8::try_from(code).ok());
    if !shell.permanent {
        shell.exit = Some(code.unwrap_or(if shell.single_line { shell.errorlevel } else { 0 }));
    }
    Ok(())
}
