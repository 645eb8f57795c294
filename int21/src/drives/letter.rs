//! Drive letters.

/// 0 is A:.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter(pub u8);

impl Letter {
    pub const COUNT: usize = 26;
    pub const FIRST_HARD_DISK: Self = Self(2);

    /// Anything but a letter gives a drive that does not exist.
    pub fn from_character(character: u8) -> Self {
        Self(character.to_ascii_uppercase().wrapping_sub(b'A'))
    }

    pub fn character(self) -> u8 {
        self.0.wrapping_add(b'A')
    }

    pub fn root(self) -> [u8; 3] {
        [self.character(), b':', b'\\']
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }
}
