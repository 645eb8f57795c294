//! What CONFIG.SYS asks for. A line that cannot be followed leaves a note, and the rest still count.

use super::text::{self, Line, fields};
use super::{LONGEST_TAIL, Program, menu};
use crate::drives::Letter;
use crate::locale;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use vfs::CodePage;

pub const LONGEST_LINE: usize = 255;
/// An environment holds 32 KiB, and start-up adds two variables of its own.
const MOST_VARIABLE_BYTES: usize = 31 * 1024;

/// Drivers and resident programs whose work the kernel does itself.
const BUILT_IN: &[&str] = &[
    "HIMEM", "HIMEMX", "XMGR", "FDXMS", "SMARTDRV", "SHARE", "SETVER", "ANSI", "DOSLFN",
    "FASTOPEN", "NLSFUNC", "POWER", "LBACACHE",
];
/// These run DOS in virtual 8086 mode, from which the kernel could not switch modes.
const MEMORY_MANAGERS: &[&str] = &["EMM386", "JEMM386", "JEMMEX", "QEMM386", "386MAX"];
/// Keywords that have nothing to decide here.
const WITHOUT_EFFECT: &[&str] = &[
    "DOS",
    "DOSDATA",
    "FCBS",
    "STACKS",
    "SWITCHES",
    "NUMLOCK",
    "MULTITRACK",
    "DRIVPARM",
    "ACCDATE",
];

/// Why a line is not followed.
type Outcome = Result<(), String>;

#[derive(Debug, PartialEq, Eq)]
pub struct Config {
    pub files: u16,
    pub buffers: u16,
    pub last_drive: Letter,
    pub checks_break: bool,
    pub country: u16,
    pub code_page: CodePage,
    /// DISKS=BIOS.
    pub forces_bios: bool,
    /// CONSOLE=SERIAL.
    pub serial_console: bool,
    /// TUNING=ON.
    pub is_tuned: bool,
    pub variables: Vec<(Vec<u8>, Vec<u8>)>,
    /// These three have the number of their line.
    pub devices: Vec<(usize, Program)>,
    pub installs: Vec<(usize, Program)>,
    pub shell: Option<(usize, Program)>,
    pub notes: Vec<String>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            files: 128,
            buffers: 30,
            last_drive: Letter(25),
            checks_break: false,
            country: 1,
            code_page: CodePage::Cp437,
            forces_bios: false,
            serial_console: false,
            is_tuned: true,
            variables: Vec::new(),
            devices: Vec::new(),
            installs: Vec::new(),
            shell: None,
            notes: Vec::new(),
        }
    }
}

fn number(field: Option<&[u8]>) -> Option<u16> {
    core::str::from_utf8(field?).ok()?.parse().ok()
}

fn number_in(value: &[u8], range: RangeInclusive<u16>) -> Result<u16, String> {
    let number = number(fields(value).next()).filter(|number| range.contains(number));
    number.ok_or_else(|| format!("needs a number from {} to {}", range.start(), range.end()))
}

/// Whether the value is the second of two words.
fn choice(value: &[u8], words: [&str; 2]) -> Result<bool, String> {
    let index = words.iter().position(|word| value.eq_ignore_ascii_case(word.as_bytes()));
    index.map(|index| index == 1).ok_or_else(|| format!("needs {} or {}", words[0], words[1]))
}

/// A path and its arguments, after any switches that say where in upper memory it should go.
fn program(mut value: &[u8]) -> Result<Program, String> {
    let word_length =
        |text: &[u8]| text.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
    while value.starts_with(b"/")
        || value.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"SIZE="))
    {
        let switch =
            value.split(|&byte| byte == b'=').next().filter(|_| value[0] == b'/').unwrap_or(value);
        value = value[word_length(switch)..].trim_ascii_start();
        value = value.strip_prefix(b"=").unwrap_or(value).trim_ascii_start();
    }
    let length = value.iter().take_while(|byte| !b" \t/,;".contains(byte)).count();
    let (path, tail) = value.split_at(length);
    if path.is_empty() {
        return Err("needs a file name".into());
    }
    Ok(Program { path: path.into(), tail: tail.into() })
}

fn with_short_tail(program: Program) -> Result<Program, String> {
    let fits = program.tail.len() <= LONGEST_TAIL;
    fits.then_some(program)
        .ok_or_else(|| format!("has more than {LONGEST_TAIL} characters of arguments"))
}

/// A driver or resident program, unless it is one to skip.
fn loadable(value: &[u8]) -> Result<Program, String> {
    let program = program(value)?;
    let file = program.path.rsplit(|byte| b"\\:".contains(byte)).next().unwrap_or_default();
    let base = file.split(|&byte| byte == b'.').next().unwrap_or_default();
    let is_it = |name: &&&str| base.eq_ignore_ascii_case(name.as_bytes());
    if let Some(name) = BUILT_IN.iter().find(is_it) {
        Err(format!("is skipped: {name} is built in"))
    } else if let Some(name) = MEMORY_MANAGERS.iter().find(is_it) {
        Err(format!("is skipped: {name} cannot work, since Ferrodos runs in true real mode"))
    } else {
        Ok(program)
    }
}

impl Config {
    /// The largest file that is read.
    pub const LARGEST_FILE: usize = 64 * 1024;

    pub fn parse(file: &[u8]) -> Self {
        let (mut config, lines) = (Self::default(), text::lines(file));
        let choice = menu::default_choice(&lines);
        if let Some(choice) = &choice {
            config.notes.push(format!(
                "CONFIG.SYS: the menu's default, {}, is taken",
                choice.escape_ascii()
            ));
            config.variables.push((b"CONFIG".into(), choice.clone()));
        }
        config.follow_all(&menu::chosen(&lines, choice.as_deref()));
        config
    }

    /// Follows more lines, which have no menu.
    pub fn extend(&mut self, more: &[u8]) {
        self.follow_all(&text::lines(more));
    }

    fn follow_all(&mut self, lines: &[Line]) {
        for line in lines {
            if let Err(reason) = self.follow(line) {
                let keyword =
                    self.code_page.decode_all(&line.keyword[..line.keyword.len().min(16)]);
                self.notes.push(format!("CONFIG.SYS line {}: {keyword} {reason}", line.number));
            }
        }
    }

    fn follow(&mut self, line: &Line) -> Outcome {
        let (keyword, value) =
            (core::str::from_utf8(&line.keyword).unwrap_or_default(), &line.value[..]);
        if value.len() >= LONGEST_LINE && keyword != "SET" {
            return Err(format!("is followed by {LONGEST_LINE} characters or more"));
        }
        match keyword.strip_suffix("HIGH").unwrap_or(keyword) {
            "FILES" => self.files = number_in(value, 8..=255)?,
            "BUFFERS" => self.buffers = number_in(value, 1..=99)?,
            "LASTDRIVE" => self.set_last_drive(value)?,
            "BREAK" => self.checks_break = choice(value, ["OFF", "ON"])?,
            "DISKS" => self.forces_bios = choice(value, ["NATIVE", "BIOS"])?,
            "CONSOLE" => self.serial_console = choice(value, ["SCREEN", "SERIAL"])?,
            "TUNING" => self.is_tuned = choice(value, ["OFF", "ON"])?,
            "COUNTRY" => self.set_country(value)?,
            "SET" => self.set_variable(value)?,
            "DEVICE" => self.devices.push((line.number, loadable(value)?)),
            "INSTALL" => self.installs.push((line.number, with_short_tail(loadable(value)?)?)),
            "SHELL" => self.shell = Some((line.number, with_short_tail(program(value)?)?)),
            keyword if WITHOUT_EFFECT.contains(&keyword) => {}
            _ => return Err("is not a command".into()),
        }
        Ok(())
    }

    fn set_last_drive(&mut self, value: &[u8]) -> Outcome {
        match value {
            [letter] | [letter, b':'] if letter.is_ascii_alphabetic() => {
                self.last_drive = Letter::from_character(*letter)
            }
            _ => return Err("needs a letter".into()),
        }
        Ok(())
    }

    /// A third value names COUNTRY.SYS, which is built in.
    fn set_country(&mut self, value: &[u8]) -> Outcome {
        let mut fields = fields(value);
        let country = number(fields.next())
            .filter(|&code| locale::is_known(code))
            .ok_or("names no known country")?;
        if let Some(page) = fields.next().filter(|field| !field.is_empty()) {
            self.code_page = number(Some(page))
                .and_then(CodePage::from_number)
                .ok_or("needs code page 437 or 850")?;
        }
        self.country = country;
        Ok(())
    }

    fn set_variable(&mut self, text: &[u8]) -> Outcome {
        let equals = text
            .iter()
            .position(|&byte| byte == b'=')
            .filter(|&at| at > 0)
            .ok_or("needs NAME=VALUE")?;
        let used: usize =
            self.variables.iter().map(|(name, value)| name.len() + value.len() + 2).sum();
        if used + text.len() >= MOST_VARIABLE_BYTES {
            return Err("is out of environment space".into());
        }
        self.variables.push((text[..equals].to_ascii_uppercase(), text[equals + 1..].into()));
        Ok(())
    }
}
