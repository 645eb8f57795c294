//! Putting text together from pieces, in the code page and without the bulk of `core::fmt`.
//!
//! A tuple is its pieces in order: `(right(9, count), " file(s) in ", &path)`. In a `str`, which is
//! a message and must be ASCII, a line feed becomes CR LF. Bytes stay as they are.

use alloc::vec::Vec;

pub trait Text {
    fn append_to(&self, bytes: &mut Vec<u8>);

    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.append_to(&mut bytes);
        bytes
    }
}

impl Text for [u8] {
    #[inline(never)]
    fn append_to(&self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(self);
    }
}

impl<const N: usize> Text for [u8; N] {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        self[..].append_to(bytes);
    }
}

impl Text for Vec<u8> {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        self[..].append_to(bytes);
    }
}

impl Text for str {
    #[inline(never)]
    fn append_to(&self, bytes: &mut Vec<u8>) {
        for byte in self.bytes() {
            if byte == b'\n' {
                bytes.push(b'\r');
            }
            bytes.push(byte);
        }
    }
}

impl<T: Text + ?Sized> Text for &T {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        (**self).append_to(bytes);
    }
}

impl<T: Text> Text for Option<T> {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        if let Some(text) = self {
            text.append_to(bytes);
        }
    }
}

#[inline(never)]
fn append_digits(number: u32, radix: u32, at_least: usize, bytes: &mut Vec<u8>) {
    if number >= radix || at_least > 1 {
        append_digits(number / radix, radix, at_least.saturating_sub(1), bytes);
    }
    bytes.push(b"0123456789ABCDEF"[(number % radix) as usize & 15]);
}

/// Numbers are decimal. That goes for `u8` too: one character is `[byte]`.
macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Text for $number {
            fn append_to(&self, bytes: &mut Vec<u8>) {
                append_digits(*self as u32, 10, 1, bytes);
            }
        }
    )*};
}
numbers!(u8 u16 u32 usize);

impl Text for u64 {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        const BILLION: u64 = 1_000_000_000;
        match u32::try_from(*self) {
            Ok(small) => small.append_to(bytes),
            Err(_) => (self / BILLION, zeros(9, (self % BILLION) as u32)).append_to(bytes),
        }
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Text, $($rest: Text),*> Text for ($first, $($rest,)*) {
            #[allow(non_snake_case)]
            fn append_to(&self, bytes: &mut Vec<u8>) {
                let ($first, $($rest,)*) = self;
                $first.append_to(bytes);
                $($rest.append_to(bytes);)*
            }
        }
        tuples!($($rest)*);
    };
}
tuples!(A B C D E F G H I J K L);

/// Text that a function appends.
pub struct With<F: Fn(&mut Vec<u8>)>(pub F);

impl<F: Fn(&mut Vec<u8>)> Text for With<F> {
    fn append_to(&self, bytes: &mut Vec<u8>) {
        self.0(bytes);
    }
}

/// A decimal number with leading zeros.
pub fn zeros(width: usize, number: impl Into<u32>) -> impl Text {
    let number = number.into();
    With(move |bytes| append_digits(number, 10, width, bytes))
}

/// A hexadecimal number with leading zeros.
pub fn hex(width: usize, number: impl Into<u32>) -> impl Text {
    let number = number.into();
    With(move |bytes| append_digits(number, 16, width, bytes))
}

pub fn repeat(count: usize, byte: u8) -> impl Text {
    With(move |bytes| bytes.resize(bytes.len() + count, byte))
}

#[inline(never)]
fn append_padded(width: usize, is_left: bool, text: &dyn Text, bytes: &mut Vec<u8>) {
    let start = bytes.len();
    text.append_to(bytes);
    while bytes.len() < start + width {
        bytes.insert(if is_left { bytes.len() } else { start }, b' ');
    }
}

/// Text at the left of a column. It is never cut.
pub fn left(width: usize, text: impl Text) -> impl Text {
    With(move |bytes| append_padded(width, true, &text, bytes))
}

/// Text at the right of a column. It is never cut.
pub fn right(width: usize, text: impl Text) -> impl Text {
    With(move |bytes| append_padded(width, false, &text, bytes))
}

/// `1A2B-3C4D`.
pub fn serial_number(serial: u32) -> impl Text {
    (hex(4, serial >> 16), "-", hex(4, serial & 0xFFFF))
}

/// Decimal digits and nothing else, if they fit.
pub fn parse_number(digits: &[u8]) -> Option<u32> {
    digits.first()?;
    digits.iter().try_fold(0u32, |number, &digit| {
        number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)
    })
}

pub fn until_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or(bytes)
}

/// Where `needle` first occurs.
pub fn position(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let Some(first) = needle.first() else { return Some(0) };
    haystack.windows(needle.len()).position(|window| window[0] == *first && window == needle)
}

/// Each byte's capital in one code page.
#[derive(Clone)]
pub struct Capitals([u8; 256]);

impl Capitals {
    pub fn new(code_page: crate::CodePage) -> Self {
        Self(core::array::from_fn(|byte| code_page.upper(byte as u8)))
    }

    pub fn of(&self, byte: u8) -> u8 {
        self.0[usize::from(byte)]
    }

    pub fn of_all(&self, text: &[u8]) -> Vec<u8> {
        text.iter().map(|&byte| self.of(byte)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_join_in_order_and_only_messages_get_carriage_returns() {
        let text = ("a\n", b"b\n", right(3, 7u8), left(3, "x"), hex(4, 0xABu8), zeros(2, 5u8));
        assert_eq!(text.to_bytes(), b"a\r\nb\n  7x  00AB05");
        assert_eq!(5_000_000_007u64.to_bytes(), b"5000000007");
        assert_eq!(right(2, "long").to_bytes(), b"long");
    }

    #[test]
    fn only_plain_numbers_that_fit_are_parsed() {
        assert_eq!(parse_number(b"4294967295"), Some(u32::MAX));
        for bad in ["", "4294967296", "-1", "1x"] {
            assert_eq!(parse_number(bad.as_bytes()), None, "{bad}");
        }
    }
}
