//! Where the host keeps its time zone.

/// The host's own zone as a TZif file, unless the user has chosen another.
pub fn usual_time_zone() -> Option<Vec<u8>> {
    std::env::var_os("TZ").is_none().then(|| std::fs::read("/etc/localtime").ok())?
}
