//! The US keyboard, in the names that QEMU's `sendkey` takes.

/// Each key that is no letter: its name, and its character without and with Shift.
const KEYS: [(&str, char, char); 21] = [
    ("grave_accent", '`', '~'),
    ("1", '1', '!'),
    ("2", '2', '@'),
    ("3", '3', '#'),
    ("4", '4', '$'),
    ("5", '5', '%'),
    ("6", '6', '^'),
    ("7", '7', '&'),
    ("8", '8', '*'),
    ("9", '9', '('),
    ("0", '0', ')'),
    ("minus", '-', '_'),
    ("equal", '=', '+'),
    ("bracket_left", '[', '{'),
    ("bracket_right", ']', '}'),
    ("backslash", '\\', '|'),
    ("semicolon", ';', ':'),
    ("apostrophe", '\'', '"'),
    ("comma", ',', '<'),
    ("dot", '.', '>'),
    ("slash", '/', '?'),
];

/// The keys to hold down for the character.
pub fn chord(character: char) -> String {
    let other = KEYS.iter().find(|&&(_, plain, shifted)| [plain, shifted].contains(&character));
    match (character, other) {
        (_, Some((name, plain, _))) if *plain == character => name.to_string(),
        (_, Some((name, ..))) => format!("shift-{name}"),
        ('a'..='z', _) => character.into(),
        ('A'..='Z', _) => format!("shift-{}", character.to_ascii_lowercase()),
        (' ', _) => "spc".into(),
        ('\r' | '\n', _) => "ret".into(),
        ('\t', _) => "tab".into(),
        ('\x08', _) => "backspace".into(),
        ('\x1B', _) => "esc".into(),
        _ => panic!("no key makes {character:?}"),
    }
}
