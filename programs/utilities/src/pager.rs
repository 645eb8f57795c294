//! Showing text one screen at a time.

use dos::{DeviceInfo, Dos, Handle, Key, Output, Result};

const TAB_WIDTH: usize = 8;

pub struct Pager<'a, D: Dos> {
    dos: &'a D,
    columns: usize,
    /// Nothing if the output is not the screen, and so never pauses.
    rows: Option<usize>,
    /// How much of the page is filled.
    column: usize,
    row: usize,
    has_quit: bool,
}

impl<'a, D: Dos> Pager<'a, D> {
    pub fn new(dos: &'a D) -> Self {
        let info = dos.device_info(Handle::STDOUT).unwrap_or(DeviceInfo::NUL);
        let is_screen = info.contains(DeviceInfo::DEVICE) && !info.contains(DeviceInfo::NUL);
        let (columns, rows) = dos.screen_size();
        let rows = is_screen.then_some(rows - 1);
        Self { dos, columns, rows, column: 0, row: 0, has_quit: false }
    }

    /// Whether the user has seen enough. Nothing more is shown then.
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn show(&mut self, out: &mut Output<'_, D>, text: &[u8]) -> Result<()> {
        for &byte in text {
            if self.rows.is_some_and(|rows| self.row >= rows) {
                out.flush()?;
                self.pause()?;
            }
            if self.has_quit {
                break;
            }
            out.put([byte]);
            self.advance(byte);
        }
        out.status()
    }

    fn advance(&mut self, byte: u8) {
        match byte {
            b'\n' => self.row += 1,
            b'\r' => self.column = 0,
            b'\t' => self.column = (self.column + 1).next_multiple_of(TAB_WIDTH),
            0x07 => {}
            0x08 => self.column = self.column.saturating_sub(1),
            _ => self.column += 1,
        }
        if self.column >= self.columns {
            (self.column, self.row) = (0, self.row + 1);
        }
    }

    /// Standard input may be the text, so the key comes from where errors go: the console.
    fn pause(&mut self) -> Result<()> {
        self.dos.redirect(Handle::STDIN, Handle::STDERR)?;
        Output::stderr(self.dos).put("-- More --");
        let key = dos::prompt::key(self.dos)?;
        Output::stderr(self.dos).put("\r          \r");
        self.has_quit = matches!(key, Some(Key::ESCAPE | Key::Char(b'q' | b'Q')));
        self.row = 0;
        Ok(())
    }
}
