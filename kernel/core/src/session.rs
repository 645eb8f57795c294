//! Finds the `ferrodos` command, if the machine runs under it, and joins its session to the timer,
//! the screen, the power switch and DOS.

use crate::clock::CALENDAR;
use crate::console::CONSOLE;
use crate::machine::DosMachine;
use crate::platform::Platform;
use crate::{dos, idle, power};
use abi::{FarPtr, Regs};
use alloc::boxed::Box;
use arch::entries::{self, Hook, Kind};
use arch::{Board, Global, RealMemory, failure};
use core::cell::{Cell, OnceCell};
use drivers::fw_cfg;
use drivers::virtio::{self, SerialPort};
use hostlink::{JOB_FILE, Job, LAST_WORDS_PORT, REQUEST_FILE, Request, SERIAL_PORT, Setting, Task};
use int21::{Clock, System};
use services::console::VIDEO;
use services::session::{Callbacks, Session, Surroundings, variables};

static SESSION: Global<OnceCell<&Session<Platform>>> = Global::new(OnceCell::new());
static VIDEO_SERVICES: Hook = Hook::unused();
/// The address of a handler that sends what the session holds back.
static FLUSH_ENTRY: Global<Cell<FarPtr>> = Global::new(Cell::new(FarPtr::NULL));

/// Only for use once [`connect`] has given a request.
pub fn session() -> &'static Session<Platform> {
    SESSION.get().expect("there is no session")
}

/// Comes before the console is installed, which then takes the hook on INT 10h for the BIOS itself.
pub fn connect() -> Option<Request> {
    let bytes = fw_cfg::File::find(Board, REQUEST_FILE)?.read();
    failure::tell_also(LAST_WORDS_PORT);
    let device = virtio::find(&Board, virtio::Kind::Console).next();
    let port = device.and_then(|device| SerialPort::open(device, SERIAL_PORT));
    let Some((request, port)) = Request::decode(&bytes).zip(port) else {
        Platform.give_up("Ferrodos on this disk does not match the command's release");
    };
    SESSION.get_or_init(|| Session::start(Platform, &CONSOLE, Box::new(port), &request));
    FLUSH_ENTRY.set(entries::add(Kind::Interrupt, |_| session().flush()));
    if session().has(Setting::STREAMS) {
        VIDEO_SERVICES.install(VIDEO, video_services);
    }
    power::replace_switch(|| session().end(0));
    Some(request)
}

/// The host may save the machine here, and have many runs go on from it. So nothing before this
/// may depend on the time or on what a drive holds. Says whether this is such a run.
pub fn take_job(system: &System<DosMachine>, request: &mut Request) -> bool {
    let Some(file) = fw_cfg::File::find(Board, JOB_FILE) else { return false };
    let job = session().await_job(|| Job::read(file.open()));
    CALENDAR.resume(Clock { days: job.days, centiseconds: job.centiseconds });
    if let Some(mut dos) = system.dos() {
        variables(&job.environment).for_each(|(name, value)| dos.set_variable(name, value));
    }
    request.task = job.task;
    request.tail = job.tail;
    true
}

/// Returns only if the request is for a session.
pub fn carry_out(system: &System<DosMachine>, request: Request) {
    const BOOTSTRAP: u8 = 0x19;
    if request.task != Task::Session {
        entries::take(BOOTSTRAP, |_| session().refuse_restart());
    }
    let callbacks = Callbacks {
        notice: |incident| session().notice(incident),
        trace: |line| session().trace(line),
    };
    session().carry_out(system, request, callbacks);
}

/// Sending comes after the BIOS has ended the interrupt, so that a wait for the host can sleep.
pub fn tick(regs: &mut Regs) {
    if SESSION.get().is_some_and(|session| session.is_holding_back()) {
        regs.enter_handler(&mut RealMemory, FLUSH_ENTRY.get());
    }
}

fn video_services(regs: &mut Regs) {
    session().overhear_video(regs);
    VIDEO_SERVICES.pass_on(regs);
}

impl Surroundings for Platform {
    fn rest(self) {
        idle::rest();
    }

    fn commit_files(self) {
        dos::commit_files();
    }

    fn give_up(self, message: &str) -> ! {
        failure::stop(format_args!("{message}"))
    }
}
