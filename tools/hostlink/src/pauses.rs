//! Whether a pause in piped input cuts a read short.
//!
//! To a program a pipe is a file, and many take a short read from a file for its end. Yet one that
//! answers questions must get each before the next is written. So only text is cut short, only after
//! a whole line, and only after a long pause until the program has shown that it reads on.

/// In timer ticks: three seconds, and a fifth of one.
const FIRST_PATIENCE: u32 = 55;
const LATER_PATIENCE: u32 = 4;

pub struct Pauses {
    is_binary: bool,
    has_cut_short: bool,
}

impl Pauses {
    pub const NEW: Self = Self { is_binary: false, has_cut_short: false };

    /// Looks at what a read has taken.
    pub fn watch(&mut self, data: &[u8]) {
        // Text has no control characters but those from bell to return, Ctrl-Z and escape.
        let is_binary = |byte: &u8| matches!(byte, 0x00..=0x06 | 0x0E..=0x19 | 0x1C..=0x1F);
        self.is_binary = self.is_binary || data.iter().any(is_binary);
    }

    /// The ticks that a read with these bytes waits for more. None if it must not be cut short.
    pub fn patience(&self, taken: &[u8]) -> Option<u32> {
        let ticks = if self.has_cut_short { LATER_PATIENCE } else { FIRST_PATIENCE };
        (!self.is_binary && taken.ends_with(b"\n")).then_some(ticks)
    }

    pub fn cut_short(&mut self) {
        self.has_cut_short = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_lines_of_text_are_cut_short() {
        let mut pauses = Pauses::NEW;
        pauses.watch(b"\x1B[1mcaf\x82\t\r\n");
        assert_eq!([&b""[..], b"a"].map(|taken| pauses.patience(taken)), [None; 2]);
        assert_eq!(pauses.patience(b"a\n"), Some(FIRST_PATIENCE));
        pauses.watch(b"\0");
        pauses.watch(b"a\n");
        assert_eq!(pauses.patience(b"a\n"), None);
    }

    #[test]
    fn a_program_that_reads_on_gets_its_lines_sooner() {
        let mut pauses = Pauses::NEW;
        pauses.cut_short();
        assert_eq!(pauses.patience(b"a\n"), Some(LATER_PATIENCE));
    }
}
