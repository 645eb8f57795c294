//! DATE and TIME.

use crate::shell::{Failure, Outcome, Shell};
use crate::syntax::words::skip_delimiters;
use dos::country::DateOrder;
use dos::text::{Text, parse_number};
use dos::{Clock, Dos, prompt};

/// `Thu 08-24-1995`.
pub fn dated(dos: &impl Dos) -> impl Text {
    let date = dos.date();
    let weekday = b"SunMonTueWedThuFriSat".chunks(3).nth(date.weekday().into());
    (weekday, " ", dos.country().date(date))
}

pub fn date<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let (dos, country) = (shell.dos, shell.dos.country());
    let question = match country.date_order {
        DateOrder::MonthDayYear => " (mm-dd-yy)",
        DateOrder::DayMonthYear => " (dd-mm-yy)",
        DateOrder::YearMonthDay => " (yy-mm-dd)",
    };
    let set = |text: &[u8]| dos.set_date(country.parse_date(text)?).ok();
    Setting { name: "date", hint: question, now: &dated(dos), set: &set }.run(shell, tail)
}

pub fn time<D: Dos>(shell: &mut Shell<D>, tail: &[u8]) -> Outcome {
    let dos = shell.dos;
    let set = |text: &[u8]| dos.set_time(parse_time(text)?).ok();
    Setting { name: "time", hint: "", now: &dos.country().time(dos.time()), set: &set }
        .run(shell, tail)
}

struct Setting<'a> {
    name: &'a str,
    hint: &'a str,
    now: &'a dyn Text,
    set: &'a dyn Fn(&[u8]) -> Option<()>,
}

impl Setting<'_> {
    /// Asks until the answer is valid or empty. A batch file is not held up by a wrong parameter.
    fn run<D: Dos>(&self, shell: &Shell<D>, tail: &[u8]) -> Outcome {
        let given = skip_delimiters(tail).trim_ascii_end();
        if given.eq_ignore_ascii_case(b"/T") {
            return shell.print_line(self.now);
        }
        if !given.is_empty() {
            return (self.set)(given).ok_or_else(|| Failure::new(("Invalid ", self.name)));
        }
        shell.print_line(&("Current ", self.name, " is ", self.now))?;
        loop {
            shell.print(&("Enter new ", self.name, self.hint, ": "))?;
            let answer = prompt::line(shell.dos)?.unwrap_or_default();
            if answer.trim_ascii().is_empty() || (self.set)(answer.trim_ascii()).is_some() {
                return Ok(());
            }
            shell.complain(&("\nInvalid ", self.name));
        }
    }
}

/// DOS judges the ranges.
fn parse_time(text: &[u8]) -> Option<Clock> {
    let text = text.to_ascii_uppercase();
    let (digits, afternoon) = match &text[..] {
        [digits @ .., half @ (b'A' | b'P')] | [digits @ .., half @ (b'A' | b'P'), b'M'] => {
            (digits, Some(*half == b'P'))
        }
        digits => (digits, None),
    };
    let mut fields = [0; 4];
    for (index, field) in digits.trim_ascii().split(|byte| b":.,".contains(byte)).enumerate() {
        *fields.get_mut(index)? = u8::try_from(parse_number(field)?).ok()?;
    }
    let [hour, minute, second, hundredths] = fields;
    let hour = match afternoon {
        Some(afternoon) if hour <= 12 => hour % 12 + 12 * u8::from(afternoon),
        Some(false) => return None,
        _ => hour,
    };
    Some(Clock { hour, minute, second, hundredths })
}
