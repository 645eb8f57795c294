//! How each country writes dates, times and money, and the tables that go with a code page.

use crate::error::{Code, Result};
use crate::guest::zero_padded;
use crate::machine::Machine;
use crate::pool::TablePool;
use abi::FarPtr;
use alloc::vec::Vec;
use vfs::CodePage;
use zerocopy::{Immutable, IntoBytes};

const MDY: u8 = 0;
const DMY: u8 = 1;
const YMD: u8 = 2;

/// A country's code; its date order; its currency; its separators for thousands, decimals, dates,
/// times and lists; and where the currency goes, its digits, and whether its clock has 24 hours.
type Conventions = (u16, u8, &'static [u8], &'static [u8; 5], [u8; 3]);

const COUNTRIES: &[Conventions] = &[
    (1, MDY, b"$", b",.-:,", [0, 2, 0]),
    (2, YMD, b"$", b" ,-:;", [3, 2, 1]),
    (3, DMY, b"$", b",./:;", [3, 2, 1]),
    (31, DMY, b"\x9F", b".,-:;", [2, 2, 1]),
    (32, DMY, b"BF", b".,/:;", [2, 2, 1]),
    (33, DMY, b"F", b" ,.:;", [3, 2, 1]),
    (34, DMY, b"\x9E", b".,/:;", [3, 2, 1]),
    (39, DMY, b"L.", b".,/:;", [0, 0, 1]),
    (41, DMY, b"Fr", b"'...,", [2, 2, 1]),
    (43, DMY, b"\x99S", b".,.:;", [2, 2, 1]),
    (44, DMY, b"\x9C", b",./:,", [0, 2, 1]),
    (45, DMY, b"kr", b".,-.;", [2, 2, 1]),
    (46, YMD, b"Kr", b" ,-.;", [3, 2, 1]),
    (47, DMY, b"Kr", b".,.:;", [2, 2, 1]),
    (49, DMY, b"DM", b".,.:;", [3, 2, 1]),
    (55, DMY, b"Cr$", b".,/:;", [2, 2, 1]),
    (61, DMY, b"$", b",.-:,", [0, 2, 0]),
    (351, DMY, b"Esc.", b".,-:;", [3, 2, 1]),
    (358, DMY, b"mk", b" ,..;", [3, 2, 1]),
];

/// What 38h fills in, less its reserved end.
#[derive(IntoBytes, Immutable)]
#[repr(C, packed)]
pub struct CountryInformation {
    date_order: u16,
    currency: [u8; 5],
    separators: [u16; 4],
    formats: [u8; 3],
    case_map: FarPtr,
    list_separator: u16,
}

static_assertions::assert_eq_size!(CountryInformation, [u8; 24]);

pub fn is_known(country: u16) -> bool {
    COUNTRIES.iter().any(|&(code, ..)| code == country)
}

/// The tables of 65h, which programs get pointers to.
#[derive(Clone, Copy)]
pub enum Table {
    Capitals,
    NameCharacters,
    Collation,
    LeadBytes,
}

impl Table {
    const ALL: [Self; 4] = [Self::Capitals, Self::NameCharacters, Self::Collation, Self::LeadBytes];

    /// Its length and then its bytes.
    fn contents(self, code_page: CodePage) -> Vec<u8> {
        let body: Vec<u8> = match self {
            Self::Capitals => (0x80..=0xFF).map(|byte| capital(byte, code_page)).collect(),
            Self::NameCharacters => b"\x01\x00\xFF\x00\x00\x20\x02\x0E.\"/\\[]:|<>+=;,".into(),
            Self::Collation => (0..=0xFF).map(|byte| sorts_as(byte, code_page)).collect(),
            // There are none, and then comes the pair of zeros that ends the list.
            Self::LeadBytes => return [0; 4].into(),
        };
        (body.len() as u16).to_le_bytes().into_iter().chain(body).collect()
    }
}

/// In code page 437, MS-DOS takes the accent off `é` too, although there is an `É`.
pub fn capital(byte: u8, code_page: CodePage) -> u8 {
    const E_ACUTE: u8 = 0x82;
    if (byte, code_page) == (E_ACUTE, CodePage::Cp437) { b'E' } else { code_page.upper(byte) }
}

/// Letters sort without their case and their accent.
fn sorts_as(byte: u8, code_page: CodePage) -> u8 {
    match code_page.decode(code_page.upper(byte)) {
        'À'..='Æ' => b'A',
        'Ç' => b'C',
        'Ð' => b'D',
        'È'..='Ë' => b'E',
        'Ì'..='Ï' => b'I',
        'Ñ' => b'N',
        'Ò'..='Ö' | 'Ø' => b'O',
        'ß' => b'S',
        'Ù'..='Ü' => b'U',
        'Ý' => b'Y',
        '¢' | '£' | '¥' | '₧' | 'ƒ' => b'$',
        '¿' => b'?',
        '¡' => b'!',
        '«' | '»' => b'"',
        _ => code_page.upper(byte),
    }
}

/// The current country and code page. The tables that programs have been given follow them.
pub struct Locale<M> {
    machine: M,
    pool: TablePool<M>,
    case_map: FarPtr,
    country: u16,
    code_page: CodePage,
    first_code_page: CodePage,
    tables: [FarPtr; Table::ALL.len()],
}

impl<M: Machine> Locale<M> {
    pub fn new(
        mut machine: M,
        pool: TablePool<M>,
        case_map: FarPtr,
        country: u16,
        code_page: CodePage,
    ) -> Self {
        machine.set_code_page(code_page);
        let tables = Default::default();
        Self { machine, pool, case_map, country, code_page, first_code_page: code_page, tables }
    }

    pub fn country(&self) -> u16 {
        self.country
    }

    pub fn set_country(&mut self, country: u16) -> Result<()> {
        self.information(country).map(|_| self.country = country)
    }

    pub fn code_page(&self) -> CodePage {
        self.code_page
    }

    /// The code page that the system started with.
    pub fn first_code_page(&self) -> CodePage {
        self.first_code_page
    }

    pub fn information(&self, country: u16) -> Result<CountryInformation> {
        let known = COUNTRIES.iter().find(|&&(code, ..)| code == country);
        let &(_, date_order, currency, separators, formats) = known.ok_or(Code::InvalidFunction)?;
        let [thousands, decimals, date, time, list_separator] = separators.map(u16::from);
        Ok(CountryInformation {
            date_order: date_order.into(),
            currency: zero_padded(currency.iter().copied()),
            separators: [thousands, decimals, date, time],
            formats,
            case_map: self.case_map,
            list_separator,
        })
    }

    /// A table is built when it is first asked for.
    pub fn table(&mut self, table: Table) -> Result<FarPtr> {
        let contents = table.contents(self.code_page);
        if self.tables[table as usize] == FarPtr::NULL {
            self.tables[table as usize] = self.pool.allocate(contents.len())?;
        }
        self.machine.write(self.tables[table as usize], &contents);
        Ok(self.tables[table as usize])
    }

    pub fn set_code_page(&mut self, code_page: CodePage) -> Result<()> {
        self.code_page = code_page;
        self.machine.set_code_page(code_page);
        for table in Table::ALL {
            if self.tables[table as usize] != FarPtr::NULL {
                self.table(table)?;
            }
        }
        Ok(())
    }
}
