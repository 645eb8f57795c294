//! The virtual screen in whose coordinates a video mode's mouse position is given.

use crate::bios::Video;
use abi::Segment;

/// How a mode keeps its picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Text(Segment),
    /// A bit for each virtual pixel, with the odd rows in a bank of their own.
    Cga,
    /// A bit for each pixel in each of four planes.
    Planes,
    /// A byte for each pixel.
    Bytes,
    /// The program has to draw its own cursor.
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Screen {
    pub video: Video,
    pub(super) layout: Layout,
    /// The highest coordinates.
    pub(super) last: [i16; 2],
    /// The size of a character or a pixel.
    pub(super) unit: [i16; 2],
}

impl Screen {
    pub(super) fn new(video: Video) -> Self {
        let (layout, [width, height], unit) = match (video.text_segment(), video.mode) {
            (Some(segment), mode) => {
                let cell = if mode < 2 { 16 } else { 8 };
                let size = [video.columns() as i16 * cell, video.rows() as i16 * 8];
                (Layout::Text(segment), size, [cell, 8])
            }
            (_, 0x04 | 0x05) => (Layout::Cga, [640, 200], [2, 1]),
            (_, 0x06) => (Layout::Cga, [640, 200], [1, 1]),
            (_, 0x0D) => (Layout::Planes, [640, 200], [2, 1]),
            (_, 0x0E) => (Layout::Planes, [640, 200], [1, 1]),
            (_, 0x0F | 0x10) => (Layout::Planes, [640, 350], [1, 1]),
            (_, 0x11 | 0x12) => (Layout::Planes, [640, 480], [1, 1]),
            (_, 0x13) => (Layout::Bytes, [640, 200], [2, 1]),
            _ => (Layout::Unknown, [640, 200], [1, 1]),
        };
        Self { video, layout, last: [width - 1, height - 1], unit }
    }

    /// Whether its memory is reached a plane at a time.
    pub fn has_planes(&self) -> bool {
        self.layout == Layout::Planes
    }

    /// The top left of the character or pixel at a position.
    pub(super) fn snap(&self, position: [i16; 2]) -> [i16; 2] {
        [0, 1].map(|axis| position[axis] & -self.unit[axis])
    }
}
