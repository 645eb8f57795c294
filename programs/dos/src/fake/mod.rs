//! A DOS in memory, for testing programs on the host.
//!
//! It starts with empty drives A: and C:, the second current, and the console on the standard
//! handles. Tests give it ASCII or code page 437 as ordinary strings.

mod directories;
mod files;
mod system;
mod tree;

use crate::text::Text;
use crate::{
    Attributes, Clock, CodePage, Date, Directories, Drive, Error, Exit, Files, Handle, Key, Open,
    Regs, Timestamp, path,
};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use files::{Stream, Target};
use tree::Tree;

type Program = Rc<dyn Fn(&Fake, &[u8]) -> Exit>;
type Handler = Rc<dyn Fn(&Fake, &mut Regs)>;

pub struct Fake {
    tree: RefCell<Tree>,
    handles: RefCell<Vec<Option<Rc<Stream>>>>,
    keys: RefCell<VecDeque<Key>>,
    /// The rest of a line that was typed at the console.
    typed: RefCell<VecDeque<u8>>,
    screen: RefCell<Vec<u8>>,
    programs: RefCell<BTreeMap<Vec<u8>, Program>>,
    handlers: RefCell<BTreeMap<u8, Handler>>,
    memory: RefCell<Vec<u8>>,
    next_block: Cell<u16>,
    tail: RefCell<Vec<u8>>,
    environment: RefCell<Vec<u8>>,
    date: Cell<Date>,
    time: Cell<Clock>,
    code_page: Cell<u16>,
    verify: Cell<bool>,
    break_checks: Cell<bool>,
}

/// A test's string in code page 437.
pub fn encode(text: &str) -> Vec<u8> {
    text.chars().map(|letter| CodePage::Cp437.encode(letter).expect("not in CP437")).collect()
}

pub fn decode(bytes: &[u8]) -> String {
    CodePage::Cp437.decode_all(bytes)
}

impl Default for Fake {
    fn default() -> Self {
        Self::new()
    }
}

impl Fake {
    /// The clock says 1995-08-24, 13:05:00, and moves only while a program idles.
    pub fn new() -> Self {
        let standard =
            [Target::Console, Target::Console, Target::Console, Target::Nul, Target::Nul];
        Self {
            tree: RefCell::new(Tree::new()),
            handles: RefCell::new(standard.map(|target| Some(Stream::new(target, true))).into()),
            keys: RefCell::default(),
            typed: RefCell::default(),
            screen: RefCell::default(),
            programs: RefCell::default(),
            handlers: RefCell::default(),
            memory: RefCell::new(alloc::vec![0; abi::map::REAL_MODE_END as usize + 0x1_0000]),
            next_block: Cell::new(system::FIRST_BLOCK.0),
            tail: RefCell::default(),
            environment: RefCell::default(),
            date: Cell::new(Date::new(1995, 8, 24).expect("a valid date")),
            time: Cell::new(Clock { hour: 13, minute: 5, ..Clock::default() }),
            code_page: Cell::new(437),
            verify: Cell::new(false),
            break_checks: Cell::new(false),
        }
    }

    /// Adds a directory and its parents.
    pub fn with_dir(self, dir: &str) -> Self {
        self.make_dirs(&encode(dir));
        self
    }

    fn make_dirs(&self, dir: &[u8]) {
        if !path::file_name(dir).is_empty() && !self.is_dir(dir) {
            self.make_dirs(path::parent(dir));
            self.make_dir(dir).expect("the directory can be made");
        }
    }

    /// Adds a file and its directories.
    pub fn with_file(self, file: &str, contents: impl AsRef<[u8]>) -> Self {
        let file = encode(file);
        self.make_dirs(path::parent(&file));
        let handle = self.open(&file, Open::Create).expect("the file can be made");
        self.write(handle, contents.as_ref()).and(self.close(handle)).expect("it can be written");
        self
    }

    pub fn with_attributes(self, file: &str, attributes: Attributes) -> Self {
        self.set_attributes(&encode(file), attributes).expect("the file exists");
        self
    }

    /// Adds a directory that refuses every search, as a host's folder may.
    pub fn with_unreadable_dir(self, dir: &str) -> Self {
        let dos = self.with_dir(dir);
        let node = dos.tree.borrow().lookup(&encode(dir)).expect("it was just made");
        node.borrow_mut().is_unreadable = true;
        dos
    }

    pub fn with_modified(self, file: &str, when: Timestamp) -> Self {
        self.node(file).expect("the file exists").borrow_mut().entry.modified = when;
        self
    }

    pub fn with_label(self, drive: char, label: &str) -> Self {
        self.tree.borrow_mut().volume_mut(drive).label = Some(encode(label));
        self
    }

    /// Adds a file that `exec` runs by calling `program` with the tail.
    pub fn with_program(
        self,
        file: &str,
        program: impl Fn(&Fake, &[u8]) -> Exit + 'static,
    ) -> Self {
        let dos = self.with_file(file, "MZ");
        let name = dos.true_name(&encode(file), crate::Spelling::Short).expect("it was just made");
        dos.programs.borrow_mut().insert(name, Rc::new(program));
        dos
    }

    /// Serves an interrupt. One without a handler changes no register.
    pub fn with_interrupt(self, vector: u8, handler: impl Fn(&Fake, &mut Regs) + 'static) -> Self {
        self.handlers.borrow_mut().insert(vector, Rc::new(handler));
        self
    }

    pub fn with_tail(self, tail: &str) -> Self {
        self.set_tail(tail);
        self
    }

    pub fn set_tail(&self, tail: &str) {
        *self.tail.borrow_mut() = encode(tail);
    }

    pub fn with_variable(self, name: &str, value: &str) -> Self {
        (encode(name), "=", encode(value), [0]).append_to(&mut self.environment.borrow_mut());
        self
    }

    /// Types at the console: `\r` is Enter, and `\x03` is Ctrl-C. Waiting for more panics.
    pub fn with_keys(self, keys: &str) -> Self {
        self.press(encode(keys).into_iter().map(Key::Char));
        self
    }

    pub fn press(&self, keys: impl IntoIterator<Item = Key>) {
        self.keys.borrow_mut().extend(keys);
    }

    /// Redirects standard input from a file that is in no directory.
    pub fn with_stdin(self, contents: impl AsRef<[u8]>) -> Self {
        let node = tree::Node { data: contents.as_ref().to_vec(), ..Default::default() };
        let stream = Stream::new(Target::File(Drive(2), Rc::new(node.into())), false);
        self.handles.borrow_mut()[usize::from(Handle::STDIN.0)] = Some(stream);
        self
    }

    /// Leaves room for so many more bytes of data on a drive.
    pub fn set_free_bytes(&self, drive: char, bytes: usize) {
        let mut tree = self.tree.borrow_mut();
        let volume = tree.volume_mut(drive);
        volume.capacity = volume.used() + bytes;
    }

    /// Makes every change to a drive fail with this error.
    pub fn refuse_writes(&self, drive: char, error: Error) {
        self.tree.borrow_mut().volume_mut(drive).refusal = Some(error);
    }

    /// Takes what has been written to the console, with CR LF as `\n`.
    pub fn screen(&self) -> String {
        decode(&self.screen.take()).replace("\r\n", "\n")
    }

    fn node(&self, file: &str) -> Option<tree::Shared> {
        self.tree.borrow().lookup(&encode(file)).ok()
    }

    pub fn contents(&self, file: &str) -> Option<Vec<u8>> {
        Some(self.node(file)?.borrow().data.clone())
    }

    /// A file that must exist, with its line ends as they are.
    pub fn text(&self, file: &str) -> String {
        decode(&self.contents(file).unwrap_or_else(|| panic!("there is no {file}")))
    }

    /// The sorted paths of all below a directory. Those of directories end with a backslash.
    pub fn tree(&self, dir: &str) -> Vec<String> {
        let mut paths = Vec::new();
        for child in &self.node(dir).expect("the directory exists").borrow().children {
            let entry = &child.borrow().entry;
            let name = decode(&entry.name);
            if entry.is_dir() {
                let below = self.tree(&decode(&path::join(&encode(dir), &entry.name)));
                paths.extend(below.iter().map(|rest| alloc::format!("{name}\\{rest}")));
            }
            paths.push(if entry.is_dir() { name + "\\" } else { name });
        }
        paths.sort();
        paths
    }

    /// Five at the start.
    pub fn open_handles(&self) -> usize {
        self.handles.borrow().iter().flatten().count()
    }
}
