//! 29h: reading a file name from a command line into an FCB.

use crate::calls::Call;
use crate::dos::Dos;
use crate::drives::{Letter, fill_field, is_name_byte};
use crate::error::Result;
use crate::guest::MemoryExt;
use crate::machine::Machine;
use vfs::CodePage;

const SKIP_SEPARATOR: u8 = 0x01;
/// With these three, what the text leaves out stays as the FCB has it.
const KEEP_DRIVE: u8 = 0x02;
const KEEP_NAME: u8 = 0x04;
const KEEP_EXTENSION: u8 = 0x08;

/// No command line is longer.
const LONGEST_TEXT: usize = 1024;

fn without_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..]
}

fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|&&byte| is_name_byte(byte) && byte != b' ').count())
}

/// Fills the start of an FCB. Returns the text after the name, and the drive if it named one.
pub fn parse_into_fcb<'a>(
    text: &'a [u8],
    options: u8,
    fcb: &mut [u8; 16],
    code_page: CodePage,
) -> (&'a [u8], Option<Letter>) {
    for (keep, field, blank) in [
        (KEEP_DRIVE, 0..1, 0),
        (KEEP_NAME, 1..9, b' '),
        (KEEP_EXTENSION, 9..12, b' '),
        (0, 12..16, 0),
    ] {
        if options & keep == 0 {
            fcb[field].fill(blank);
        }
    }
    let mut text = without_blanks(text);
    if options & SKIP_SEPARATOR != 0 && text.first().is_some_and(|byte| b":<|>+=;,".contains(byte))
    {
        text = without_blanks(&text[1..]);
    }
    let mut drive = None;
    if let [letter, b':', rest @ ..] = text
        && is_name_byte(*letter)
    {
        let letter = Letter::from_character(*letter);
        (fcb[0], drive, text) = (letter.0.wrapping_add(1), Some(letter), rest);
    }
    let (name, mut text) = split_word(text);
    if !name.is_empty() {
        fill_field(&mut fcb[1..9], name, code_page);
    }
    if let [b'.', after_dot @ ..] = text {
        let (extension, rest) = split_word(after_dot);
        fill_field(&mut fcb[9..12], extension, code_page);
        text = rest;
    }
    (text, drive)
}

/// 29h.
pub fn parse(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (text, mut fcb) =
        (dos.machine.bytes_until(call.ds_si(), b'\r', LONGEST_TEXT), dos.machine.get(call.es_di()));
    let (rest, drive) = parse_into_fcb(&text, call.al(), &mut fcb, dos.locale.code_page());
    dos.machine.put(call.es_di(), fcb);
    let used = &text[..text.len() - rest.len()];
    // Only those count that came from the text and were not cut off.
    let mut alone = [0; 16];
    parse_into_fcb(used, call.al() & SKIP_SEPARATOR, &mut alone, dos.locale.code_page());
    let has_wildcards = alone[1..].contains(&b'?');
    let is_bad_drive = drive.is_some_and(|letter| dos.drives().cds(letter).is_err());
    let end = call.ds_si().plus(used.len());
    call.set_ds_si(end);
    call.set_al(if is_bad_drive { 0xFF } else { has_wildcards.into() });
    Ok(())
}
