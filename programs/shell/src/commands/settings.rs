//! The commands that show and change a setting: SET, PATH, PROMPT, BREAK, VERIFY, LFNFOR, CHCP,
//! CTTY, CLS and VER.

use crate::shell::{Failure, Outcome, SYNTAX_ERROR, Shell};
use crate::syntax::names;
use crate::syntax::words::{skip_delimiters, split_where};
use alloc::vec::Vec;
use dos::arguments::Arguments;
use dos::text::{Text, parse_number};
use dos::{Dos, File, Handle, Open, Output, environment};

/// Blanks count, in the name and in the value.
pub fn set<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    match split_where(skip_delimiters(tail), |byte| byte == b'=') {
        ([], []) => {
            let mut output = Output::stdout(shell.dos);
            environment::strings(&shell.dos.environment()).for_each(|string| output.line(string));
            Ok(output.flush()?)
        }
        (name @ [_, ..], [_, value @ ..]) => shell.set_variable(name, value),
        _ => Err(Failure::new(SYNTAX_ERROR)),
    }
}

pub fn path<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let directories = skip_delimiters(tail).trim_ascii_end();
    if !directories.is_empty() || tail.contains(&b';') {
        return shell.set_variable(b"PATH", &directories.to_ascii_uppercase());
    }
    match shell.dos.variable(b"PATH") {
        Some(path) => shell.print_line(&("PATH=", path)),
        None => shell.print_line(&"No Path"),
    }
}

pub fn prompt<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    shell.set_variable(b"PROMPT", skip_delimiters(tail))
}

pub fn on_or_off(word: &[u8]) -> Option<bool> {
    let is = |name: &[u8]| word.eq_ignore_ascii_case(name);
    (is(b"ON") || is(b"OFF")).then(|| is(b"ON"))
}

/// The state that a switch is to have. Without a parameter, it is shown and stays.
fn toggle<D: Dos>(shell: &Shell<D>, tail: &[u8], name: &str, is_on: bool) -> Outcome<bool> {
    match skip_delimiters(tail).trim_ascii_end() {
        [] => shell.print_line(&(name, if is_on { " is on" } else { " is off" })).and(Ok(is_on)),
        word => on_or_off(word).ok_or_else(|| Failure::new("Must specify ON or OFF")),
    }
}

pub fn break_checks<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    toggle(shell, tail, "BREAK", shell.dos.break_checks()).map(|on| shell.dos.set_break_checks(on))
}

pub fn verify<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    toggle(shell, tail, "VERIFY", shell.dos.verify()).map(|on| shell.dos.set_verify(on))
}

pub fn long_names_in_for<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    shell.long_names_in_for = toggle(shell, tail, "LFNFOR", shell.long_names_in_for)?;
    Ok(())
}

pub fn code_page<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let arguments = Arguments::parse(tail);
    arguments.check(0, 1)?;
    let Some(word) = arguments.words.first() else {
        return shell.print_line(&("Active code page: ", shell.dos.code_page()));
    };
    let number = parse_number(word).and_then(|number| u16::try_from(number).ok());
    let changed = number.and_then(|number| shell.dos.set_code_page(number).ok());
    changed.ok_or_else(|| Failure::new("Invalid code page"))
}

pub fn console<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let arguments = names::arguments(tail);
    arguments.check(1, 1)?;
    set_console(shell, &arguments.words[0])
}

pub fn set_console<D: Dos>(shell: &Shell<D>, name: &[u8]) -> Outcome {
    let device = File::open(shell.dos, name, Open::ReadWrite).ok().filter(File::is_device);
    let device = device.ok_or_else(|| Failure::new("Invalid device"))?;
    for handle in [Handle::STDIN, Handle::STDOUT, Handle::STDERR] {
        shell.dos.redirect(handle, device.handle())?;
    }
    Ok(())
}

/// Unlike ANSI.SYS, a terminal leaves the cursor where it was.
pub fn clear_screen<D: Dos>(shell: &mut Shell<D>, _: &[u8]) -> Outcome {
    shell.print(&("\x1B[2J", shell.dos.is_device(Handle::STDOUT).then_some("\x1B[H")))
}

/// Batch files search this line for "MS-DOS" and for the number.
pub fn version_line(dos: &impl Dos) -> Vec<u8> {
    const NAME: &str = concat!("Ferrodos ", env!("CARGO_PKG_VERSION"));
    (NAME, ", compatible with MS-DOS Version ", dos.version()).to_bytes()
}

pub fn version<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let mut arguments = Arguments::parse(tail);
    arguments.flag("R");
    arguments.check(0, 0)?;
    shell.print(&("\n", version_line(shell.dos), "\n\n"))
}
