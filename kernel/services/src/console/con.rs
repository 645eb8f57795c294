//! CON: the screen and the keyboard, with ANSI sequences, and with whatever remotes are attached.

use super::bios_screen::BiosScreen;
use super::keys::BiosKeys;
use super::{Cells, Demand, Keyboard, Remote, Request, Terminal, TextScreen};
use super::{FAST_OUTPUT, KEYBOARD, VIDEO};
use crate::RealMode;
use crate::bios::{Position, Video};
use abi::{FarPtr, Regs, Segment};
use core::cell::{Cell, OnceCell, RefCell};
use int21::{Device, Input};
use vfs::{CodePage, DeviceError};

/// A machine whose text screen can be drawn without the BIOS.
pub trait VideoCard: RealMode {
    /// The memory of the text mode that real mode sees at this segment.
    fn cells(self, segment: Segment) -> impl Cells;

    fn move_blinking_cursor(self, video: &Video, cell: usize);
}

pub struct Console<P> {
    pc: P,
    /// The vectors of INT 10h, 16h and 29h before any program ran.
    video: Cell<FarPtr>,
    keyboard: Cell<FarPtr>,
    fast_output: Cell<FarPtr>,
    /// The second is only in use if the first is.
    remotes: [OnceCell<&'static dyn Remote>; 2],
    code_page: Cell<CodePage>,
    terminal: Cell<Terminal>,
    ahead: RefCell<Keyboard>,
    /// The byte on its way through a program's INT 29h hook has been copied already.
    is_copied: Cell<bool>,
    is_showing: Cell<bool>,
}

impl<P: VideoCard> Console<P> {
    pub const fn new(pc: P) -> Self {
        Self {
            pc,
            video: Cell::new(FarPtr::NULL),
            keyboard: Cell::new(FarPtr::NULL),
            fast_output: Cell::new(FarPtr::NULL),
            remotes: [const { OnceCell::new() }; 2],
            code_page: Cell::new(CodePage::Cp437),
            terminal: Cell::new(Terminal::NEW),
            ahead: RefCell::new(Keyboard::NEW),
            is_copied: Cell::new(false),
            is_showing: Cell::new(false),
        }
    }

    /// Takes the handlers of now for the system's own, which the console may go past.
    pub fn note_vectors(&self) {
        self.video.set(self.pc.vector(VIDEO));
        self.keyboard.set(self.pc.vector(KEYBOARD));
        self.fast_output.set(self.pc.vector(FAST_OUTPUT));
    }

    pub fn attach(&self, remote: &'static dyn Remote) {
        assert!(self.remotes.iter().any(|place| place.set(remote).is_ok()), "too many remotes");
    }

    #[inline(always)]
    fn for_each_remote(&self, mut visit: impl FnMut(&dyn Remote)) {
        for place in &self.remotes {
            let Some(&remote) = place.get() else { break };
            visit(remote);
        }
    }

    /// The characters that a remote's UTF-8 stands for.
    pub fn code_page(&self) -> CodePage {
        self.code_page.get()
    }

    pub fn set_code_page(&self, code_page: CodePage) {
        self.code_page.set(code_page);
    }
}

/// Output.
impl<P: VideoCard> Console<P> {
    /// Whether a call to the BIOS comes from output that the console has seen already.
    pub fn is_writing(&self) -> bool {
        self.is_copied.get() || self.is_showing.get()
    }

    pub fn print(&self, data: &[u8]) {
        self.copy(data);
        if self.pc.vector(FAST_OUTPUT) == self.fast_output.get() {
            return self.draw(data);
        }
        for &byte in data {
            self.is_copied.set(true);
            self.pc.interrupt(FAST_OUTPUT, &mut Regs::with_ax(byte.into()));
        }
        self.is_copied.set(false);
    }

    /// INT 29h: writes AL.
    pub fn fast_output(&self, regs: &Regs) {
        if !self.is_copied.get() {
            self.copy(&[regs.al()]);
        }
        self.draw(&[regs.al()]);
    }

    /// Sends output to where it goes besides the screen.
    fn copy(&self, data: &[u8]) {
        self.for_each_remote(|remote| remote.write(data, self.code_page()));
    }

    /// Puts text on the screen, and nowhere else.
    pub fn draw(&self, mut data: &[u8]) {
        let mut terminal = self.terminal.get();
        let was_showing = self.is_showing.replace(true);
        while !data.is_empty() {
            let video = Video::read(&self.pc);
            let request = match video.text_segment().filter(|_| self.may_bypass_bios()) {
                Some(segment) => {
                    let (cells, cursor) = (self.pc.cells(segment), self.pc.get(video.cursor()));
                    let mut screen = TextScreen { cells, video, cursor };
                    let request = terminal.write(&mut screen, &mut data);
                    self.place_cursor(&screen.video, screen.cursor);
                    request
                }
                None => terminal.write(&mut BiosScreen(self.pc), &mut data),
            };
            match request {
                Some(Request::Bell) => BiosScreen(self.pc).ring(),
                Some(Request::Mode(mode)) => BiosScreen(self.pc).set_mode(mode),
                Some(Request::Report(cursor)) => self.ahead.borrow_mut().type_report(cursor),
                None => {}
            }
        }
        self.terminal.set(terminal);
        self.is_showing.set(was_showing);
    }

    /// A system BIOS that has taken INT 10h from the adapter's is copying the screen to a serial
    /// port, as under `qemu -nographic`. It must see the text, unless the text has its own way out.
    fn may_bypass_bios(&self) -> bool {
        const SYSTEM_BIOS: u16 = 0xE000;
        let is_watched = self.video.get().segment >= SYSTEM_BIOS && self.remotes[0].get().is_none();
        self.pc.vector(VIDEO) == self.video.get() && !is_watched
    }

    /// Tells the BIOS and the adapter where the cursor is.
    fn place_cursor(&self, video: &Video, cursor: Position) {
        if self.pc.get::<Position>(video.cursor()) != cursor {
            self.pc.memory().put(video.cursor(), cursor);
            self.pc.move_blinking_cursor(video, video.cell(cursor));
        }
    }
}

/// Input.
impl<P: VideoCard> Console<P> {
    pub fn press_break(&self) {
        self.ahead.borrow_mut().press_break();
    }

    /// Lets the remotes, which have no interrupt, put a key into the BIOS's buffer.
    #[inline]
    pub fn deliver_key(&self, demand: Demand) {
        self.for_each_remote(|remote| remote.deliver_key(demand, self.code_page()));
    }

    fn keys(&self) -> BiosKeys<P> {
        BiosKeys { pc: self.pc, own_handler: self.keyboard.get() }
    }

    fn take_typed(&self) -> Option<u8> {
        let waiting = self.ahead.borrow_mut().take_waiting();
        let accept = |key| self.ahead.borrow_mut().accept(key);
        waiting.or_else(|| Keyboard::take_key(&mut self.keys()).map(accept))
    }
}

impl<P: VideoCard> Device for &Console<P> {
    fn write(&mut self, data: &[u8]) -> Result<(), DeviceError> {
        self.print(data);
        Ok(())
    }

    fn peek(&mut self) -> Input {
        self.deliver_key(Demand::Break);
        let waiting = self.ahead.borrow().waiting();
        if let Some(byte) = waiting.or_else(|| Keyboard::peek_key(&mut self.keys())) {
            return Input::Byte(byte);
        }
        let mut has_ended = false;
        self.for_each_remote(|remote| has_ended |= remote.has_ended());
        if has_ended { Input::End } else { Input::Nothing }
    }

    fn listen(&mut self) {
        self.deliver_key(Demand::Look);
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        let take = |place: &mut u8| {
            self.deliver_key(Demand::Read);
            self.take_typed().map(|byte| *place = byte)
        };
        buffer.iter_mut().map_while(take).count()
    }

    /// What a remote has not delivered yet stays, so that a script can type ahead.
    fn discard_input(&mut self) {
        // A hook may never run out of keys.
        const MOST: usize = 1024;
        core::iter::from_fn(|| self.take_typed()).take(MOST).for_each(drop);
    }
}
