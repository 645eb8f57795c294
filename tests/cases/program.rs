//! Compiles a case's steps to a program that writes each checked value to the debug port, and
//! compares what it wrote with the case.

use crate::text::{hex, quote, string, unquote};
use std::collections::BTreeSet;

const REGISTERS: [&str; 10] = ["AX", "BX", "CX", "DX", "SI", "DI", "BP", "DS", "ES", "FLAGS"];
const FLAGS: [(&str, u8); 2] = [("CF", 0x01), ("ZF", 0x40)];

struct Check {
    line: usize,
    subject: String,
    expected: Vec<u8>,
    size: usize,
}

impl Check {
    fn show(&self, bytes: &[u8]) -> String {
        if self.subject.starts_with('[') {
            return quote(bytes);
        }
        bytes.iter().rev().map(|byte| format!("{byte:02X}")).collect()
    }
}

#[derive(Default)]
pub struct Program {
    /// Instructions, each ended by a semicolon.
    code: String,
    strings: Vec<Vec<u8>>,
    variables: BTreeSet<String>,
    checks: Vec<Check>,
}

impl Program {
    pub fn add(&mut self, line: usize, action: &[String], checks: &[String]) {
        let code = match action {
            [] => String::new(),
            [verb, code] if verb == "asm" => string(code) + ";call save;",
            [verb, place, text] if verb == "put" => self.put(place, text),
            registers => self.call(registers),
        };
        self.code += &code;
        for check in checks {
            let code = match check.split_once('=') {
                Some((subject, expected)) => self.check(line, subject, expected),
                None => self.keep(check),
            };
            self.code += &code;
        }
    }

    pub fn source(&self) -> String {
        let strings = self.strings.iter().enumerate().map(|(index, bytes)| {
            let numbers: String = bytes.iter().map(|byte| format!("{byte},")).collect();
            format!("string_{index}: db {numbers}0\n")
        });
        let variables = self.variables.iter().map(|name| format!("v_{name}: resw 1\n"));
        let parts = [
            ("steps", self.code.replace(';', "\n")),
            ("strings", strings.collect()),
            ("variables", variables.collect()),
        ];
        let macros = parts.map(|(name, body)| format!("%macro {name} 0\n{body}\n%endmacro\n"));
        macros.concat() + include_str!("frame.asm")
    }

    /// Each check that the debug port's bytes do not bear out.
    pub fn differences(&self, mut written: &[u8]) -> Vec<String> {
        let mut differences = Vec::new();
        for check @ Check { line, subject, expected, size } in &self.checks {
            let Some(found) = written.split_off(..*size) else {
                differences.push(format!("line {line}: the program did not get here"));
                break;
            };
            if found != expected {
                let (expected, found) = (check.show(expected), check.show(found));
                differences
                    .push(format!("line {line}: expected {subject}={expected}, got {found}"));
            }
        }
        differences
    }

    /// An operand for a string, a number, a variable, or a label with an offset.
    fn value(&mut self, text: &str) -> String {
        if text.starts_with('"') {
            self.strings.push(unquote(text));
            format!("string_{}", self.strings.len() - 1)
        } else if text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F')) {
            format!("0x{text}")
        } else if text == "psp" || self.variables.contains(text) {
            format!("[cs:v_{text}]")
        } else {
            text.replace('+', "+0x")
        }
    }

    /// Points FS:SI at `buf+10`, `psp:2C`, or `ES:BX-2` as the last step left them.
    fn point_at(&mut self, place: &str) -> String {
        let (segment, rest) = place.split_once(':').unwrap_or(("cs", place));
        let (offset, shift) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
        let [segment, offset] = [segment, offset].map(|part| match REGISTERS.contains(&part) {
            true => format!("[cs:saved.{part}]"),
            false => self.value(part),
        });
        let shift = shift.replace('+', "+0x").replace('-', "-0x");
        format!("mov si,{segment};mov fs,si;mov si,{offset};lea si,[si{shift}];")
    }

    fn put(&mut self, place: &str, text: &str) -> String {
        let (point, source, count) = (self.point_at(place), self.value(text), unquote(text).len());
        format!(
            "{point}push fs;pop es;mov di,si;mov si,{source};mov cx,{count};rep movsb;push cs;pop es;"
        )
    }

    fn call(&mut self, registers: &[String]) -> String {
        let mut code =
            ["ax", "bx", "cx", "dx", "si", "di"].map(|name| format!("xor {name},{name};")).concat();
        let (mut vector, mut carry) = ("21", "stc");
        for word in registers {
            match word.split_once('=').unwrap_or_else(|| panic!("{word} sets no register")) {
                ("INT", number) => vector = number,
                ("CF", value) => carry = if value == "1" { "stc" } else { "clc" },
                (name @ ("DS" | "ES"), text) => {
                    code += &format!("push word {};pop {name};", self.value(text))
                }
                (name, text) => code += &format!("mov {name},{};", self.value(text)),
            }
        }
        code + &format!("{carry};int 0x{vector};call save;")
    }

    /// `name<-AX`, or `name<-ES:BX-2` for the word in memory.
    fn keep(&mut self, word: &str) -> String {
        let (name, source) = word.split_once("<-").unwrap_or_else(|| panic!("{word} is no check"));
        let load = match REGISTERS.contains(&source) {
            true => format!("mov ax,[saved.{source}];"),
            false => self.point_at(source) + "mov ax,[fs:si];",
        };
        self.variables.insert(name.into());
        format!("{load}mov [v_{name}],ax;")
    }

    fn check(&mut self, line: usize, subject: &str, expected: &str) -> String {
        let memory =
            subject.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')?.rsplit_once(','));
        let (code, size) = match (memory, FLAGS.iter().find(|flag| flag.0 == subject)) {
            (Some((place, size)), _) => {
                (format!("{}mov cx,0x{size};call emit;", self.point_at(place)), hex(size))
            }
            (_, Some((_, bit))) => {
                (format!("test byte [saved.FLAGS],{bit};setnz al;out DEBUG_PORT,al;"), 1)
            }
            _ => self.emit_register(subject),
        };
        let expected = match memory {
            Some(_) => unquote(expected),
            None => hex(expected).to_le_bytes()[..size].into(),
        };
        self.checks.push(Check { line, subject: subject.into(), expected, size });
        code
    }

    /// `AL`, `DX&9F` or `AX-name`. Returns the code and the number of bytes that it writes.
    fn emit_register(&mut self, subject: &str) -> (String, usize) {
        let (name, rest) = subject.split_at(2);
        let (mut code, size) = match name.split_at(1) {
            (letter, "L") => (format!("mov al,[saved.{letter}X];"), 1),
            (letter, "H") => (format!("mov al,[saved.{letter}X+1];"), 1),
            _ => (format!("mov ax,[saved.{name}];"), 2),
        };
        match rest.split_at_checked(1) {
            Some(("&", mask)) => code += &format!("and ax,{};", self.value(mask)),
            Some(("-", other)) => code += &format!("sub ax,{};", self.value(other)),
            Some(_) => panic!("{subject} cannot be checked"),
            None => {}
        }
        (code + &"out DEBUG_PORT,al;mov al,ah;".repeat(size), size)
    }
}
