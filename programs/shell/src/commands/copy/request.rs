//! COPY's command line.

use crate::shell::{Failure, Outcome};
use crate::syntax::names;
use crate::syntax::words::split_unquoted;
use alloc::vec::Vec;
use dos::arguments::{Argument, split};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// A source ends at Ctrl-Z, and a target gets one.
    Text,
    Binary,
}

#[derive(Clone, Debug, Default)]
pub struct Operand {
    pub path: Vec<u8>,
    pub mode: Option<Mode>,
}

#[derive(Default)]
pub struct Request {
    pub sources: Vec<Operand>,
    pub target: Option<Operand>,
    pub has_plus: bool,
    pub verify: bool,
    /// Whether to ask before replacing a file, if a switch says.
    pub asks: Option<bool>,
    /// /A and /B hold for the name before them, and for all after them.
    pub mode: Option<Mode>,
}

impl Request {
    /// `preset` is the variable COPYCMD.
    pub fn parse(preset: &[u8], mut tail: &[u8]) -> Outcome<Self> {
        let mut request = Self::default();
        for switch in names::arguments(preset).switches {
            request.asks = asks(&switch.to_ascii_uppercase()).or(request.asks);
        }
        loop {
            let (group, rest) = split_unquoted(tail, |byte| byte == b'+');
            // In `COPY A+,, B` the commas stand for a source that adds nothing.
            let mut wants_source =
                !(request.has_plus && group.trim_ascii_start().starts_with(b",,"));
            for argument in split(group) {
                match argument {
                    Argument::Switch(switch) => request.add_switch(&switch)?,
                    Argument::Word { text, is_quoted } => {
                        request.add_name(names::of_text(text, is_quoted), wants_source)?;
                        wants_source = false;
                    }
                }
            }
            let Some(rest) = rest.get(1..) else { break };
            (tail, request.has_plus) = (rest, true);
        }
        if request.sources.is_empty() {
            Err(Failure::new("Required parameter missing"))
        } else {
            Ok(request)
        }
    }

    fn add_name(&mut self, path: Vec<u8>, is_source: bool) -> Outcome {
        if self.target.is_some() {
            return Err(Failure::new(("Too many parameters - ", path)));
        }
        let operand = Operand { path, mode: self.mode };
        if is_source {
            self.sources.push(operand)
        } else {
            self.target = Some(operand)
        }
        Ok(())
    }

    fn add_switch(&mut self, given: &[u8]) -> Outcome {
        match &given.to_ascii_uppercase()[..] {
            b"A" => self.set_mode(Mode::Text),
            b"B" => self.set_mode(Mode::Binary),
            b"V" => self.verify = true,
            other => {
                self.asks =
                    Some(asks(other).ok_or_else(|| Failure::new(("Invalid switch - /", given)))?);
            }
        }
        Ok(())
    }

    fn set_mode(&mut self, mode: Mode) {
        self.mode = Some(mode);
        if let Some(operand) = self.target.as_mut().or(self.sources.last_mut()) {
            operand.mode = self.mode;
        }
    }
}

fn asks(switch: &[u8]) -> Option<bool> {
    matches!(switch, b"Y" | b"-Y").then(|| switch == b"-Y")
}
