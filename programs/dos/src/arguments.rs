//! Splitting a command tail into words and switches.

use alloc::vec::Vec;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// Without its quotes. Inside quotes, two of them stand for one.
    Word { text: Vec<u8>, is_quoted: bool },
    /// What follows a slash, as typed: `A:-D` of `/A:-D`.
    Switch(Vec<u8>),
}

/// Whether the byte parts arguments, outside quotes.
pub fn is_delimiter(byte: u8) -> bool {
    b" \t,;=\r\n".contains(&byte)
}

/// A slash starts a switch even in the middle of a word, as in `DIR/W/P`. A switch keeps its
/// commas, as in `/T:Y,5`.
pub fn split(tail: &[u8]) -> Vec<Argument> {
    let mut arguments = Vec::new();
    let mut bytes = tail.iter().copied().peekable();
    loop {
        while bytes.next_if(|&byte| is_delimiter(byte)).is_some() {}
        if bytes.peek().is_none() {
            return arguments;
        }
        let is_switch = bytes.next_if_eq(&b'/').is_some();
        let ends = |byte| byte == b'/' || is_delimiter(byte) && (!is_switch || byte <= b' ');
        let (mut text, mut is_quoted, mut in_quotes) = (Vec::new(), false, false);
        while let Some(byte) = bytes.next_if(|&byte| in_quotes || !ends(byte)) {
            if byte != b'"' || in_quotes && bytes.next_if_eq(&b'"').is_some() {
                text.push(byte);
            } else {
                (is_quoted, in_quotes) = (true, !in_quotes);
            }
        }
        arguments.push(match is_switch {
            true => Argument::Switch(text),
            false => Argument::Word { text, is_quoted },
        });
    }
}

/// A command tail whose switches are taken out one by one. Any that is left is invalid.
#[derive(Debug, Default)]
pub struct Arguments {
    pub words: Vec<Vec<u8>>,
    pub switches: Vec<Vec<u8>>,
}

impl Arguments {
    pub fn parse(tail: &[u8]) -> Self {
        let mut arguments = Self::default();
        for argument in split(tail) {
            match argument {
                Argument::Word { text, .. } => arguments.words.push(text),
                Argument::Switch(text) => arguments.switches.push(text),
            }
        }
        arguments
    }

    /// Takes out `/NAME`, in any case, and says whether it was there.
    pub fn flag(&mut self, name: &str) -> bool {
        let count = self.switches.len();
        self.switches.retain(|switch| !switch.eq_ignore_ascii_case(name.as_bytes()));
        self.switches.len() < count
    }

    /// Takes out the first `/NAMEvalue` or `/NAME:value`, and gives the value, which may be empty.
    pub fn value(&mut self, name: &str) -> Option<Vec<u8>> {
        let fits = |switch: &Vec<u8>| {
            switch
                .get(..name.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()))
        };
        let switch = self.switches.remove(self.switches.iter().position(fits)?);
        let value = &switch[name.len()..];
        Some(value.strip_prefix(b":").unwrap_or(value).to_vec())
    }

    /// MS-DOS's complaint, if a switch is left or the number of words is wrong.
    pub fn check(&self, at_least: usize, at_most: usize) -> Result<(), Vec<u8>> {
        use crate::text::Text;
        if let Some(switch) = self.switches.first() {
            Err(("Invalid switch - /", switch).to_bytes())
        } else if let Some(word) = self.words.get(at_most) {
            Err(("Too many parameters - ", word).to_bytes())
        } else if self.words.len() < at_least {
            Err("Required parameter missing".to_bytes())
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_protect_blanks_and_slashes() {
        let arguments = Arguments::parse(br#" a,"b /c"\d/x/T:y,5 "say ""hi""" """#);
        assert_eq!(arguments.words, [&b"a"[..], b"b /c\\d", b"say \"hi\"", b""]);
        assert_eq!(arguments.switches, [&b"x"[..], b"T:y,5"]);
    }

    #[test]
    fn a_switch_that_nobody_takes_is_invalid() {
        let mut arguments = Arguments::parse(b"/s /D:1-2-93 /q");
        assert!(arguments.flag("S") && !arguments.flag("D"));
        assert_eq!(arguments.value("D").unwrap(), b"1-2-93");
        assert_eq!(arguments.check(0, 0).unwrap_err(), b"Invalid switch - /q");
    }
}
