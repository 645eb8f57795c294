use crate::{LONGEST, MOST_LITERALS, compress};
use proptest::prelude::*;

/// The format as the crate describes it, within the limits of `unpack.S`.
fn unpack(stream: &[u8]) -> Vec<u8> {
    let word = |at: usize| u32::from_le_bytes(stream[at..at + 4].try_into().unwrap()) as usize;
    let (mut literals, mut data) = (stream[word(4)..].iter(), Vec::new());
    let mut bits = stream[8..word(4)].iter().flat_map(|byte| (0..8).map(move |at| byte >> at & 1));
    let mut number = |least_bits: usize| {
        let further = match least_bits {
            5 => (0..4).map(|place| usize::from(bits.next().unwrap()) << place).sum(),
            _ => bits.position(|bit| bit == 1).unwrap(),
        };
        let width = least_bits - 1 + further;
        assert!(width + if least_bits == 5 { 4 } else { further + 1 } <= 25);
        (0..width).fold(1 << width, |sum, place| sum | usize::from(bits.next().unwrap()) << place)
    };
    loop {
        let (count, length, distance) = (number(1) - 1, number(2) + 1, number(5) - 12);
        data.extend(literals.by_ref().take(count));
        assert!(distance >= 4);
        for _ in 0..length.min(word(0) - data.len()) {
            data.push(data[data.len() - distance]);
        }
        if data.len() == word(0) {
            return data;
        }
    }
}

/// So many bytes in which no three come twice.
fn without_repeats(size: usize) -> Vec<u8> {
    (0..)
        .flat_map(|number: u16| [(number >> 7) as u8 | 0x80, number as u8 & 0x7F])
        .take(size)
        .collect()
}

#[test]
fn a_program_comes_back_from_under_two_thirds_of_its_size() {
    let program = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    let code = &program[program.len() / 8..][..300_000];
    let stream = compress(code).unwrap();
    assert!(stream.len() < 200_000, "{}", stream.len());
    assert!(unpack(&stream) == code);
}

#[test]
fn a_run_of_any_length_comes_back() {
    for size in (0..20).chain(LONGEST..LONGEST + 10).chain([5000]) {
        assert_eq!(unpack(&compress(&vec![7; size]).unwrap()), vec![7; size]);
    }
}

#[test]
fn more_literals_than_a_step_holds_are_refused() {
    let most = without_repeats(MOST_LITERALS);
    assert_eq!(unpack(&compress(&most).unwrap()), most);
    assert_eq!(compress(&without_repeats(MOST_LITERALS + 1)), None);
}

proptest! {
    #[test]
    fn any_data_comes_back(data in prop::collection::vec(prop_oneof![0..3u8, any::<u8>()], 0..2000)) {
        prop_assert_eq!(unpack(&compress(&data).unwrap()), data);
    }
}
