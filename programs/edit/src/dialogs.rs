//! Asking the user: a line of text, a letter, or an item of a list. Esc gives nothing.

use crate::actions::{Action, KEYS_HELP, MENUS};
use crate::editor::Editor;
use crate::screen::{Screen, Spot, Style};
use crate::view::menu_column;
use alloc::vec::Vec;
use dos::text::{Text, repeat};
use dos::{Dos, Key};

/// A framed list that hangs below the menu bar.
pub struct List {
    items: Vec<Entry>,
    column: usize,
    width: usize,
    chosen: Option<usize>,
    /// The first item that is shown.
    top: usize,
}

struct Entry {
    text: Vec<u8>,
    /// The place of the letter that picks it at once.
    hotkey: Option<usize>,
}

impl Entry {
    fn plain(text: &[u8]) -> Self {
        Self { text: text.to_vec(), hotkey: None }
    }

    /// The letter after the ampersand becomes its hotkey.
    fn labelled(label: &str) -> Self {
        let hotkey = label.bytes().position(|byte| byte == b'&');
        Self { text: label.bytes().filter(|&byte| byte != b'&').collect(), hotkey }
    }

    fn answers_to(&self, letter: u8) -> bool {
        self.text.get(self.hotkey.unwrap_or(0)).is_some_and(|own| own.eq_ignore_ascii_case(&letter))
    }
}

impl List {
    /// The frame and a blank on each side.
    const MARGINS: usize = 4;
    const NARROWEST: usize = 21;

    /// In the middle, unless it is given a column.
    fn new(screen: &Screen, items: Vec<Entry>, column: Option<usize>) -> Self {
        let widest = items.iter().map(|item| item.text.len()).max().unwrap_or(0);
        let width = widest.max(Self::NARROWEST).min(screen.columns - Self::MARGINS);
        let spare = screen.columns - Self::MARGINS - width;
        Self {
            items,
            column: column.unwrap_or(spare / 2).min(spare),
            width,
            chosen: Some(0),
            top: 0,
        }
    }

    fn height(&self, screen: &Screen) -> usize {
        self.items.len().min(screen.rows.saturating_sub(5))
    }

    fn draw(&mut self, screen: &mut Screen) {
        let (height, chosen) = (self.height(screen), self.chosen.unwrap_or(0));
        self.top = self.top.min(chosen).max((chosen + 1).saturating_sub(height));
        let (start, rule) =
            (|row| Spot { row, column: self.column }, || repeat(self.width + 2, 0xC4));
        screen.write(start(1), &([0xDA], rule(), [0xBF]), Style::Bar);
        for (row, (index, item)) in
            (2..).zip(self.items.iter().enumerate().skip(self.top).take(height))
        {
            let style = if self.chosen == Some(index) { Style::Chosen } else { Style::Bar };
            let text = dos::text::left(self.width, &item.text[..item.text.len().min(self.width)]);
            let inside = screen.write(start(row), &[0xB3], Style::Bar);
            let end = screen.write(inside, &(" ", text, " "), style);
            screen.put(end, 0xB3, Style::Bar);
            match item.hotkey {
                _ if index == chosen => screen.cursor = Spot { column: inside.column + 1, row },
                Some(at) => screen.put(
                    Spot { column: inside.column + 1 + at, row },
                    item.text[at],
                    Style::Hotkey,
                ),
                None => {}
            }
        }
        screen.write(start(2 + height), &([0xC0], rule(), [0xD9]), Style::Bar);
    }

    /// Moves the bar for a key. A letter goes to the next item that answers to it.
    fn step(&mut self, key: Key, page: usize) {
        let (at, count) = (self.chosen.unwrap_or(0), self.items.len());
        self.chosen = Some(match key {
            Key::UP => (at + count - 1) % count,
            Key::DOWN => (at + 1) % count,
            Key::PAGE_UP => at.saturating_sub(page),
            Key::PAGE_DOWN => (at + page).min(count - 1),
            Key::HOME => 0,
            Key::END => count - 1,
            Key::Char(letter) => (at + 1..count)
                .chain(0..at)
                .find(|&it| self.items[it].answers_to(letter))
                .unwrap_or(at),
            Key::Extended(_) => at,
        });
    }

    /// The item that a key picks.
    fn pick(&mut self, key: Key, page: usize) -> Option<usize> {
        self.step(key, page);
        let is_hotkey = |item: &Entry| matches!(key, Key::Char(letter) if item.hotkey.is_some() && item.answers_to(letter));
        self.chosen.filter(|&at| key == Key::ENTER || is_hotkey(&self.items[at]))
    }
}

impl<D: Dos> Editor<'_, D> {
    fn show_list(&mut self, list: &mut List, hints: &dyn Text) {
        self.draw();
        self.draw_status(hints, Style::Status);
        list.draw(&mut self.screen);
    }

    pub fn menu(&mut self, mut index: usize) -> Option<Action> {
        loop {
            let (menu, column) = (&MENUS[index], menu_column(index));
            let items = menu.items.iter().map(|item| Entry::labelled(item.label)).collect();
            let mut list = List::new(&self.screen, items, Some(column - 1));
            index = loop {
                self.show_list(
                    &mut list,
                    &"Arrows and Enter, or a red letter, choose. Esc goes back.",
                );
                self.screen.write(Spot { row: 0, column }, &(" ", menu.title, " "), Style::Chosen);
                let key = self.show_and_read();
                match (key, list.pick(key, 0), Action::of(key, false)) {
                    (_, Some(item), _) => return Some(menu.items[item].action),
                    (Key::ESCAPE, ..) => return None,
                    (Key::LEFT, ..) => break (index + MENUS.len() - 1) % MENUS.len(),
                    (Key::RIGHT, ..) => break (index + 1) % MENUS.len(),
                    (.., Some(Action::Menu(other))) => break other,
                    (.., Some(action)) if action.is_in_menus() => return Some(action),
                    _ => {}
                }
            };
        }
    }

    /// There must be at least one name.
    pub fn choose(&mut self, names: &[Vec<u8>], hints: &dyn Text) -> Option<usize> {
        let items = names.iter().map(|name| Entry::plain(name)).collect();
        let mut list = List::new(&self.screen, items, None);
        loop {
            self.show_list(&mut list, hints);
            let key = self.show_and_read();
            let picked = list.pick(key, list.height(&self.screen));
            if picked.is_some() || key == Key::ESCAPE {
                return picked;
            }
        }
    }

    pub fn help(&mut self) {
        let items = KEYS_HELP.as_bytes().split(|&byte| byte == b'\n').map(Entry::plain).collect();
        let mut list = List { chosen: None, ..List::new(&self.screen, items, None) };
        self.show_list(&mut list, &"");
        self.screen.cursor = self.draw_status(&"Press any key to go back.", Style::Status);
        self.show_and_read();
    }

    /// Waits for one of the capitals in `choices`.
    pub fn ask(&mut self, question: &dyn Text, choices: &[u8]) -> Option<u8> {
        self.draw();
        self.screen.cursor = self.draw_status(&(question, " "), Style::Warning);
        loop {
            match self.show_and_read() {
                Key::ESCAPE => return None,
                Key::Char(letter) if choices.contains(&letter.to_ascii_uppercase()) => {
                    return Some(letter.to_ascii_uppercase());
                }
                _ => {}
            }
        }
    }

    /// Reads a line. Typing replaces the suggestion; any other key starts to edit it.
    pub fn input(&mut self, label: &str, suggestion: &[u8]) -> Option<Vec<u8>> {
        let mut field =
            Field { text: suggestion.to_vec(), cursor: suggestion.len(), is_fresh: true };
        self.draw();
        loop {
            let start = self.draw_status(&label, Style::Status);
            field.draw(&mut self.screen, start);
            match self.show_and_read() {
                Key::ESCAPE => return None,
                Key::ENTER => return Some(field.text),
                key => field.edit(key),
            }
        }
    }
}

struct Field {
    text: Vec<u8>,
    cursor: usize,
    is_fresh: bool,
}

impl Field {
    fn draw(&self, screen: &mut Screen, start: Spot) {
        let hidden =
            (start.column + self.cursor + 2).saturating_sub(screen.columns).min(self.cursor);
        screen.write(
            start,
            &&self.text[hidden..],
            if self.is_fresh { Style::Chosen } else { Style::Status },
        );
        screen.cursor = Spot { column: start.column + self.cursor - hidden, ..start };
    }

    fn edit(&mut self, key: Key) {
        let is_fresh = core::mem::take(&mut self.is_fresh);
        if is_fresh && matches!(key, Key::Char(b'\t' | b' '..) | Key::DELETE) {
            (self.text, self.cursor) = (Vec::new(), 0);
        }
        match key {
            Key::LEFT => self.cursor = self.cursor.saturating_sub(1),
            Key::RIGHT => self.cursor = self.text.len().min(self.cursor + 1),
            Key::HOME => self.cursor = 0,
            Key::END => self.cursor = self.text.len(),
            Key::DELETE if self.cursor < self.text.len() => drop(self.text.remove(self.cursor)),
            Key::BACKSPACE if self.cursor > 0 => {
                self.cursor -= 1;
                self.text.remove(self.cursor);
            }
            Key::Char(byte @ (b'\t' | b' '..)) => {
                self.text.insert(self.cursor, byte);
                self.cursor += 1;
            }
            _ => {}
        }
    }
}
