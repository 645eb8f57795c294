//! Find, replace, and going to a line. The case of letters does not count.

use crate::document::Step;
use crate::editor::Editor;
use core::ops::Range;
use dos::text::{Capitals, parse_number};
use dos::{Dos, Result};

/// The longest selection that is suggested as the text to find.
const LONGEST_SUGGESTION: usize = 60;

impl<D: Dos> Editor<'_, D> {
    fn ask_what_to_find(&mut self, label: &str) -> Option<()> {
        let selection = Some(self.document.selection());
        let selected = selection.filter(|it| (1..=LONGEST_SUGGESTION).contains(&it.len()));
        let selected = selected.and_then(|range| self.document.copy(range).ok());
        let suggestion =
            selected.filter(|text| !text.contains(&b'\n')).unwrap_or(self.wanted.clone());
        self.wanted = self.input(label, &suggestion).filter(|text| !text.is_empty())?;
        Some(())
    }

    /// The first match that starts at `from` or later.
    fn next_match(&self, capitals: &Capitals, from: usize) -> Option<Range<usize>> {
        let (buffer, wanted) = (&self.document.buffer, capitals.of_all(&self.wanted));
        let fits = |(at, &wanted)| buffer.get(at).is_some_and(|byte| capitals.of(byte) == wanted);
        let start = (from..buffer.len()).find(|&start| (start..).zip(&wanted).all(fits))?;
        Some(start..start + wanted.len())
    }

    fn say_not_found(&mut self) {
        self.warn(&("Not found: ", self.wanted.clone()));
    }

    pub fn find(&mut self) {
        if self.ask_what_to_find("Find: ").is_some() {
            self.find_next();
        }
    }

    pub fn find_next(&mut self) {
        if self.wanted.is_empty() {
            return self.find();
        }
        let capitals = Capitals::new(self.dos.characters());
        if let Some(found) = self.next_match(&capitals, self.document.selection().end) {
            self.document.select(found);
        } else if let Some(found) = self.next_match(&capitals, 0) {
            self.document.select(found);
            self.say(&"Found after starting again from the top");
        } else {
            self.say_not_found();
        }
    }

    /// Goes through the whole file. It is undone as one step.
    pub fn replace(&mut self) -> Result<()> {
        let asked = self.ask_what_to_find("Replace: ");
        let Some(text) = asked.and_then(|()| self.input("With: ", &self.replacement.clone()))
        else {
            return Ok(());
        };
        self.replacement = text;
        let capitals = Capitals::new(self.dos.characters());
        if self.next_match(&capitals, 0).is_none() {
            self.say_not_found();
            return Ok(());
        }
        let count = self.replace_matches(&capitals)?;
        self.say(&(count, " replaced"));
        Ok(())
    }

    fn replace_matches(&mut self, capitals: &Capitals) -> Result<usize> {
        let question = "Replace this one? (Y)es, (N)o, (A)ll, or Esc to stop:";
        let (mut from, mut count, mut answer) = (0, 0, None);
        while let Some(found) = self.next_match(capitals, from) {
            self.document.select(found.clone());
            answer = answer.filter(|&it| it == b'A').or_else(|| self.ask(&question, b"YNA"));
            match answer {
                None => break,
                Some(b'N') => {}
                Some(_) => {
                    let step = if count == 0 { Step::New } else { Step::Continued };
                    self.document.replace(found, &self.replacement, step)?;
                    count += 1;
                }
            }
            from = self.document.buffer.cursor();
        }
        Ok(count)
    }

    pub fn go_to_line(&mut self) {
        let Some(typed) = self.input("Go to line: ", b"") else { return };
        let Some(line) = parse_number(typed.trim_ascii()) else {
            return self.warn(&("Not a line number: ", typed));
        };
        let start = self.document.buffer.start_of((line as usize).saturating_sub(1));
        self.document.buffer.move_to(start);
        self.document.anchor = None;
    }
}
