//! Running a command on the fake DOS.

use dos::fake::Fake;

/// The exit code and what came on the screen. No handle may stay open.
pub fn outcome(run: fn(&Fake) -> u8, dos: &Fake, tail: &str) -> (u8, String) {
    dos.set_tail(tail);
    let code = run(dos);
    assert_eq!(dos.open_handles(), 5);
    (code, dos.screen())
}

/// Checks the exit code and the screen of the module's `run`.
macro_rules! assert_run {
    ($dos:expr, $tail:expr, $code:expr, $screen:expr) => {
        assert_eq!($crate::testing::outcome(run, $dos, $tail), ($code, $screen.to_string()))
    };
}
pub(crate) use assert_run;
