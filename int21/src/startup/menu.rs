//! The blocks of MS-DOS 6's start-up menus. No menu is shown: the default item is taken.

use super::text::{Line, fields};
use alloc::vec::Vec;

/// How deep menus and INCLUDE lines may nest.
const DEEPEST: usize = 8;

fn heading(name: &[u8]) -> Vec<u8> {
    [b"[", &name.to_ascii_uppercase()[..], b"]"].concat()
}

fn first_field(line: &Line) -> &[u8] {
    fields(&line.value).next().unwrap_or_default()
}

/// The lines of the blocks whose heading is wanted. Those before any block are common.
fn blocks<'a>(
    lines: &'a [Line],
    is_wanted: impl Fn(&[u8]) -> bool + 'a,
) -> impl Iterator<Item = &'a Line> {
    let mut is_inside = is_wanted(b"[COMMON]");
    lines.iter().filter(move |line| {
        let is_heading = line.keyword.starts_with(b"[");
        if is_heading {
            is_inside = is_wanted(&line.keyword);
        }
        is_inside && !is_heading
    })
}

fn block<'a>(lines: &'a [Line], name: &[u8]) -> impl Iterator<Item = &'a Line> + use<'a> {
    let wanted = heading(name);
    blocks(lines, move |heading| heading == wanted)
}

/// The name of the block that the menus lead to, if there are menus.
pub fn default_choice(lines: &[Line]) -> Option<Vec<u8>> {
    let item_of = |menu: &[u8]| {
        let named = |keywords: &[&[u8]]| {
            block(lines, menu).find(|line| keywords.contains(&&line.keyword[..]))
        };
        named(&[b"MENUDEFAULT"])
            .or_else(|| named(&[b"MENUITEM", b"SUBMENU"]))
            .map(|line| first_field(line).to_vec())
    };
    core::iter::successors(item_of(b"MENU"), |menu| item_of(menu)).take(DEEPEST).last()
}

/// The lines that apply, with each INCLUDE replaced by its block, which counts only once.
pub fn chosen(lines: &[Line], choice: Option<&[u8]>) -> Vec<Line> {
    let (wanted, mut result, mut included) = (choice.map(heading), Vec::new(), Vec::new());
    for line in
        blocks(lines, move |heading| heading == b"[COMMON]" || Some(heading) == wanted.as_deref())
    {
        add(line, lines, &mut result, &mut included, DEEPEST);
    }
    result
}

fn add(
    line: &Line,
    lines: &[Line],
    result: &mut Vec<Line>,
    included: &mut Vec<Vec<u8>>,
    depth: usize,
) {
    if line.keyword != b"INCLUDE" || depth == 0 {
        return result.push(line.clone());
    }
    let name = first_field(line).to_ascii_uppercase();
    if !included.contains(&name) {
        included.push(name.clone());
        block(lines, &name).for_each(|line| add(line, lines, result, included, depth - 1));
    }
}
