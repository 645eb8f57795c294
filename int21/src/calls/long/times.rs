//! Windows's file times, which count tenths of microseconds since 1601. DOS has no time zone.

use crate::calls::Call;
use crate::dos::Dos;
use crate::error::{Code, Result, require};
use crate::machine::Machine;
use vfs::{Date, Metadata, Time, Timestamp};

const PER_SECOND: u64 = 10_000_000;
const PER_HUNDREDTH: u64 = PER_SECOND / 100;
const SECONDS_BEFORE_1970: i64 = 11_644_473_600;

fn file_time(stamp: Timestamp) -> u64 {
    (stamp.to_unix() + SECONDS_BEFORE_1970) as u64 * PER_SECOND
}

/// The times of creation, access and change. One that is not known is zero.
pub fn all_three(metadata: &Metadata, in_dos_form: bool) -> [u64; 3] {
    let accessed = Timestamp { date: metadata.accessed, time: Time(0) };
    [metadata.created, accessed, metadata.modified].map(|stamp| match stamp.date {
        date if in_dos_form => u64::from(date.0) << 16 | u64::from(stamp.time.0),
        Date(0) => 0,
        _ => file_time(stamp),
    })
}

/// 71A7h: BH has the hundredths that DOS's steps of two seconds leave out.
pub fn convert_time(dos: &mut Dos<impl Machine>, call: &mut Call) -> Result<()> {
    match call.bl() {
        0 => {
            let time: u64 = dos.machine.get(call.ds_si());
            let stamp = Timestamp::from_unix((time / PER_SECOND) as i64 - SECONDS_BEFORE_1970);
            let hundredths = time.wrapping_sub(file_time(stamp)) / PER_HUNDREDTH;
            require(hundredths < 200, Code::InvalidData)?;
            call.set_cx(stamp.time.0);
            call.set_dx(stamp.date.0);
            call.set_bh(hundredths as u8);
        }
        1 => {
            let stamp = Timestamp { date: Date(call.dx()), time: Time(call.cx()) };
            dos.machine.put(call.es_di(), file_time(stamp) + u64::from(call.bh()) * PER_HUNDREDTH);
        }
        _ => return Err(Code::InvalidFunction.into()),
    }
    Ok(())
}
