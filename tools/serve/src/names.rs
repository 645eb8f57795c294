//! How a host name looks in DOS, and a DOS name on the host.
//!
//! Aliases are those of Windows NT: four numbered ones for names that start alike, and then ones
//! that are made from a hash of the name.

use vfs::{CodePage, Error, Name, Result, ShortName, fold_case, is_valid_long_name};

/// How many names that start alike get a number.
pub const NUMBERED: u32 = 4;

/// How good a host name's claim to its own 8.3 spelling is, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    Lower,
    Upper,
    Mixed,
    None,
}

/// The host name as a long name, if it makes a valid one.
pub fn long(host: &[u8]) -> Option<&str> {
    str::from_utf8(host).ok().filter(|name| is_valid_long_name(name))
}

/// The 8.3 name that a host name spells, unless programs could not use it: a command line splits
/// at a space, and `AUX.C` is a device.
pub fn spelled(host: &[u8], code_page: CodePage) -> Option<ShortName> {
    let short = ShortName::exact(str::from_utf8(host).ok()?, code_page)?;
    (!short.is_device() && !host.contains(&b' ')).then_some(short)
}

/// An 8.3 name that keeps its small letters.
pub fn as_spelled(name: &str, code_page: CodePage) -> ShortName {
    let (base, extension) = name.split_once('.').unwrap_or((name, ""));
    let mut short = [b' '; 11];
    for (part, start) in [(base, 0), (extension, 8)] {
        let bytes = part.chars().filter_map(|letter| code_page.encode(letter));
        short[start..].iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
    }
    ShortName(short)
}

/// Undoes [`as_spelled`].
pub fn capitals(short: ShortName, code_page: CodePage) -> ShortName {
    ShortName(short.0.map(|byte| code_page.upper(byte)))
}

pub fn claim(host: &[u8], code_page: CodePage) -> Claim {
    match spelled(host, code_page) {
        None => Claim::None,
        Some(_) if host.is_ascii() && !host.iter().any(u8::is_ascii_uppercase) => Claim::Lower,
        Some(short) if lower(short, code_page).as_bytes() == host => Claim::Lower,
        Some(short) if short.decode(code_page).as_bytes() == host => Claim::Upper,
        Some(_) => Claim::Mixed,
    }
}

/// The name in lower case, but for letters that would not come back as the same capital.
pub fn lower(short: ShortName, code_page: CodePage) -> String {
    let lower_letter = |byte: u8| {
        let capital = code_page.decode(byte);
        let comes_back = |&small: &char| {
            code_page.encode(small).is_some_and(|small| code_page.upper(small) == byte)
        };
        // DOS knows the case of Latin-1's letters only, where each small one is 20h further on.
        let is_capital = matches!(capital, 'A'..='Z' | 'À'..='Þ');
        let small = is_capital.then(|| char::from(capital as u8 + 0x20));
        small.filter(comes_back).unwrap_or(capital)
    };
    short.bytes().map(lower_letter).collect()
}

/// The first of the private characters that stand for a byte which a long name cannot hold. Cygwin,
/// WSL and Samba use the same for `:` and its kin.
const STAND_INS: u32 = 0xF000;

fn stand_in(byte: u8) -> char {
    char::from_u32(STAND_INS + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn stood_for(letter: char) -> Option<u8> {
    u32::from(letter).checked_sub(STAND_INS)?.try_into().ok()
}

/// A valid long name from which [`of_real`] gets this host name back, whatever bytes it has.
pub fn real(host: &[u8]) -> String {
    let mut name = String::new();
    for chunk in host.utf8_chunks() {
        for letter in chunk.valid().chars() {
            if letter < ' ' || "\"*:<>?\\|".contains(letter) || stood_for(letter).is_some() {
                name.extend(letter.encode_utf8(&mut [0; 4]).bytes().map(stand_in));
            } else {
                name.push(letter);
            }
        }
        name.extend(chunk.invalid().iter().copied().map(stand_in));
    }
    if let Some(&last @ (b'.' | b' ')) = host.last() {
        name.pop();
        name.push(stand_in(last));
    }
    name
}

/// A stand-in that [`real`] would not have used is an ordinary character, so none becomes a slash.
fn of_real(name: &str) -> Vec<u8> {
    let mut host = Vec::new();
    for letter in name.chars() {
        match stood_for(letter) {
            Some(byte) => host.push(byte),
            None => host.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    let is_name = !host.contains(&0) && host != b"." && host != b"..";
    if is_name && real(&host) == name { host } else { name.into() }
}

/// What a file that DOS gives this name is called on the host.
pub fn for_host(name: Name<'_>, code_page: CodePage) -> Result<Vec<u8>> {
    let host = match name {
        Name::Real(real) if is_valid_long_name(real) => return Ok(of_real(real)),
        Name::Real(_) => return Err(Error::InvalidName),
        Name::Short(short) if short.0.iter().all(|&byte| ShortName::allows(byte)) => {
            lower(short, code_page)
        }
        Name::Short(_) => return Err(Error::InvalidName),
        Name::Long(long) => match spelled(long.as_bytes(), code_page) {
            Some(short) if short.decode(code_page) == long => lower(short, code_page),
            _ => long.into(),
        },
    };
    if is_valid_long_name(&host) { Ok(host.into()) } else { Err(Error::InvalidName) }
}

/// FNV-1a, stirred so that all its bits are good. Aliases depend on it: it must never change.
pub fn hash(units: impl Iterator<Item = u32>) -> u32 {
    let hash = units.fold(0x811C_9DC5_u32, |hash, unit| (hash ^ unit).wrapping_mul(0x0100_0193));
    let hash = (hash ^ hash >> 16).wrapping_mul(0x85EB_CA6B);
    hash ^ hash >> 13
}

pub fn hash_bytes(bytes: &[u8]) -> u32 {
    hash(bytes.iter().map(|&byte| byte.into()))
}

/// The same for names that differ only by case.
pub fn hash_without_case(host: &[u8]) -> u32 {
    match str::from_utf8(host) {
        Ok(name) => hash(name.chars().map(|character| fold_case(character).into())),
        Err(_) => hash_bytes(host),
    }
}

/// Up to `keep` characters of the name, then `tail`, and the start of its extension. Only ASCII is
/// kept, so that the code page does not matter.
fn shorten(host: &[u8], keep: usize, tail: &[u8]) -> ShortName {
    fn plain(part: &[u8]) -> impl Iterator<Item = u8> {
        let is_continuation = |byte: u8| byte & 0xC0 == 0x80;
        part.iter().filter(move |&&byte| !b" .".contains(&byte) && !is_continuation(byte)).map(
            |&byte| match byte {
                ..0x7F if ShortName::allows(byte) => byte.to_ascii_uppercase(),
                _ => b'_',
            },
        )
    }
    let dot = host.iter().rposition(|&byte| byte == b'.').filter(|&dot| dot > 0);
    let (base, extension) = host.split_at(dot.unwrap_or(host.len()));
    let mut short = [b' '; 11];
    let base = plain(base).take(keep).chain(tail.iter().copied());
    short.iter_mut().zip(base).for_each(|(place, byte)| *place = byte);
    short[8..].iter_mut().zip(plain(extension)).for_each(|(place, byte)| *place = byte);
    ShortName(short)
}

/// The aliases that a name may have, the best first: `PROGRA~1.TXT` and so on for the attempts
/// below [`NUMBERED`], and then the likes of `PR4K7Q~1.TXT`.
pub fn alias(host: &[u8], attempt: u32) -> ShortName {
    const DIGITS: &[u8; 36] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let Some(retries) = attempt.checked_sub(NUMBERED) else {
        return shorten(host, 6, &[b'~', b'1' + attempt as u8]);
    };
    let mut rest = hash_bytes(host).wrapping_add(retries);
    let mut tail = *b"0000~1";
    for digit in &mut tail[..4] {
        *digit = DIGITS[rest as usize % DIGITS.len()];
        rest /= DIGITS.len() as u32;
    }
    shorten(host, 2, &tail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_name_comes_back_from_its_host_name() {
        for page in [CodePage::Cp437, CodePage::Cp850] {
            for byte in (b'!'..=255).filter(|&byte| ShortName::allows(byte)) {
                let mut short = ShortName(*b"A       TXT");
                short.0[1] = page.upper(byte);
                let host = for_host(Name::Short(short), page).unwrap();
                assert_eq!(spelled(&host, page), Some(short), "{host:?}");
                assert!(claim(&host, page) == Claim::Lower, "{host:?}");
            }
        }
    }

    #[test]
    fn no_dos_name_becomes_a_path() {
        let short = [ShortName::DOT_DOT, ShortName(*b"A/B        "), ShortName([b' '; 11])];
        let long = ["..", ".", "a/b", "", "a\0"];
        for name in short
            .map(Name::Short)
            .into_iter()
            .chain(long.map(Name::Long))
            .chain(long.map(Name::Real))
        {
            assert_eq!(for_host(name, CodePage::Cp437), Err(Error::InvalidName), "{name:?}");
        }
    }

    #[test]
    fn no_stand_in_becomes_a_path() {
        for name in ["a\u{F02F}b", "\u{F000}", "\u{F02E}", ".\u{F02E}"] {
            assert_eq!(for_host(Name::Real(name), CodePage::Cp437).unwrap(), name.as_bytes());
        }
    }

    #[test]
    fn every_host_name_comes_back_from_its_real_name() {
        let pieces: [&[u8]; 9] =
            [b"a", b".", b" ", b":", b"\n", b"\xE9", b"\xEF\x80", b"\xBA", "ю".as_bytes()];
        for number in 0..pieces.len().pow(4) {
            let piece = |place| pieces[number / pieces.len().pow(place) % pieces.len()];
            let host = [0, 1, 2, 3].map(piece).concat();
            assert_eq!(for_host(Name::Real(&real(&host)), CodePage::Cp437), Ok(host));
        }
    }

    #[test]
    fn first_aliases_are_those_of_windows() {
        for (host, first) in
            [("a.b.c", b"AB~1    C  "), (".profile", b"PROFIL~1   "), ("€+.html", b"__~1    HTM")]
        {
            assert_eq!(alias(host.as_bytes(), 0), ShortName(*first));
        }
    }
}
