//! The compression that the programs' stub undoes in a hundred bytes of code.
//!
//! Each item starts with a bit. After a 0 comes a byte as it is. After a 1 comes a repeat of earlier
//! bytes: its length as a number, then its distance less one, as a number for the high part plus 2
//! and a byte for the low. A number is at least 2: its bits after the first, each followed by a 1
//! if there are more. Bits come highest first from bytes that lie where their first bit is needed.

/// How many earlier places are tried for each repeat.
const ATTEMPTS: usize = 48;
/// A longer repeat is split, which keeps the search quick in runs of zeros.
const LONGEST: usize = 256;

#[derive(Clone, Copy)]
struct Item {
    length: usize,
    /// 0 for a byte as it is.
    distance: usize,
    /// The bits that this item and all after it take.
    total_bits: u32,
}

pub fn compress(data: &[u8]) -> Vec<u8> {
    let (items, mut output, mut at) = (cheapest_items(data), Output::default(), 0);
    while at < data.len() {
        let Item { length, distance, .. } = items[at];
        output.bit(distance != 0);
        if distance == 0 {
            output.bytes.push(data[at]);
        } else {
            output.number(length);
            output.number(high_part(distance));
            output.bytes.push((distance - 1) as u8);
        }
        at += length;
    }
    output.bytes
}

fn high_part(distance: usize) -> usize {
    (distance - 1) / 256 + 2
}

/// The best item to start at each place, found from the end backwards.
fn cheapest_items(data: &[u8]) -> Vec<Item> {
    let earlier = earlier_pairs(data);
    let mut items = vec![Item { length: 1, distance: 0, total_bits: 0 }; data.len() + 1];
    for at in (0..data.len()).rev() {
        items[at].total_bits = 9 + items[at + 1].total_bits;
        let (mut length, most) = (1, LONGEST.min(data.len() - at));
        for from in std::iter::successors(earlier[at], |&from| earlier[from]).take(ATTEMPTS) {
            // A nearer place costs no more, so a further one counts only for what it adds.
            while length < most && data[from..=from + length] == data[at..=at + length] {
                length += 1;
                let (distance, rest) = (at - from, items[at + length].total_bits);
                let total_bits = 9 + 2 * (length.ilog2() + high_part(distance).ilog2()) + rest;
                if total_bits < items[at].total_bits {
                    items[at] = Item { length, distance, total_bits };
                }
            }
        }
    }
    items
}

/// For each place, the nearest one before it that starts with the same two bytes.
fn earlier_pairs(data: &[u8]) -> Vec<Option<usize>> {
    let mut latest = vec![None; 1 << 16];
    let pairs = data.windows(2).map(|pair| usize::from(pair[0]) << 8 | usize::from(pair[1]));
    pairs.enumerate().map(|(at, pair)| latest[pair].replace(at)).chain([None]).collect()
}

#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    /// The byte that is being filled with bits, and the next bit in it.
    bits_at: usize,
    mask: u8,
}

impl Output {
    fn bit(&mut self, is_set: bool) {
        if self.mask == 0 {
            (self.bits_at, self.mask) = (self.bytes.len(), 0x80);
            self.bytes.push(0);
        }
        self.bytes[self.bits_at] |= if is_set { self.mask } else { 0 };
        self.mask >>= 1;
    }

    fn number(&mut self, number: usize) {
        for place in (0..number.ilog2()).rev() {
            self.bit(number >> place & 1 != 0);
            self.bit(place != 0);
        }
    }
}
