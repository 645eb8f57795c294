//! 714Eh, 714Fh, 71A1h and 7141h: the long-name calls that take a pattern.

use super::times;
use crate::calls::Call;
use crate::calls::paths::literal_path_at;
use crate::dos::Dos;
use crate::drives::Part;
use crate::error::Result;
use crate::files::Filter;
use crate::guest::{MemoryExt, zero_padded};
use crate::machine::Machine;
use abi::tables::LongFindResult;
use vfs::{Attributes, Entry};

/// CL has the attributes allowed, and CH those required.
fn filter(call: &Call) -> Filter {
    let [allowed, required] = call.cx().to_le_bytes().map(Attributes::from_bits_truncate);
    Filter { allowed, required }
}

/// 714Eh.
pub fn find_first(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path = literal_path_at(dos, call.ds_dx(), call)?;
    let (handle, entry) = dos.files.long_find_first(path, filter(call))?;
    put_long_found(dos, call, &entry);
    call.set_ax(handle);
    Ok(())
}

/// 714Fh.
pub fn find_next(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let entry = dos.files.long_find_next(call.bx())?;
    put_long_found(dos, call, &entry);
    Ok(())
}

/// 71A1h.
pub fn find_close(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    dos.files.long_find_close(call.bx())
}

/// A letter that the code page lacks becomes `_`, and bit 0 of CX says so.
fn put_long_found(dos: &mut Dos<impl Machine>, call: &mut Call, entry: &Entry) {
    let code_page = dos.locale.code_page();
    let is_lossy = entry
        .long_name
        .iter()
        .any(|name| name.chars().any(|letter| code_page.encode(letter).is_none()));
    let name = entry.long_name.clone().map_or(Part::Short(entry.short_name), Part::Long);
    let result = LongFindResult {
        attributes: entry.metadata.attributes.bits().into(),
        times: times::all_three(&entry.metadata, call.si() == 1),
        size: entry.size,
        long_name: zero_padded(name.bytes(code_page)),
        short_name: zero_padded(entry.short_name.bytes().filter(|_| entry.long_name.is_some())),
        ..LongFindResult::default()
    };
    dos.machine.overwrite(call.es_di(), result);
    call.set_cx(is_lossy.into());
}

/// 7141h with wildcards.
pub fn delete_matching(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path = literal_path_at(dos, call.ds_dx(), call)?;
    dos.files.long_delete_matching(path, filter(call), &mut call.progress.done)
}
