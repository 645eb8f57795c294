//! Which part of the text is on the screen, and drawing it between the two bars.

use crate::actions::MENUS;
use crate::document::Document;
use crate::motion::advance;
use crate::screen::{Screen, Spot, Style};
use dos::text::Text;

/// The menu bar and the status line.
const BARS: usize = 2;

#[derive(Default)]
pub struct View {
    /// The first line and column that are shown.
    pub top: usize,
    left: usize,
}

/// How many lines the cursor can reach without scrolling. The row above the status line is not
/// among them: it shows what comes next, and a terminal of 24 rows lacks it.
pub fn page_height(screen: &Screen) -> usize {
    screen.rows.saturating_sub(BARS + 1).max(1)
}

/// Where a menu's title starts.
pub fn menu_column(index: usize) -> usize {
    1 + MENUS[..index].iter().map(|menu| menu.title.len() + 2).sum::<usize>()
}

impl View {
    pub fn draw(&mut self, screen: &mut Screen, document: &Document) {
        let buffer = &document.buffer;
        let (line, column) = (buffer.line(), buffer.column());
        self.follow(screen, line, column);
        screen.cursor = Spot { row: 1 + line - self.top, column: column - self.left };
        draw_menu_bar(screen, document);
        let mut start = Some(buffer.start_of(self.top));
        for row in 1..screen.rows - 1 {
            screen.clear_row(row, Style::Text);
            start = start
                .and_then(|start| buffer.next_line(self.draw_line(screen, document, row, start)));
        }
    }

    /// Scrolls until the cursor shows. After a long jump, it shows in the middle.
    fn follow(&mut self, screen: &Screen, line: usize, column: usize) {
        let height = page_height(screen);
        self.top = match self.top.clamp((line + 1).saturating_sub(height), line) {
            top if top.abs_diff(self.top) > 1 => line.saturating_sub(height / 2),
            top => top,
        };
        if column < screen.columns - 1 {
            self.left = 0;
        } else if !(self.left + 1..self.left + screen.columns - 1).contains(&column) {
            self.left = column - screen.columns / 2;
        }
    }

    /// Gives the place at which it stopped.
    fn draw_line(
        &self,
        screen: &mut Screen,
        document: &Document,
        row: usize,
        mut at: usize,
    ) -> usize {
        let (selection, right) = (document.selection(), self.left + screen.columns);
        let style = |at| if selection.contains(&at) { Style::Selected } else { Style::Text };
        let mut column = 0;
        while let Some(byte) = document.buffer.in_line(at) {
            let next = advance(column, byte);
            if next > right {
                screen.put(Spot { row, column: screen.columns - 1 }, b'>', Style::Control);
                return at;
            }
            for column in column.max(self.left)..next {
                let shown = if byte == b'\t' { b' ' } else { byte };
                screen.put(Spot { row, column: column - self.left }, shown, style(at));
            }
            (at, column) = (at + 1, next);
        }
        if let Some(column) = column.checked_sub(self.left) {
            screen.put(Spot { row, column }, b' ', style(at));
        }
        at
    }
}

fn draw_menu_bar(screen: &mut Screen, document: &Document) {
    screen.clear_row(0, Style::Bar);
    for (index, menu) in MENUS.iter().enumerate() {
        let at = Spot { row: 0, column: menu_column(index) + 1 };
        screen.write(at, &menu.title, Style::Bar);
        screen.write(at, &&menu.title[..1], Style::Hotkey);
    }
    let mark = if document.is_modified() { " *" } else { "  " };
    let name = (document.path.as_deref().unwrap_or(b"Untitled"), mark).to_bytes();
    let room = screen.columns.saturating_sub(menu_column(MENUS.len()) + 2);
    let name = &name[name.len().saturating_sub(room)..];
    screen.write(Spot { row: 0, column: screen.columns - 1 - name.len() }, &name, Style::Bar);
}
