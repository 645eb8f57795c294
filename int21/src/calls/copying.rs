//! 73F6h to 73FBh: the calls for copying, moving and deleting, which `abi::extension` describes.

use super::Call;
use super::paths::{path_at, single_path_at};
use crate::dos::Dos;
use crate::drives::Names;
use crate::error::{Code, Result};
use crate::files::Handle;
use crate::guest::zero_padded;
use crate::machine::Machine;
use abi::extension::{self, Namesake};
use zerocopy::TryFromBytes;

pub fn serve(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    call.names = Names::Long;
    if call.ax() == extension::NAMESAKE {
        return namesake(dos, call);
    }
    let path = single_path_at(dos, call.ds_dx(), call)?;
    match call.ax() {
        extension::IDENTIFY => dos.machine.put(call.es_di(), dos.files.identify(path)?),
        extension::PURGE => dos.files.purge(path)?,
        extension::OPEN_SUCCESSOR => call.set_ax(dos.files.open_successor(path)?.0),
        extension::SUCCEED => dos.files.succeed(Handle(call.bx()), path)?,
        _ => {
            let target = single_path_at(dos, call.es_di(), call)?;
            dos.files.rename_over(path, target)?;
        }
    }
    Ok(())
}

fn namesake(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    let action = Namesake::try_read_from_bytes(&[call.bl()]).or(Err(Code::InvalidFunction))?;
    let target = path_at(dos, call.ds_dx(), call)?;
    let source = single_path_at(dos, call.ds_si(), call)?;
    let short_name = dos.files.namesake(source, target, action, call.bh() == 1)?;
    dos.machine.put(call.es_di(), zero_padded::<13>(short_name.bytes()));
    Ok(())
}
