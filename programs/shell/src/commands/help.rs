//! HELP, and the answer to `/?`. In `help.txt`, a line with `#` and a name starts each topic.

use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::{names, words};
use dos::Dos;

const TOPICS: &str = include_str!("help.txt");
const BUILT_IN: &[u8] = b"built-in commands";
const UTILITIES: &[u8] = b"utilities";

fn topic(name: &[u8]) -> &'static [u8] {
    let mut topics = TOPICS.as_bytes().split(|&byte| byte == b'#');
    topics.find_map(|topic| topic.strip_prefix(name)?.strip_prefix(b"\n")).unwrap_or_default()
}

/// In the two overviews, the words in capitals are the commands.
fn listed(overview: &[u8]) -> impl Iterator<Item = &'static [u8]> {
    words::words(topic(overview)).filter(|word| word.iter().all(u8::is_ascii_uppercase))
}

pub fn names() -> impl Iterator<Item = &'static [u8]> {
    listed(BUILT_IN).chain(super::ALIASES.map(|(alias, _)| alias))
}

pub fn explain<D: Dos>(shell: &Shell<D>, name: &[u8]) -> Outcome {
    shell.print(&str::from_utf8(topic(name)).unwrap_or_default())
}

pub fn help<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let arguments = names::arguments(tail);
    arguments.check(0, 1)?;
    let Some(name) = arguments.words.first() else {
        explain(shell, BUILT_IN)?;
        shell.print(&"\n")?;
        explain(shell, UTILITIES)?;
        return shell.print(
            &"\nHELP NAME or NAME /? tells more. Tab completes names; Up recalls a line.\n",
        );
    };
    if !names().chain(listed(UTILITIES)).any(|known| known == name) {
        return Err(Failure::new(("Help is not available for ", name, ". Try ", name, " /?")));
    }
    shell.run_text(&[name, &b" /?"[..]].concat())
}
