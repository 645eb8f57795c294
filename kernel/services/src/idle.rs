//! Decides when a program that keeps asking for a key or the time is only waiting.
//!
//! How often it asks does not tell: a BASIC interpreter looks for Ctrl-Break between statements.
//! But a program whose registers and memory come round to the same values can get no further
//! until an interrupt changes something, so sleeping until then costs it nothing. One that does
//! change, if only by counting, is merely held to a rate that is still far above any frame rate.

use abi::Regs;

/// Polls in one timer tick that make it a dense one.
const DENSE: u32 = 16;
/// Dense ticks after which a program is looked at: half a second.
const PATIENCE: u8 = 9;
/// Dense ticks after which even a changing program is held to [`MOST_POLLS`] a tick: a second.
const LONG_PATIENCE: u8 = 18;
const MOST_POLLS: u32 = 1024;
/// The same for an event loop. Those of FreeDOS EDIT and its like pass themselves messages, so
/// they never repeat, and spend so long in the BIOS that they never reach the higher limit.
const MOST_EVENT_POLLS: u32 = 32;
/// Polls between two sleeps, so that a loop which asks several things goes round once.
const ROUND: u32 = 8;
/// How often in a tick the memory is read.
const MOST_LOOKS: u8 = 3;
/// Reading the memory takes a working program's time, so each tick that does it in vain doubles the
/// ticks until the next, up to this many.
const LONGEST_PAUSE: u8 = 32;

/// What tells one poll of a loop from the others, at little cost.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Site {
    pub regs: Regs,
    pub stack: [u32; 16],
}

#[derive(Clone, Copy)]
enum Finding {
    None,
    /// The state at one poll, which may come round again.
    Watching {
        site: Site,
        memory: Option<u32>,
        looks: u8,
    },
    Waiting,
}

pub struct Watcher {
    tick: u32,
    polls: u32,
    most_polls: u32,
    dense_ticks: u8,
    finding: Finding,
    /// The last pause in looking, and the ticks left of it.
    pause: u8,
    pause_left: u8,
}

impl Watcher {
    pub const NEW: Self = Self {
        tick: 0,
        polls: 0,
        most_polls: MOST_POLLS,
        dense_ticks: 0,
        finding: Finding::None,
        pause: 0,
        pause_left: 0,
    };

    /// The program has done something besides polling.
    pub fn worked(&mut self) {
        (self.dense_ticks, self.pause, self.pause_left) = (0, 0, 0);
    }

    /// The program has asked for the mouse on a text screen, as menus do.
    pub fn mark_event_loop(&mut self) {
        self.most_polls = MOST_EVENT_POLLS;
    }

    pub fn is_idling(&self) -> bool {
        self.dense_ticks >= PATIENCE
    }

    /// Whether further polls in this tick would change nothing: it is dense, and none would sleep.
    pub fn has_seen_enough(&self, tick: u32) -> bool {
        tick == self.tick && self.polls >= DENSE && !self.is_idling()
    }

    /// Whether to sleep until the next interrupt. `fingerprint` sums up the program's memory, if
    /// that is small enough.
    #[inline]
    pub fn polled(
        &mut self,
        tick: u32,
        site: impl FnOnce() -> Site,
        fingerprint: impl FnOnce() -> Option<u32>,
    ) -> bool {
        if tick != self.tick {
            self.start_tick(tick);
        }
        self.polls = self.polls.saturating_add(1);
        if self.dense_ticks < PATIENCE || self.polls < ROUND {
            return false;
        }
        if self.pause_left == 0 && !matches!(self.finding, Finding::Waiting) {
            self.look(site(), fingerprint);
        }
        let is_held = self.dense_ticks >= LONG_PATIENCE && self.polls >= self.most_polls;
        (is_held || matches!(self.finding, Finding::Waiting)) && self.polls.is_multiple_of(ROUND)
    }

    /// What was found lasts for one tick, since the tick may be what the program waited for.
    fn start_tick(&mut self, tick: u32) {
        let dense_ticks = match self.polls {
            DENSE.. => (self.dense_ticks + 1).min(LONG_PATIENCE + PATIENCE),
            _ => self.dense_ticks.saturating_sub(1),
        };
        let (pause, pause_left) = match self.finding {
            Finding::Waiting => (0, 0),
            Finding::Watching { looks: 1.., .. } => {
                ((self.pause * 2).clamp(1, LONGEST_PAUSE), self.pause)
            }
            _ => (self.pause, self.pause_left.saturating_sub(1)),
        };
        *self = Self { tick, dense_ticks, pause, pause_left, ..Self::NEW };
    }

    fn look(&mut self, now: Site, fingerprint: impl FnOnce() -> Option<u32>) {
        self.finding = match self.finding {
            Finding::None => Finding::Watching { site: now, memory: None, looks: 0 },
            Finding::Watching { site, memory, looks } if site == now && looks < MOST_LOOKS => {
                match fingerprint() {
                    found @ Some(_) if found == memory => Finding::Waiting,
                    found => Finding::Watching { site, memory: memory.or(found), looks: looks + 1 },
                }
            }
            finding => finding,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs a program that could poll `rate` times a tick, and whose register and memory are
    /// functions of the polls so far. Returns how many polls it got into each tick.
    fn run(watcher: &mut Watcher, rate: u32, state: fn(u32) -> (u32, Option<u32>)) -> Vec<u32> {
        let mut count = 0;
        let mut poll = |tick| {
            count += 1;
            let (eax, memory) = state(count);
            watcher.polled(
                tick,
                || Site { regs: Regs { eax, ..Regs::default() }, ..Site::default() },
                || memory,
            )
        };
        (0..40).map(|tick| (1..rate).find(|_| poll(tick)).unwrap_or(rate)).collect()
    }

    fn fresh(rate: u32, state: fn(u32) -> (u32, Option<u32>)) -> Vec<u32> {
        run(&mut { Watcher::NEW }, rate, state)
    }

    #[test]
    fn a_loop_that_changes_nothing_sleeps_after_half_a_second() {
        let polls = fresh(5000, |_| (0, Some(0)));
        assert_eq!(polls[..9], [5000; 9]);
        assert_eq!(polls[9..], [16; 31]);
    }

    #[test]
    fn polls_that_it_need_not_see_do_not_put_off_the_sleep() {
        let mut watcher = Watcher::NEW;
        let mut sleeps = |tick| {
            !watcher.has_seen_enough(tick) && watcher.polled(tick, Site::default, || Some(0))
        };
        assert_eq!((0..40).find(|&tick| (0..5000).any(|_| sleeps(tick))), Some(9));
    }

    #[test]
    fn a_loop_may_ask_several_things() {
        assert_eq!(fresh(5000, |count| (count % 5, Some(count % 5)))[39], 24);
        assert_eq!(fresh(5000, |count| (0, Some(count % 2)))[39], 16);
    }

    #[test]
    fn a_game_that_polls_once_a_frame_is_never_slowed() {
        assert_eq!(fresh(1000, |frame| (0, Some(frame))), [1000; 40]);
        assert_eq!(fresh(1000, |_| (0, None)), [1000; 40]);
    }

    #[test]
    fn the_memory_of_a_working_program_is_seldom_read() {
        let (mut watcher, mut reads) = (Watcher::NEW, 0);
        for poll in 0..100_000 {
            watcher.polled(poll / 100, Site::default, || {
                reads += 1;
                Some(poll)
            });
        }
        assert!((1..120).contains(&reads), "{reads} reads in 1000 ticks");
    }

    #[test]
    fn a_counting_loop_is_held_to_a_rate_after_a_second() {
        let polls = fresh(5000, |count| (count, Some(0)));
        assert_eq!(polls[..18], [5000; 18]);
        assert_eq!(polls[18..], [MOST_POLLS; 22]);
    }

    #[test]
    fn an_event_loop_is_held_to_a_lower_rate() {
        let mut watcher = Watcher::NEW;
        run(&mut watcher, 200, |count| (count, None));
        let sleeps = |_: &u32| {
            watcher.mark_event_loop();
            watcher.polled(40, Site::default, || None)
        };
        assert_eq!((1..200).find(sleeps), Some(MOST_EVENT_POLLS));
    }

    #[test]
    fn work_starts_the_half_second_again() {
        let mut watcher = Watcher::NEW;
        run(&mut watcher, 5000, |_| (0, Some(0)));
        watcher.worked();
        assert_eq!(run(&mut watcher, 5000, |_| (0, Some(0)))[..8], [5000; 8]);
    }
}
