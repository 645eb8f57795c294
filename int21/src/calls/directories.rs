//! 39h to 3Bh and 47h: directories.

use super::Call;
use super::paths::{letter_at, path_at, single_path_at};
use crate::dos::Dos;
use crate::drives::Names;
use crate::error::{Code, Result, ResultExt};
use crate::guest::MemoryExt;
use crate::machine::Machine;

/// 39h.
pub fn make_directory(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path =
        path_at(dos, call.ds_dx(), call).replacing(Code::FileNotFound, Code::PathNotFound)?;
    dos.files.make_directory(path)
}

/// 3Ah.
pub fn remove_directory(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let removed =
        single_path_at(dos, call.ds_dx(), call).and_then(|path| dos.files.remove_directory(path));
    removed.replacing(Code::FileNotFound, Code::PathNotFound)
}

/// 3Bh.
pub fn change_directory(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let path =
        path_at(dos, call.ds_dx(), call).replacing(Code::FileNotFound, Code::PathNotFound)?;
    let letter = letter_at(dos, call.ds_dx())?;
    dos.drives().change_directory(letter, path)
}

/// 47h.
pub fn current_directory(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    dos.drives().ready(call.dl())?;
    let letter = dos.drives().numbered(call.dl());
    let mut path = dos.drives().current_path(letter)?;
    if call.names == Names::Long {
        path = dos.drives().respelled(path, Names::Long)?;
    }
    dos.machine.put_string(call.ds_si(), &path.relative_text(dos.locale.code_page()));
    // Some of Microsoft's programs rely on this value.
    call.set_ax(0x0100);
    Ok(())
}
