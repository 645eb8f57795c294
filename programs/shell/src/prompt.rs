//! Makes the prompt from the variable PROMPT.

use crate::commands::{dated, version_line};
use crate::shell::Shell;
use alloc::vec::Vec;
use dos::Dos;
use dos::text::Text;

pub const DEFAULT_PROMPT: &[u8] = b"$P$G";

impl<D: Dos> Shell<'_, D> {
    pub fn prompt(&self) -> Vec<u8> {
        let template = self.dos.variable(b"PROMPT");
        let mut template = template.as_deref().unwrap_or(DEFAULT_PROMPT).iter();
        let mut prompt = Vec::new();
        while let Some(&byte) = template.next() {
            if byte != b'$' {
                prompt.push(byte);
            } else if let Some(code) = template.next() {
                prompt.extend(self.prompt_part(code.to_ascii_uppercase()));
            }
        }
        prompt
    }

    fn prompt_part(&self, code: u8) -> Vec<u8> {
        let dos = self.dos;
        let text = match code {
            b'P' => match dos.current_dir(dos.current_drive()) {
                Ok(directory) => return directory,
                Err(_) => "Current drive is no longer valid",
            },
            b'N' => return [dos.current_drive().letter()].to_vec(),
            b'D' => return dated(dos).to_bytes(),
            b'T' => {
                let country = dos::Country { has_24_hours: true, ..dos.country() };
                return country.time(dos.time()).to_bytes();
            }
            b'V' => return version_line(dos),
            b'G' => ">",
            b'L' => "<",
            b'B' => "|",
            b'Q' => "=",
            b'$' => "$",
            b'_' => "\n",
            b'H' => "\x08 \x08",
            b'E' => "\x1B",
            _ => "",
        };
        text.to_bytes()
    }
}
