//! The capitals of Unicode's letters, by which long names are compared.

/// Letters at even intervals that all lie equally far from their capitals.
struct Run {
    first: u32,
    /// From the first letter to the last.
    reach: u16,
    step: u16,
    shift: i32,
}

/// In rising order. `build.rs` makes them.
static RUNS: &[Run] = &include!(concat!(env!("OUT_DIR"), "/capitals.rs"));

/// The form in which long names are compared: one capital for one letter, so `ß` stays itself.
pub fn fold_case(character: char) -> char {
    if character.is_ascii() {
        return character.to_ascii_uppercase();
    }
    capital(character.into()).unwrap_or(character)
}

#[inline(never)]
fn capital(letter: u32) -> Option<char> {
    let run = RUNS.get(RUNS.partition_point(|run| run.first <= letter).checked_sub(1)?)?;
    let offset = letter - run.first;
    let is_in_run = offset <= run.reach.into() && offset.is_multiple_of(run.step.into());
    char::from_u32(letter.wrapping_add_signed(run.shift)).filter(|_| is_in_run)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_folds_to_its_one_capital_or_stays() {
        for character in char::MIN..=char::MAX {
            let capitals = character.to_uppercase();
            let expected = if capitals.len() == 1 { capitals.last() } else { Some(character) };
            assert_eq!(Some(fold_case(character)), expected);
        }
    }
}
