//! Reading an environment block: `NAME=value` strings, each ended by a zero, then an empty one.

/// The most that DOS lets an environment hold.
pub const MAX_SIZE: usize = 0x8000;

pub fn strings(block: &[u8]) -> impl Iterator<Item = &[u8]> {
    block.split(|&byte| byte == 0).take_while(|string| !string.is_empty())
}

/// A variable's value, whatever the case of its name.
pub fn get<'a>(block: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    strings(block).find_map(|string| {
        let (start, rest) = string.split_at_checked(name.len())?;
        rest.strip_prefix(b"=").filter(|_| start.eq_ignore_ascii_case(name))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_names_before_the_end_count() {
        let block = b"PATHS=1\0PATH=2\0\0TEMP=3\0";
        assert_eq!(get(block, b"path"), Some(&b"2"[..]));
        assert_eq!(get(block, b"TEMP"), None);
    }
}
