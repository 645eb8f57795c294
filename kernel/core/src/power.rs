//! Turning the machine off.
