//! A session against a fake host.

use super::*;
use crate::bios::{self, TICKS};
use crate::testing::{FakePc, last_words};
use abi::{FarPtr, Memory, Regs};
use hostlink::{Header, input_header};
use int21::{Code, Device, Ending, Incident, Input};
use std::collections::VecDeque;
use std::rc::Rc;
use zerocopy::TryFromBytes;

#[derive(Default)]
struct Host {
    heard: RefCell<Vec<(Message, Vec<u8>)>>,
    /// Its answers to the requests for input. An empty one is the end; after the last it is silent.
    input: RefCell<VecDeque<&'static [u8]>>,
    /// What an interrupt handler does during the next send.
    interruption: Cell<Option<Box<dyn FnOnce()>>>,
}

struct FakeWire {
    pc: FakePc,
    host: Rc<Host>,
    coming: Vec<u8>,
    inbox: Vec<u8>,
}

impl Wire for FakeWire {
    fn send(&mut self, mut data: &[u8]) {
        if let Some(handler) = self.host.interruption.take() {
            handler();
        }
        while let Ok((Header { message, length }, rest)) = Header::try_read_from_prefix(data) {
            let (body, rest) = rest.split_at(length.get() as usize);
            self.host.heard.borrow_mut().push((message, body.into()));
            match message {
                Message::WantInput => {
                    let chunk = self.host.input.borrow_mut().pop_front();
                    self.coming
                        .extend(chunk.iter().flat_map(|it| [&input_header(it), *it].concat()));
                }
                Message::Loaded => self.coming.push(0),
                Message::End => self.pc.0.is_off.set(true),
                _ => {}
            }
            data = rest;
        }
    }

    fn collect(&mut self) -> &[u8] {
        self.inbox = std::mem::take(&mut self.coming);
        &self.inbox
    }
}

struct Bench {
    pc: FakePc,
    host: Rc<Host>,
    console: &'static Console<FakePc>,
    session: &'static Session<FakePc>,
}

impl Bench {
    fn new(task: Task, settings: Setting, input: &[&'static [u8]]) -> Self {
        let (pc, host) = (FakePc::new(), Rc::new(Host::default()));
        host.input.borrow_mut().extend(input);
        let console = Box::leak(Box::new(Console::new(pc)));
        let wire = FakeWire { pc, host: host.clone(), coming: Vec::new(), inbox: Vec::new() };
        let request = Request { task, settings, ..Request::default() };
        Self { pc, host, console, session: Session::start(pc, console, Box::new(wire), &request) }
    }

    /// A run of one program, with streams.
    fn run(settings: Setting, input: &[&'static [u8]]) -> Self {
        Self::new(Task::Named(b"A".into()), settings | Setting::STREAMS, input)
    }

    fn heard(&self, wanted: Message) -> Vec<u8> {
        let heard = self.host.heard.borrow();
        heard.iter().filter(|it| it.0 == wanted).flat_map(|it| it.1.clone()).collect()
    }

    /// The exit status and the message with which `work` ends the session.
    fn ending(&self, work: impl FnOnce()) -> (u8, String) {
        assert_eq!(last_words(work), "");
        let end = self.heard(Message::End);
        (end[0], String::from_utf8(end[1..].into()).unwrap())
    }
}

#[test]
fn a_terminal_gets_utf_8_and_a_pipe_the_bytes() {
    for (settings, expected) in
        [(Setting::OUTPUT_IS_TERMINAL, "é".as_bytes()), (Setting::empty(), b"\x82")]
    {
        let bench = Bench::run(settings, &[]);
        bench.console.print(b"\x82");
        assert_eq!(bench.heard(Message::Output), expected);
    }
}

#[test]
fn without_streams_the_console_keeps_to_itself() {
    let mut bench = Bench::new(Task::Session, Setting::empty(), &[b""]);
    bench.console.print(b"text");
    assert_eq!((bench.console.read(&mut [0]), bench.console.peek()), (0, Input::Nothing));
    assert_eq!((bench.pc.first_row(), bench.host.heard.borrow().len()), ("text".into(), 0));
}

#[test]
fn a_stream_is_drawn_only_if_somebody_looks() {
    for (settings, row) in [(Setting::SCREEN, "oops"), (Setting::empty(), "")] {
        let bench = Bench::run(settings, &[]);
        bench.session.stream(Message::Error).write(b"oops").unwrap();
        assert_eq!(
            (bench.heard(Message::Error), bench.pc.first_row()),
            (b"oops".into(), row.into())
        );
    }
}

#[test]
fn text_for_the_bios_reaches_the_host_without_its_attributes() {
    let mut bench = Bench::run(Setting::empty(), &[]);
    bench.pc.write(FarPtr::new(0x2000, 4), b"b\x07c\x07");
    for ax in [0x0E61, 0x0978, 0x1302] {
        bench.session.overhear_video(&Regs { es: 0x2000, ebp: 4, ecx: 2, ..Regs::with_ax(ax) });
    }
    assert_eq!(bench.heard(Message::Output), b"abc");
}

#[test]
fn a_flood_is_held_back_until_it_is_flushed() {
    let bench = Bench::run(Setting::empty(), &[]);
    (0..300).for_each(|_| bench.session.print(Message::Output, b"x"));
    assert!(bench.session.is_holding_back() && bench.heard(Message::Output).len() < 300);
    bench.session.flush();
    assert!(!bench.session.is_holding_back() && bench.heard(Message::Output).len() == 300);
}

#[test]
fn what_an_interrupt_handler_prints_during_a_send_follows_it() {
    let bench @ Bench { session, .. } = Bench::run(Setting::empty(), &[]);
    bench.host.interruption.set(Some(Box::new(move || session.print(Message::Output, b"2"))));
    session.print(Message::Output, b"1");
    assert_eq!(bench.heard(Message::Output), b"12");

    bench.host.interruption.set(Some(Box::new(move || session.end(0))));
    assert!(last_words(|| session.print(Message::Output, b"3")).contains("while it wrote"));
}

#[test]
fn a_look_at_the_keyboard_leaves_piped_data_alone() {
    let mut bench = Bench::run(Setting::empty(), &[b"da", b"ta", b""]);
    bench.console.listen();
    assert_eq!((bench.console.peek(), bench.host.heard.borrow().len()), (Input::Nothing, 0));
    let (mut input, mut buffer) = (bench.session.stream(Message::Echo), [0; 3]);
    assert_eq!((input.read(&mut buffer), &buffer), (3, b"dat"));
    bench.console.deliver_key(Demand::Idle);
    assert_eq!((bios::first_key(&bench.pc), input.peek()), (None, Input::Byte(b'a')));
    assert_eq!((input.read(&mut buffer), input.peek()), (1, Input::End));
}

#[test]
fn a_silent_pipe_is_awaited_only_once() {
    let bench = Bench::run(Setting::empty(), &[]);
    let mut input = bench.session.stream(Message::Echo);
    let waits = [(); 2].map(|()| (input.peek(), bench.pc.get::<u32>(TICKS)));
    assert!(waits[0] == waits[1] && matches!(waits[0], (Input::Nothing, 18..)));
}

#[test]
fn a_wait_for_a_key_from_a_silent_pipe_is_busy_only_at_first() {
    for demand in [Demand::Wait, Demand::Idle] {
        let bench = Bench::new(Task::Session, Setting::STREAMS, &[]);
        (0..100).for_each(|_| bench.console.deliver_key(demand));
        assert_eq!(bench.pc.get::<u32>(TICKS), 2);
    }
}

#[test]
fn waits_for_data_from_a_silent_pipe_rest_from_then_on() {
    let bench = Bench::run(Setting::empty(), &[]);
    assert!(!bench.session.link.await_input(2) && bench.pc.0.rests.get() == 0);
    assert!((0..10).all(|_| !bench.session.link.await_input(1)));
    assert_eq!(bench.pc.0.rests.get(), 10);
}

#[test]
fn the_host_hears_that_a_job_has_started_only_once_there_is_one() {
    let (bench, mut looks) = (Bench::run(Setting::empty(), &[]), 0);
    let heard = || bench.host.heard.borrow().iter().map(|it| it.0).collect::<Vec<_>>();
    bench.session.await_job(|| {
        assert_eq!(heard(), [Message::Ready]);
        looks += 1;
        (looks == 3).then(Job::default)
    });
    assert_eq!((looks, heard()), (3, vec![Message::Ready, Message::Started]));
}

#[test]
fn piped_input_is_keys_for_a_program_that_reads_the_console() {
    for (settings, afterwards) in
        [(Setting::empty(), Input::End), (Setting::KEYBOARD, Input::Nothing)]
    {
        let (mut bench, mut buffer) =
            (Bench::run(settings, &["é\x1B[A\n".as_bytes(), b""]), [0; 9]);
        let count = bench.console.read(&mut buffer);
        assert_eq!((&buffer[..count], bench.console.peek()), (&b"\x82\0\x48\r"[..], afterwards));
    }
}

#[test]
fn a_wait_for_a_key_that_cannot_come_fails_a_run_and_ends_a_session() {
    let session = Bench::new(Task::Session, Setting::STREAMS, &[b""]);
    for (bench, status) in [(Bench::run(Setting::empty(), &[b""]), 129), (session, 0)] {
        assert_eq!(bench.ending(|| bench.console.deliver_key(Demand::Wait)).0, status);
        assert_eq!(bench.pc.0.commits.get(), 1);
    }
}

#[test]
fn each_ending_has_its_status() {
    let outcomes = [
        (Ok(Ending { code: 7, how: 0 }), (7, "")),
        (Ok(Ending { code: 0, how: Ending::BY_BREAK }), (130, "ended by Ctrl-C")),
        (Err(Code::AccessDenied), (126, "A: access denied")),
    ];
    for (outcome, (status, message)) in outcomes {
        let bench = Bench::run(Setting::empty(), &[]);
        assert_eq!(bench.ending(|| bench.session.conclude("A", outcome)), (status, message.into()));
    }
    let (bench, fault) =
        (Bench::run(Setting::empty(), &[]), Incident::DivideError(FarPtr::new(1, 2)));
    assert_eq!(
        bench.ending(|| bench.session.notice(fault)),
        (136, "divide error at 0001:0002".into())
    );
}

#[test]
fn the_debugger_hears_only_of_the_first_program() {
    let bench = Bench::run(Setting::DEBUGGER, &[]);
    for segment in [0x1000, 0x2000] {
        bench.session.notice(Incident::Starting(FarPtr::new(segment, 0x100)));
    }
    assert_eq!(bench.heard(Message::Loaded), b"0x10100");
}

#[test]
fn a_run_gets_the_hosts_variables_and_tells_it_of_bad_lines() {
    let (bench, mut config) = (Bench::run(Setting::empty(), &[]), Config::default());
    let (environment, lines) = (b"A=b=c\0".into(), b"NONSENSE\r\n".into());
    let request = Request {
        task: Task::Named(b"A".into()),
        environment,
        config: lines,
        ..Request::default()
    };
    bench.session.adjust(&request, &mut config);
    assert_eq!(config.variables, [(b"A".into(), b"b=c".into())]);
    assert!(config.notes.is_empty() && bench.heard(Message::Error).starts_with(b"ferrodos: "));
}
