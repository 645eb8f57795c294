//! Finding a program as a shell would.

use crate::drives::{Drives, Names};
use crate::machine::Machine;
use alloc::vec::Vec;

/// In the order in which they are tried.
const EXTENSIONS: [&[u8]; 3] = [b".COM", b".EXE", b".BAT"];

/// The program's full short path. `search_path` is the value of PATH.
pub fn find_program(
    drives: &mut Drives<impl Machine>,
    search_path: &[u8],
    name: &[u8],
) -> Option<Vec<u8>> {
    let has_directory = name.iter().any(|byte| b"\\/:".contains(byte));
    let directories = search_path.split(|&byte| byte == b';').filter(|_| !has_directory);
    let capitals = name.to_ascii_uppercase();
    let has_extension = EXTENSIONS.iter().any(|extension| capitals.ends_with(extension));
    let extensions = if has_extension { &[&b""[..]][..] } else { &EXTENSIONS };
    [&b""[..]].into_iter().chain(directories).find_map(|directory| {
        let is_complete = matches!(directory.last(), None | Some(b'\\' | b':'));
        let start = [directory, if is_complete { b"" } else { b"\\" }, name].concat();
        extensions
            .iter()
            .find_map(|extension| short_path_of_file(drives, &[&start[..], extension].concat()))
    })
}

fn short_path_of_file(drives: &mut Drives<impl Machine>, text: &[u8]) -> Option<Vec<u8>> {
    let path = drives.absolute(text, Names::Long).ok()?;
    drives.entry(path.clone()).ok().filter(|(_, entry)| !entry.is_dir())?;
    Some(drives.respelled(path, Names::Short).ok()?.text(drives.volumes().code_page()))
}
