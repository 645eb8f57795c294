//! The built-in commands. Each takes the shell and the text after its name.

mod clock;
mod control;
mod copy;
mod dir;
mod directories;
mod files;
mod help;
mod settings;

use crate::shell::{Outcome, Shell};
pub use clock::dated;
pub use control::decide_if;
use dos::Dos;
pub use help::{explain, names};
pub use settings::{set_console, version_line};

/// Returns the command within the tail that is to run next, if any.
type Prefix<D> = for<'t> fn(&mut Shell<D>, &'t [u8]) -> Outcome<Option<&'t [u8]>>;
type Plain<D> = fn(&mut Shell<D>, &[u8]) -> Outcome;

enum Action<D> {
    /// `/?` counts anywhere in its tail.
    Switches(Plain<D>),
    /// Its tail is free text, so `/?` counts only when alone.
    Text(Plain<D>),
    Prefix(Prefix<D>),
}

pub struct Builtin<D> {
    name: &'static [u8],
    action: Action<D>,
}

const ALIASES: [(&[u8], &[u8]); 6] = [
    (b"CHDIR", b"CD"),
    (b"ERASE", b"DEL"),
    (b"LOADHIGH", b"LH"),
    (b"MKDIR", b"MD"),
    (b"RENAME", b"REN"),
    (b"RMDIR", b"RD"),
];

pub fn find<D: Dos>(typed: &[u8]) -> Option<Builtin<D>> {
    use Action::{Prefix, Switches, Text};
    let table: [(&'static [u8], Action<D>); 33] = [
        (b"BREAK", Switches(settings::break_checks)),
        (b"CALL", Prefix(control::call)),
        (b"CD", Switches(directories::change)),
        (b"CHCP", Switches(settings::code_page)),
        (b"CLS", Switches(settings::clear_screen)),
        (b"COPY", Switches(copy::copy)),
        (b"CTTY", Switches(settings::console)),
        (b"DATE", Switches(clock::date)),
        (b"DEL", Switches(files::delete)),
        (b"DIR", Switches(dir::dir)),
        (b"ECHO", Text(control::echo)),
        (b"EXIT", Switches(control::exit)),
        (b"FOR", Text(control::start_for)),
        (b"GOTO", Text(|shell, label| shell.go_to(label))),
        (b"HELP", Switches(help::help)),
        (b"IF", Prefix(control::decide_if)),
        (b"LFNFOR", Switches(settings::long_names_in_for)),
        (b"LH", Prefix(control::load_high)),
        (b"MD", Switches(directories::make)),
        (b"PATH", Text(settings::path)),
        (b"PAUSE", Text(control::pause)),
        (b"PROMPT", Text(settings::prompt)),
        (b"RD", Switches(directories::remove)),
        (b"REM", Text(|_, _| Ok(()))),
        (b"REN", Switches(files::rename)),
        (b"SET", Text(settings::set)),
        (b"SHIFT", Text(control::shift)),
        (b"TIME", Switches(clock::time)),
        (b"TRUENAME", Switches(directories::true_name)),
        (b"TYPE", Switches(files::type_file)),
        (b"VER", Switches(settings::version)),
        (b"VERIFY", Switches(settings::verify)),
        (b"VOL", Switches(directories::volume)),
    ];
    let typed = typed.to_ascii_uppercase();
    let name = ALIASES.iter().find(|(alias, _)| *alias == typed).map_or(&typed[..], |pair| pair.1);
    let (name, action) = table.into_iter().find(|(known, _)| *known == name)?;
    Some(Builtin { name, action })
}

impl<D: Dos> Builtin<D> {
    /// Returns the command within the tail that is to run next, if any.
    pub fn run<'t>(self, shell: &mut Shell<D>, tail: &'t [u8]) -> Outcome<Option<&'t [u8]>> {
        let asks_for_help = match self.action {
            Action::Switches(_) => dos::text::position(tail, b"/?").is_some(),
            _ => tail.trim_ascii() == b"/?",
        };
        match self.action {
            _ if asks_for_help => explain(shell, self.name)?,
            Action::Prefix(run) => return run(shell, tail),
            Action::Switches(run) | Action::Text(run) => run(shell, tail)?,
        }
        Ok(None)
    }
}
