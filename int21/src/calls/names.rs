//! Calls on a file by its name: delete, rename, attributes, searches and the true name.

use super::Call;
use super::paths::bad_name;
use super::paths::{path_at, single_path_at};
use crate::dos::Dos;
use crate::drives::Search;
use crate::error::{Code, Result, ResultExt, Stop, require};
use crate::files::SETTABLE;
use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::offers::RESULTS;
use abi::tables::FindResult;
use vfs::{Attributes, Entry, Metadata};

/// 41h.
pub fn delete(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path = single_path_at(dos, call.ds_dx(), call)?;
    dos.files.delete(path)
}

/// 56h.
pub fn rename(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let target =
        path_at(dos, call.es_di(), call).replacing(Code::FileNotFound, Code::PathNotFound)?;
    let source = path_at(dos, call.ds_dx(), call)?;
    require(!source.is_pattern() || source.drive != target.drive, bad_name(call))?;
    dos.files.rename(source, target)
}

/// 43h.
pub fn attributes(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    require(call.al() <= 1, Code::InvalidFunction)?;
    if call.al() == 1 { set_attributes(dos, call) } else { get_attributes(dos, call) }
}

pub fn get_attributes(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path = single_path_at(dos, call.ds_dx(), call)?;
    let attributes = dos.files.attributes(path)?;
    call.set_ax(attributes.bits().into());
    call.set_cx(attributes.bits().into());
    Ok(())
}

pub fn set_attributes(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let wanted = Attributes::from_bits_retain(call.cl());
    require(SETTABLE.contains(wanted) && call.ch() == 0, Code::AccessDenied)?;
    let path = single_path_at(dos, call.ds_dx(), call)?;
    dos.files.set_attributes(path, wanted)
}

/// 4Eh.
pub fn find_first(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path = path_at(dos, call.ds_dx(), call)?;
    let (search, entry) = dos.files.find_first(path, call.cl())?;
    put_found(dos, call, found(&search, &entry));
    Ok(())
}

/// 4Fh.
pub fn find_next(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let state = dos.machine.get(dos.processes.dta());
    let mut search = Search::load(state);
    let wanted = dos.volumes().matches_to_offer(search.drive, state);
    let result = next_result(dos, &mut search)
        .map_err(|stop| if let Stop::Error(_) = stop { Code::NoMoreFiles.into() } else { stop })?;
    put_found(dos, call, result);
    RESULTS.set(&mut dos.machine, result);
    let mut count = 0;
    // An error is for the call that really wants that match to report.
    while count < wanted
        && let Ok(result) = next_result(dos, &mut search)
    {
        count += 1;
        RESULTS.nth(count.into()).set(&mut dos.machine, result);
    }
    dos.volumes().offer_matches(count);
    Ok(())
}

fn next_result(dos: &mut Dos<impl Machine>, search: &mut Search) -> Result<FindResult> {
    dos.files.find_next(search).map(|entry| found(search, &entry))
}

#[inline(always)]
fn found(search: &Search, entry: &Entry) -> FindResult {
    let Metadata { attributes, modified, .. } = entry.metadata;
    FindResult {
        state: search.store(),
        attributes: attributes.bits(),
        time: modified.time.0,
        date: modified.date.0,
        size: entry.size,
        name: entry.short_name.zero_padded(),
    }
}

fn put_found(dos: &mut Dos<impl Machine>, call: &mut Call, result: FindResult) {
    dos.machine.overwrite(dos.processes.dta(), result);
    call.set_ax(0);
}

/// 60h.
pub fn true_name(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path = path_at(dos, call.ds_si(), call)?;
    dos.machine.put_string(call.es_di(), &path.true_text(dos.locale.code_page()));
    Ok(())
}
