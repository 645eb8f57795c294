//! Extended memory.
