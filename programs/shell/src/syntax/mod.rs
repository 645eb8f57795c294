//! How COMMAND reads a line, in this order: `%` expansion, then pipes and redirections, then words.
//!
//! Text is bytes in the current code page. Nothing here calls DOS.

pub mod condition;
pub mod expand;
pub mod names;
pub mod pipeline;
pub mod words;

/// The longest line, before and after expansion.
pub const MAX_LINE: usize = 8191;
