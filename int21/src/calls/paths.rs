//! Reading the paths that a call is given.

use super::Call;
use super::function::Traits;
use crate::dos::Dos;
use crate::drives::{Letter, Path};
use crate::error::{Code, Result, ResultExt, require};
use crate::guest::MemoryExt;
use crate::machine::Machine;
use abi::FarPtr;

/// What a call says of a last part that no file could have.
pub fn bad_name(call: &Call) -> Code {
    let is_path = call.function.traits.contains(Traits::BAD_NAME_IS_PATH);
    if is_path { Code::PathNotFound } else { Code::FileNotFound }
}

/// The path at a pointer, made absolute.
pub fn path_at(dos: &mut Dos<impl Machine>, at: FarPtr, call: &Call) -> Result<Path> {
    let text = dos.machine.path_text(at)?;
    dos.drives().absolute(&text, call.names).replacing(Code::FileNotFound, bad_name(call))
}

/// The same for a path that must name one thing.
pub fn single_path_at(dos: &mut Dos<impl Machine>, at: FarPtr, call: &Call) -> Result<Path> {
    let path = path_at(dos, at, call)?;
    require(!path.is_pattern(), bad_name(call)).map(|()| path)
}

/// The same for the few long-name calls to which a final separator matters.
pub fn literal_path_at(dos: &mut Dos<impl Machine>, at: FarPtr, call: &Call) -> Result<Path> {
    Ok(path_at(dos, at, call)?.heeding_final_separator(&dos.machine.path_text(at)?))
}

/// The letter that the path at a pointer starts from.
pub fn letter_at(dos: &mut Dos<impl Machine>, at: FarPtr) -> Result<Letter> {
    let text = dos.machine.path_text(at)?;
    Ok(dos.drives().split_drive(&text).0)
}
