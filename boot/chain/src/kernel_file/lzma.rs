//! Decodes one raw LZMA stream with lc = lp = pb = 0, straight into the place where it belongs.
//!
//! The crates that do this want a heap and a dictionary of their own, and the loader has neither.
//! Damaged input gives wrong bytes or nothing, but never a panic.

const PROBABILITY_BITS: u32 = 11;
const ADAPTATION: u32 = 5;
const EVEN: Probability = Probability(1 << (PROBABILITY_BITS - 1));

/// The states below this one follow a literal.
const AFTER_MATCH: usize = 7;
const STATES: usize = 12;
const AFTER_LITERAL: [u8; STATES] = [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5];
const MIN_MATCH: usize = 2;
/// The distance slots from this one on have direct bits, and four modelled ones at the bottom.
const FIRST_FAR_SLOT: usize = 14;
const ALIGN_BITS: usize = 4;

/// That the next bit is a zero.
#[derive(Clone, Copy)]
struct Probability(u16);

struct RangeDecoder<'a> {
    input: core::slice::Iter<'a, u8>,
    range: u32,
    code: u32,
}

impl<'a> RangeDecoder<'a> {
    fn new(stream: &'a [u8]) -> Option<Self> {
        let (&[_, code @ ..], rest) = stream.split_first_chunk::<5>()?;
        Some(Self { input: rest.iter(), range: u32::MAX, code: u32::from_be_bytes(code) })
    }

    #[inline(always)]
    fn refill(&mut self) {
        if self.range < 1 << 24 {
            self.range <<= 8;
            self.code = self.code << 8 | u32::from(self.input.next().copied().unwrap_or(0));
        }
    }

    #[inline(always)]
    fn bit(&mut self, Probability(chance): &mut Probability) -> bool {
        self.refill();
        let bound = (self.range >> PROBABILITY_BITS) * u32::from(*chance);
        let is_one = self.code >= bound;
        if is_one {
            self.range -= bound;
            self.code -= bound;
            *chance -= *chance >> ADAPTATION;
        } else {
            self.range = bound;
            *chance += ((1 << PROBABILITY_BITS) - *chance) >> ADAPTATION;
        }
        is_one
    }

    /// A number below `N`, which is a power of two, from its top bit down.
    #[inline(always)]
    fn tree<const N: usize>(&mut self, nodes: &mut [Probability; N]) -> usize {
        self.rest_of_tree(nodes, 1)
    }

    #[inline(always)]
    fn rest_of_tree<const N: usize>(
        &mut self,
        nodes: &mut [Probability; N],
        mut node: usize,
    ) -> usize {
        while node < N {
            node = node << 1 | usize::from(self.bit(&mut nodes[node]));
        }
        node - N
    }

    /// A number of so many bits, from its bottom bit up.
    #[inline(always)]
    fn reversed_tree(&mut self, nodes: &mut [Probability], bits: usize) -> usize {
        let (mut node, mut number) = (1, 0);
        for place in 0..bits {
            let bit = usize::from(self.bit(&mut nodes[node]));
            (node, number) = (node << 1 | bit, number | bit << place);
        }
        number
    }

    /// Bits that are as likely to be one as zero.
    #[inline(always)]
    fn direct_bits(&mut self, bits: usize) -> usize {
        (0..bits).fold(0, |number, _| {
            self.refill();
            self.range >>= 1;
            let is_one = self.code >= self.range;
            self.code -= if is_one { self.range } else { 0 };
            number << 1 | usize::from(is_one)
        })
    }
}

struct Literals {
    plain: [Probability; 256],
    /// By the bit of the byte that a repeat of the last match would have given.
    guided: [[Probability; 256]; 2],
}

impl Literals {
    /// A guide helps until the first bit that differs from it.
    #[inline(always)]
    fn decode(&mut self, bits: &mut RangeDecoder<'_>, guide: Option<u8>) -> u8 {
        let mut node = 1;
        if let Some(mut guide) = guide {
            while node < 256 {
                let expected = usize::from(guide >> 7);
                let bit = usize::from(bits.bit(&mut self.guided[expected][node]));
                (node, guide) = (node << 1 | bit, guide << 1);
                if bit != expected {
                    break;
                }
            }
        }
        bits.rest_of_tree(&mut self.plain, node) as u8
    }
}

struct Lengths {
    is_longer: [Probability; 2],
    short: [Probability; 8],
    medium: [Probability; 8],
    long: [Probability; 256],
}

impl Lengths {
    const NEW: Self =
        Self { is_longer: [EVEN; 2], short: [EVEN; 8], medium: [EVEN; 8], long: [EVEN; 256] };

    #[inline(always)]
    fn decode(&mut self, bits: &mut RangeDecoder<'_>) -> usize {
        if !bits.bit(&mut self.is_longer[0]) {
            MIN_MATCH + bits.tree(&mut self.short)
        } else if !bits.bit(&mut self.is_longer[1]) {
            MIN_MATCH + 8 + bits.tree(&mut self.medium)
        } else {
            MIN_MATCH + 16 + bits.tree(&mut self.long)
        }
    }
}

struct Distances {
    /// By the match's length.
    slots: [[Probability; 64]; 4],
    near: [Probability; 115],
    align: [Probability; 1 << ALIGN_BITS],
}

impl Distances {
    /// One less than how far back the match starts.
    #[inline(always)]
    fn decode(&mut self, bits: &mut RangeDecoder<'_>, length: usize) -> usize {
        let slot = bits.tree(&mut self.slots[(length - MIN_MATCH).min(3)]);
        if slot < 4 {
            return slot;
        }
        let width = slot / 2 - 1;
        let base = (2 | slot & 1) << width;
        if slot < FIRST_FAR_SLOT {
            return base + bits.reversed_tree(&mut self.near[base - slot..], width);
        }
        let middle = bits.direct_bits(width - ALIGN_BITS) << ALIGN_BITS;
        base + middle + bits.reversed_tree(&mut self.align, ALIGN_BITS)
    }
}

/// The questions that say what comes next, for one state.
#[derive(Clone, Copy)]
struct Choices {
    is_match: Probability,
    is_repeat: Probability,
    /// Than the latest, the second and the third of the recent distances.
    is_older: [Probability; 3],
    is_long: Probability,
}

struct Matches {
    lengths: Lengths,
    repeat_lengths: Lengths,
    distances: Distances,
    /// The last four distances, the latest first.
    recent: [usize; 4],
}

impl Matches {
    /// Puts the match's distance first among the recent ones. Returns its length and the new state.
    #[inline(always)]
    fn decode(
        &mut self,
        bits: &mut RangeDecoder<'_>,
        choices: &mut Choices,
        state: usize,
    ) -> (usize, usize) {
        let next = |after_literal, after_match| {
            if state < AFTER_MATCH { after_literal } else { after_match }
        };
        if !bits.bit(&mut choices.is_repeat) {
            let length = self.lengths.decode(bits);
            let [first, second, third, _] = self.recent;
            self.recent = [self.distances.decode(bits, length), first, second, third];
            return (length, next(7, 10));
        }
        let mut age = 0;
        while age < 3 && bits.bit(&mut choices.is_older[age]) {
            age += 1;
            self.recent.swap(0, age);
        }
        if age == 0 && !bits.bit(&mut choices.is_long) {
            return (1, next(9, 11));
        }
        (self.repeat_lengths.decode(bits), next(8, 11))
    }
}

/// Fills all of `output`, or gives nothing if a match leads outside it.
#[inline(never)]
pub fn decode(stream: &[u8], output: &mut [u8]) -> Option<()> {
    let bits = &mut RangeDecoder::new(stream)?;
    let mut choices =
        [Choices { is_match: EVEN, is_repeat: EVEN, is_older: [EVEN; 3], is_long: EVEN }; STATES];
    let mut literals = Literals { plain: [EVEN; 256], guided: [[EVEN; 256]; 2] };
    let distances = Distances { slots: [[EVEN; 64]; 4], near: [EVEN; 115], align: [EVEN; 16] };
    let mut matches =
        Matches { lengths: Lengths::NEW, repeat_lengths: Lengths::NEW, distances, recent: [0; 4] };
    let (mut state, mut done) = (0, 0);
    while done < output.len() {
        if bits.bit(&mut choices[state].is_match) {
            let length;
            (length, state) = matches.decode(bits, &mut choices[state], state);
            repeat(output, done, matches.recent[0], length)?;
            done += length;
        } else {
            let guide = (state >= AFTER_MATCH).then(|| output[done - matches.recent[0] - 1]);
            output[done] = literals.decode(bits, guide);
            (state, done) = (AFTER_LITERAL[state].into(), done + 1);
        }
    }
    Some(())
}

/// Byte by byte, since a match may overlap what it makes.
#[inline(always)]
fn repeat(output: &mut [u8], at: usize, distance: usize, length: usize) -> Option<()> {
    let window = output.get_mut(at.checked_sub(distance)?.checked_sub(1)?..at + length)?;
    for index in 0..length {
        window[index + distance + 1] = window[index];
    }
    Some(())
}
