//! Comparing two files byte by byte.

use dos::text::hex;
use dos::{Dos, File, Output, Result};

const CHUNK: usize = 32 * 1024;

/// Shows each offset at which they differ, and says whether they are the same.
pub fn compare<D: Dos>(
    out: &mut Output<'_, D>,
    files: &[File<'_, D>; 2],
    names: [&[u8]; 2],
) -> Result<bool> {
    let (mut first, mut second) = (alloc::vec![0; CHUNK], alloc::vec![0; CHUNK]);
    let (mut offset, mut are_same) = (0u32, true);
    let counts = loop {
        let counts = [files[0].read(&mut first)?, files[1].read(&mut second)?];
        for (&one, &other) in first[..counts[0]].iter().zip(&second[..counts[1]]) {
            if one != other {
                out.line((hex(8, offset), ": ", hex(2, one), " ", hex(2, other)));
                are_same = false;
            }
            offset += 1;
        }
        out.status()?;
        if counts != [CHUNK; 2] {
            break counts;
        }
    };
    if counts[0] != counts[1] {
        let longer = usize::from(counts[1] > counts[0]);
        out.line(("FC: ", names[longer], " longer than ", names[1 - longer]));
        are_same = false;
    }
    if !are_same {
        out.end_line();
    }
    Ok(are_same)
}
