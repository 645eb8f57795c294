//! The user's text on its way into DOS, where it must arrive whole or not at all.

use anyhow::{Result, anyhow};
use vfs::CodePage;

/// In code page 437. `what` names the text in the error.
pub fn encode(text: &str, what: &str) -> Result<Vec<u8>> {
    let encode = |character: char| {
        let byte = CodePage::Cp437.encode(character).filter(|byte| !b"\0\r\n".contains(byte));
        byte.ok_or_else(|| anyhow!("{what} contains {character:?}, which DOS cannot take"))
    };
    text.chars().map(encode).collect()
}
