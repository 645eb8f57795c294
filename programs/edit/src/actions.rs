//! What the editor can do, and the keys and menus that ask for it.

use crate::motion::Motion;
use dos::Key;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Type(u8),
    NewLine,
    Backspace,
    Delete,
    ToggleOverwrite,
    Move(Motion),
    /// Moves with Shift held.
    Extend(Motion),
    /// Opens a menu, by its place in [`MENUS`].
    Menu(usize),
    New,
    Open,
    Save,
    SaveAs,
    Exit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    CutLine,
    Mark,
    SelectAll,
    Find,
    FindNext,
    Replace,
    GoToLine,
    Help,
}

pub struct Menu {
    pub title: &'static str,
    /// With Alt, the title's first letter.
    key: Key,
    pub items: &'static [Item],
}

pub struct Item {
    /// The letter after the ampersand chooses it.
    pub label: &'static str,
    key: Option<Key>,
    pub action: Action,
}

const fn ctrl(letter: u8) -> Option<Key> {
    Some(Key::Char(letter & 0x1F))
}

const fn item(label: &'static str, key: Option<Key>, action: Action) -> Item {
    Item { label, key, action }
}

const ALT_X: Key = Key::Extended(0x2D);
const CTRL_INSERT: Key = Key::Extended(0x92);

pub const MENUS: [Menu; 4] = [
    Menu {
        title: "File",
        key: Key::Extended(0x21),
        items: &[
            item("&New           Ctrl+N", ctrl(b'N'), Action::New),
            item("&Open...       Ctrl+O", ctrl(b'O'), Action::Open),
            item("&Save          Ctrl+S", ctrl(b'S'), Action::Save),
            item("Save &As...", None, Action::SaveAs),
            item("E&xit          Ctrl+Q", ctrl(b'Q'), Action::Exit),
        ],
    },
    Menu {
        title: "Edit",
        key: Key::Extended(0x12),
        items: &[
            item("&Undo          Ctrl+Z", ctrl(b'Z'), Action::Undo),
            item("&Redo          Ctrl+U", ctrl(b'U'), Action::Redo),
            item("Cu&t           Ctrl+X", ctrl(b'X'), Action::Cut),
            item("&Copy          Ctrl+C", ctrl(b'C'), Action::Copy),
            item("&Paste         Ctrl+V", ctrl(b'V'), Action::Paste),
            item("Cut &Line      Ctrl+Y", ctrl(b'Y'), Action::CutLine),
            item("&Begin Select  Ctrl+B", ctrl(b'B'), Action::Mark),
            item("Select &All    Ctrl+A", ctrl(b'A'), Action::SelectAll),
        ],
    },
    Menu {
        title: "Search",
        key: Key::Extended(0x1F),
        items: &[
            item("&Find...       Ctrl+F", ctrl(b'F'), Action::Find),
            item("Find &Next         F3", Some(Key::function(3)), Action::FindNext),
            item("&Replace...    Ctrl+R", ctrl(b'R'), Action::Replace),
            item("&Go to Line... Ctrl+G", ctrl(b'G'), Action::GoToLine),
        ],
    },
    Menu {
        title: "Help",
        key: Key::Extended(0x23),
        items: &[item("&Keys              F1", Some(Key::function(1)), Action::Help)],
    },
];

pub const KEYS_HELP: &str = "\
Arrows, Home, End       Move in the text
PgUp, PgDn              Move by a screen
Ctrl+Left, Ctrl+Right   Move by a word
Ctrl+Home, Ctrl+End     Go to the start or the end
Shift and any of these  Select
Ctrl+B                  Select without Shift, until Esc
Ins                     Insert or overwrite

Ctrl+X, Ctrl+C, Ctrl+V  Cut, copy, paste
Ctrl+Y                  Cut the line
Ctrl+Z, Ctrl+U          Undo, redo
Ctrl+F, F3, Ctrl+R      Find, find next, replace
Ctrl+G                  Go to a line

Ctrl+N, Ctrl+O          New file, open a file
Ctrl+S or F2            Save
Ctrl+Q or Alt+X         Exit
Esc, F10 or Alt+letter  Menu";

const MOTIONS: [(Key, Motion); 12] = [
    (Key::LEFT, Motion::Left),
    (Key::RIGHT, Motion::Right),
    (Key::CTRL_LEFT, Motion::WordLeft),
    (Key::CTRL_RIGHT, Motion::WordRight),
    (Key::HOME, Motion::Home),
    (Key::END, Motion::End),
    (Key::UP, Motion::Up),
    (Key::DOWN, Motion::Down),
    (Key::PAGE_UP, Motion::PageUp),
    (Key::PAGE_DOWN, Motion::PageDown),
    (Key::CTRL_HOME, Motion::Top),
    (Key::CTRL_END, Motion::Bottom),
];

impl Action {
    pub fn of(key: Key, has_shift: bool) -> Option<Self> {
        const F2: Key = Key::function(2);
        const F10: Key = Key::function(10);
        if let Some(&(_, motion)) = MOTIONS.iter().find(|known| known.0 == key) {
            return Some(if has_shift { Self::Extend(motion) } else { Self::Move(motion) });
        }
        Some(match key {
            Key::ENTER => Self::NewLine,
            Key::BACKSPACE | Key::Char(0x7F) => Self::Backspace,
            Key::Char(byte @ (b'\t' | b' '..)) => Self::Type(byte),
            Key::DELETE if has_shift => Self::Cut,
            Key::DELETE => Self::Delete,
            Key::INSERT if has_shift => Self::Paste,
            Key::INSERT => Self::ToggleOverwrite,
            CTRL_INSERT => Self::Copy,
            Key::ESCAPE | F10 => Self::Menu(0),
            F2 => Self::Save,
            ALT_X => Self::Exit,
            _ => return Self::in_menus(key),
        })
    }

    pub fn is_in_menus(self) -> bool {
        MENUS.iter().flat_map(|menu| menu.items).any(|item| item.action == self)
    }

    fn in_menus(key: Key) -> Option<Self> {
        let mut items = MENUS.iter().flat_map(|menu| menu.items);
        let action = items.find(|item| item.key == Some(key)).map(|item| item.action);
        action.or(MENUS.iter().position(|menu| menu.key == key).map(Self::Menu))
    }
}
