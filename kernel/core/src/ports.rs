//! Serial and printer ports.
