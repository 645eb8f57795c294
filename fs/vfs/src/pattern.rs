//! The name that REN and COPY make of a file's name for a target such as `*.BAK` or `X??.*`.

use alloc::vec::Vec;

/// A name's two parts, without the last dot between them.
fn split_extension<T: PartialEq + From<u8>>(name: &[T]) -> (&[T], Option<&[T]>) {
    match name.iter().rposition(|letter| *letter == T::from(b'.')) {
        Some(dot) => (&name[..dot], Some(&name[dot + 1..])),
        None => (name, None),
    }
}

/// Fills each `?` and `*` of the pattern from the same place in the name. The letters are bytes of
/// a code page, or characters.
pub fn fill_wildcards<T: Copy + PartialEq + From<u8>>(pattern: &[T], name: &[T]) -> Vec<T> {
    let (base_pattern, Some(extension_pattern)) = split_extension(pattern) else {
        return fill_part(pattern, name);
    };
    let (base, extension) = split_extension(name);
    let mut filled = fill_part(base_pattern, base);
    let extension = fill_part(extension_pattern, extension.unwrap_or_default());
    if !extension.is_empty() {
        filled.push(T::from(b'.'));
        filled.extend_from_slice(&extension);
    }
    filled
}

fn fill_part<T: Copy + PartialEq + From<u8>>(pattern: &[T], part: &[T]) -> Vec<T> {
    let mut filled = Vec::new();
    for (index, &wanted) in pattern.iter().enumerate() {
        if wanted == T::from(b'*') {
            filled.extend_from_slice(part.get(index..).unwrap_or_default());
            break;
        }
        filled.extend(if wanted == T::from(b'?') { part.get(index) } else { Some(&wanted) });
    }
    filled
}
