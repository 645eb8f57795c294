//! 38h, 63h, 65h and 66h: countries and code pages.

use super::Call;
use crate::dos::Dos;
use crate::error::{Code, Result, require};
use crate::guest::MemoryExt;
use crate::locale::{Table, capital, is_known};
use crate::machine::Machine;
use abi::FarPtr;
use alloc::vec::Vec;
use vfs::CodePage;
use zerocopy::IntoBytes;

/// Stands for the current country or code page.
const CURRENT: u16 = 0xFFFF;

/// 38h: describes a country or, if DX is FFFFh, switches to it.
pub fn country(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let country = match call.al() {
        0 => dos.locale.country(),
        0xFF => call.bx(),
        code => code.into(),
    };
    if call.dx() == CURRENT {
        dos.locale.set_country(country)?;
    } else {
        dos.machine.put(call.ds_dx(), dos.locale.information(country)?);
        call.set_bx(country);
    }
    call.set_ax(country);
    Ok(())
}

/// 63h: there are no double-byte characters.
pub fn lead_bytes(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.al() {
        0 => call.set_ds_si(dos.locale.table(Table::LeadBytes)?.plus(2)),
        1 => {}
        2 => call.set_dl(0),
        _ => return Err(Code::InvalidFunction.into()),
    }
    call.set_al(0);
    Ok(())
}

/// 65h.
pub fn extended_country(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let (text, character) = (call.ds_dx(), call.dl());
    match call.al() {
        0x01 | 0x02 | 0x04..=0x07 => return describe_locale(dos, call),
        0x20 | 0xA0 => call.set_dl(capital(character, dos.locale.code_page())),
        0x21 | 0xA1 => capitalize(dos, text, dos.machine.bytes(text, call.cx().into())),
        0x22 | 0xA2 => capitalize(dos, text, dos.machine.bytes_until(text, 0, 0x1_0000)),
        0x23 | 0xA3 => call.set_ax(
            b"NY".iter().position(|&answer| answer == character.to_ascii_uppercase()).unwrap_or(2)
                as u16,
        ),
        _ => return Err(Code::InvalidFunction.into()),
    }
    Ok(())
}

fn capitalize(dos: &mut Dos<impl Machine>, at: FarPtr, mut text: Vec<u8>) {
    text.iter_mut().for_each(|byte| *byte = capital(*byte, dos.locale.code_page()));
    dos.machine.write(at, &text);
}

fn describe_locale(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    const RESERVED: [u8; 10] = [0; 10];
    let country = if call.dx() == CURRENT { dos.locale.country() } else { call.dx() };
    let code_page = if call.bx() == CURRENT { dos.locale.code_page().number() } else { call.bx() };
    require(call.cx() >= 5, Code::InvalidFunction)?;
    require(
        is_known(country) && CodePage::from_number(code_page).is_some(),
        Code::InvalidFunction,
    )?;
    let mut answer = alloc::vec![call.al()];
    let table = match call.al() {
        2 | 4 => Some(Table::Capitals),
        5 => Some(Table::NameCharacters),
        6 => Some(Table::Collation),
        7 => Some(Table::LeadBytes),
        _ => None,
    };
    if let Some(table) = table {
        answer.extend(dos.locale.table(table)?.as_bytes());
    } else {
        answer.extend([(call.cx() - 3).min(38), country, code_page].as_bytes());
        answer.extend(dos.locale.information(country)?.as_bytes());
        answer.extend(RESERVED);
    }
    answer.truncate(call.cx().into());
    dos.machine.write(call.es_di(), &answer);
    call.set_ax(code_page);
    call.set_cx(answer.len() as u16);
    Ok(())
}

/// 66h.
pub fn code_page(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.al() {
        1 => {
            call.set_bx(dos.locale.code_page().number());
            call.set_dx(dos.locale.first_code_page().number());
            Ok(())
        }
        2 => {
            let code_page = CodePage::from_number(call.bx()).ok_or(Code::InvalidFunction)?;
            dos.volumes().set_code_page(code_page);
            dos.locale.set_code_page(code_page)
        }
        _ => Err(Code::InvalidFunction.into()),
    }
}
