//! Where the mouse is, what its buttons did, and how a program has set it up.

use super::cursor::Shape;
use super::screen::Screen;
use abi::FarPtr;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

const NORMAL_SPEED: u16 = 50;
const TOP_SPEED: u16 = 100;
const MOVED: u16 = 1;
/// The corners of a region that holds no position.
const NOWHERE: [[i16; 2]; 2] = [[i16::MAX; 2], [i16::MIN; 2]];

/// The three bytes that a PS/2 mouse sends.
#[derive(Clone, Copy)]
pub struct Packet {
    pub status: u8,
    pub x: u8,
    pub y: u8,
}

impl Packet {
    /// Rightwards and downwards.
    fn motion(self) -> [i16; 2] {
        let nine_bits = |low, sign| i16::from(low) - if self.status & sign == 0 { 0 } else { 256 };
        [nine_bits(self.x, 0x10), -nine_bits(self.y, 0x20)]
    }
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Axis {
    position: i16,
    range: [i16; 2],
    /// The motion since a program last asked, in the mouse's own steps.
    pub mickeys: i16,
    /// Mickeys for eight pixels.
    pub ratio: u16,
    pub speed: u16,
    /// Motion too small for a pixel, times eight.
    remainder: i16,
}

impl Axis {
    /// The two ends may come in either order.
    pub fn confine(&mut self, [a, b]: [i16; 2]) {
        self.range = [a.min(b), a.max(b)];
        self.move_to(self.position.into());
    }

    fn move_to(&mut self, position: i32) {
        self.position = position.max(self.range[0].into()).min(self.range[1].into()) as i16;
    }

    fn travel(&mut self, mickeys: i16) {
        self.mickeys = self.mickeys.wrapping_add(mickeys);
        let speed = i32::from(self.speed.clamp(NORMAL_SPEED / 8 + 1, TOP_SPEED));
        let eighths = i32::from(mickeys) * 8 * speed / i32::from(NORMAL_SPEED);
        let (total, ratio) = (eighths + i32::from(self.remainder), i32::from(self.ratio.max(1)));
        self.remainder = (total % ratio) as i16;
        self.move_to(i32::from(self.position) + total / ratio);
    }
}

/// The presses, or the releases, of one button.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Clicks {
    pub count: u16,
    /// Of the last one.
    pub position: [i16; 2],
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Handler {
    pub events: u16,
    pub code: FarPtr,
}

/// All that a program can save and restore, so any value of any field is allowed for.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct State {
    pub axes: [Axis; 2],
    pub buttons: u16,
    /// In the order of their bits among the events: left pressed, left released, right pressed...
    clicks: [Clicks; 6],
    /// How many calls it takes to show the cursor.
    pub hidden: u16,
    avoided: [[i16; 2]; 2],
    pub shape: Shape,
    pub handler: Handler,
    /// The speed from which motion would count double. It is only kept.
    pub threshold: u16,
    pub page: u16,
}

impl State {
    pub fn new(screen: &Screen) -> Self {
        let mut state = Self::new_zeroed();
        state.set_sensitivity([NORMAL_SPEED; 3]);
        state.reset(screen);
        state
    }

    /// The sensitivity is the user's choice, so it outlasts a program's reset.
    pub fn reset(&mut self, screen: &Screen) {
        let Self { axes, buttons, threshold, .. } = *self;
        let shape = Shape::DEFAULT;
        *self =
            Self { buttons, threshold, hidden: 1, avoided: NOWHERE, shape, ..Self::new_zeroed() };
        for ((axis, old), ratio) in self.axes.iter_mut().zip(axes).zip([8, 16]) {
            (axis.speed, axis.ratio) = (old.speed, ratio);
        }
        self.fit(screen);
    }

    /// Lets the cursor range over the whole screen, from its middle.
    pub fn fit(&mut self, screen: &Screen) {
        for (axis, last) in self.axes.iter_mut().zip(screen.last) {
            (axis.range, axis.position) = ([0, last], (last + 1) / 2);
        }
    }

    pub fn set_sensitivity(&mut self, values: [u16; 3]) {
        [self.axes[0].speed, self.axes[1].speed, self.threshold] =
            values.map(|value| value.min(TOP_SPEED));
    }

    pub fn position(&self) -> [i16; 2] {
        self.axes.map(|axis| axis.position)
    }

    pub fn move_to(&mut self, position: [i16; 2]) {
        self.axes.iter_mut().zip(position).for_each(|(axis, to)| axis.move_to(to.into()));
    }

    pub fn show(&mut self) {
        self.hidden = self.hidden.saturating_sub(1);
        self.avoided = NOWHERE;
    }

    /// Names a region in which the program is about to draw, by two opposite corners.
    pub fn avoid(&mut self, a: [i16; 2], b: [i16; 2]) {
        self.avoided = [[0, 1].map(|i| a[i].min(b[i])), [0, 1].map(|i| a[i].max(b[i]))];
    }

    pub fn hide_if_avoided(&mut self, position: [i16; 2]) {
        /// How far a cursor reaches from its position.
        const REACH: [i16; 2] = [32, 16];
        let [first, last] = self.avoided;
        let is_near = |i: usize| {
            (first[i].saturating_sub(REACH[i])..=last[i].saturating_add(REACH[i]))
                .contains(&position[i])
        };
        if is_near(0) && is_near(1) {
            self.hidden = self.hidden.max(1);
        }
    }

    pub fn take_mickeys(&mut self) -> [i16; 2] {
        self.axes.each_mut().map(|axis| core::mem::take(&mut axis.mickeys))
    }

    pub fn take_clicks(&mut self, button: u16, presses: bool) -> Clicks {
        let clicks = self.clicks.get_mut(2 * usize::from(button) + usize::from(!presses));
        clicks.map_or(Clicks::default(), |clicks| {
            core::mem::replace(clicks, Clicks { count: 0, ..*clicks })
        })
    }

    /// Returns the events that the packet stands for.
    pub fn apply(&mut self, packet: Packet) -> u16 {
        let motion = packet.motion();
        self.axes.iter_mut().zip(motion).for_each(|(axis, mickeys)| axis.travel(mickeys));
        let mut events = if motion == [0, 0] { 0 } else { MOVED };
        let buttons = u16::from(packet.status & 7);
        let (changed, position) = (buttons ^ self.buttons, self.position());
        for button in (0..3).filter(|button| changed & 1 << button != 0) {
            let index = 2 * button + usize::from(buttons & 1 << button == 0);
            self.clicks[index] =
                Clicks { count: self.clicks[index].count.saturating_add(1), position };
            events |= 2 << index;
        }
        self.buttons = buttons;
        events
    }
}
