//! The main loop, and the actions that move through the text and change it.

use crate::actions::Action;
use crate::document::{Document, Step};
use crate::motion::Motion;
use crate::screen::{Screen, Spot, Style};
use crate::view::{View, page_height};
use alloc::vec::Vec;
use core::ops::Range;
use dos::text::Text;
use dos::{Dos, FarPtr, Key, Memory, Result};

const HINTS: &str = "F1 Help   Esc Menu   Ctrl+S Save   Ctrl+Q Exit";
const MARKING_HINTS: &str = "Move to select, then Ctrl+X cuts, Ctrl+C copies. Esc ends.";
const BIOS_SHIFT_STATE: FarPtr = FarPtr::new(0x40, 0x17);
const EITHER_SHIFT: u8 = 0x03;

pub struct Editor<'a, D> {
    pub dos: &'a D,
    pub document: Document,
    pub screen: Screen,
    pub view: View,
    /// What the status line says until the next key.
    pub message: Option<(Vec<u8>, Style)>,
    /// The latest text to find, and its replacement.
    pub wanted: Vec<u8>,
    pub replacement: Vec<u8>,
    pub is_done: bool,
    clipboard: Vec<u8>,
    previous: Option<Action>,
    /// The column that moving up and down aims for.
    goal: Option<usize>,
    overwrites: bool,
    /// Whether moving selects without Shift, which a serial terminal cannot tell.
    is_marking: bool,
}

impl<'a, D: Dos> Editor<'a, D> {
    pub fn new(dos: &'a D, document: Document) -> Self {
        Self {
            dos,
            document,
            screen: Screen::new(dos.screen_size()),
            view: View::default(),
            message: None,
            wanted: Vec::new(),
            replacement: Vec::new(),
            is_done: false,
            clipboard: Vec::new(),
            previous: None,
            goal: None,
            overwrites: false,
            is_marking: false,
        }
    }

    pub fn run(mut self) {
        while !self.is_done {
            self.take_key();
        }
        self.screen.close(self.dos);
    }

    pub fn take_key(&mut self) {
        self.draw();
        let key = self.show_and_read();
        let has_shift = self.dos.memory().get::<u8>(BIOS_SHIFT_STATE) & EITHER_SHIFT != 0;
        self.message = None;
        match Action::of(key, has_shift) {
            _ if key == Key::ESCAPE && self.is_marking => self.document.anchor = None,
            Some(Action::Menu(index)) => {
                self.menu(index).into_iter().for_each(|it| self.perform(it))
            }
            Some(action) => self.perform(action),
            None => {}
        }
        self.is_marking &= self.document.anchor.is_some();
    }

    pub fn show_and_read(&mut self) -> Key {
        self.screen.update(self.dos);
        self.dos.read_raw_key()
    }

    pub fn draw(&mut self) {
        self.view.draw(&mut self.screen, &self.document);
        if let Some((text, style)) = self.message.clone() {
            self.draw_status(&text, style);
            return;
        }
        let end =
            self.draw_status(if self.is_marking { &MARKING_HINTS } else { &HINTS }, Style::Status);
        let (buffer, mode) = (&self.document.buffer, self.overwrites.then_some("Over  "));
        let place =
            (" ", mode, "Line ", buffer.line() + 1, "  Col ", buffer.column() + 1).to_bytes();
        let column = self.screen.columns.saturating_sub(place.len() + 1);
        self.screen.write(Spot { column, ..end }, &place, Style::Status);
    }

    /// Gives the place after the text.
    pub fn draw_status(&mut self, text: &dyn Text, style: Style) -> Spot {
        let row = self.screen.rows - 1;
        self.screen.clear_row(row, style);
        self.screen.write(Spot { row, column: 1 }, text, style)
    }

    pub fn say(&mut self, text: &dyn Text) {
        self.message = Some((text.to_bytes(), Style::Status));
    }

    pub fn warn(&mut self, text: &dyn Text) {
        self.message = Some((text.to_bytes(), Style::Warning));
    }

    fn perform(&mut self, action: Action) {
        let goal = self.goal.take();
        if let Err(error) = self.dispatch(action, goal) {
            self.warn(&error);
        }
        self.previous = Some(action);
    }

    fn dispatch(&mut self, action: Action, goal: Option<usize>) -> Result<()> {
        match action {
            Action::Type(byte) => self.type_byte(byte)?,
            Action::NewLine => self.insert(self.document.line_end())?,
            Action::Backspace => self.erase(action, Motion::Left)?,
            Action::Delete => self.erase(action, Motion::Right)?,
            Action::ToggleOverwrite => self.overwrites ^= true,
            Action::Move(motion) => self.travel(motion, goal, self.is_marking),
            Action::Extend(motion) => self.travel(motion, goal, true),
            Action::Undo => self.undo(Document::undo, "undo")?,
            Action::Redo => self.undo(Document::redo, "redo")?,
            Action::Cut | Action::Copy => {
                self.copy(self.document.selection(), action == Action::Cut)?
            }
            Action::CutLine => self.copy(self.current_line(), true)?,
            Action::Paste => self.paste()?,
            Action::Mark => self.mark(),
            Action::SelectAll => self.document.select(0..self.document.buffer.len()),
            Action::New => self.start_new(),
            Action::Open => self.open(),
            Action::Save => drop(self.save()),
            Action::SaveAs => drop(self.save_as()),
            Action::Exit => self.is_done = self.let_go().is_some(),
            Action::Find => self.find(),
            Action::FindNext => self.find_next(),
            Action::Replace => self.replace()?,
            Action::GoToLine => self.go_to_line(),
            Action::Help => self.help(),
            Action::Menu(_) => {}
        }
        Ok(())
    }

    fn travel(&mut self, motion: Motion, goal: Option<usize>, selects: bool) {
        let (page, Document { buffer, anchor, .. }) =
            (page_height(&self.screen), &mut self.document);
        let (goal, line) = (goal.unwrap_or_else(|| buffer.column()), buffer.line());
        *anchor = selects.then_some(anchor.unwrap_or(buffer.cursor()));
        buffer.move_to(buffer.destination(motion, goal, page));
        if let Motion::PageUp | Motion::PageDown = motion {
            self.view.top = (self.view.top + buffer.line()).saturating_sub(line);
        }
        if let Motion::Up | Motion::Down | Motion::PageUp | Motion::PageDown = motion {
            self.goal = Some(goal);
        }
    }

    /// A word and the blanks after it are undone together.
    fn type_byte(&mut self, byte: u8) -> Result<()> {
        let mut range = self.document.selection();
        if range.is_empty() && self.overwrites && self.document.buffer.in_line(range.end).is_some()
        {
            range.end += 1;
        }
        let continues =
            matches!(self.previous, Some(Action::Type(last)) if last > b' ' || byte <= b' ');
        self.document.replace(range, &[byte], if continues { Step::Continued } else { Step::New })
    }

    fn insert(&mut self, text: &[u8]) -> Result<()> {
        self.document.replace(self.document.selection(), text, Step::New)
    }

    /// Erases the selection, or else as far as the motion leads.
    fn erase(&mut self, action: Action, motion: Motion) -> Result<()> {
        let document = &mut self.document;
        if document.selection().is_empty() {
            document.anchor = Some(document.buffer.destination(motion, 0, 0));
        }
        let step = if self.previous == Some(action) { Step::Continued } else { Step::New };
        let range = document.selection();
        document.anchor = None;
        document.replace(range, b"", step)
    }

    fn undo(&mut self, travel: fn(&mut Document) -> Result<bool>, verb: &str) -> Result<()> {
        if !travel(&mut self.document)? {
            self.say(&("Nothing to ", verb));
        }
        Ok(())
    }

    fn current_line(&self) -> Range<usize> {
        let (buffer, at) = (&self.document.buffer, self.document.buffer.cursor());
        buffer.line_start(at)..buffer.next_line(at).unwrap_or(buffer.len())
    }

    fn copy(&mut self, range: Range<usize>, cuts: bool) -> Result<()> {
        if range.is_empty() {
            self.say(&"Select something first: hold Shift and move, or press Ctrl+B");
            return Ok(());
        }
        self.clipboard = self.document.copy(range.clone())?;
        self.is_marking = false;
        if cuts { self.document.replace(range, b"", Step::New) } else { Ok(()) }
    }

    fn paste(&mut self) -> Result<()> {
        let clipboard = core::mem::take(&mut self.clipboard);
        let outcome = if clipboard.is_empty() { Ok(()) } else { self.insert(&clipboard) };
        self.clipboard = clipboard;
        outcome
    }

    fn mark(&mut self) {
        self.is_marking ^= true;
        self.document.anchor = self.is_marking.then_some(self.document.buffer.cursor());
    }
}
