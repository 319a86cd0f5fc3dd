//! The vector operations, and their portable definitions.

use super::lanes;
pub(crate) const LANES: usize = 64;
pub(crate) type Lanes<T = u8> = [T; LANES];
pub(crate) type Half = [u8; LANES / 2];
pub(crate) type Shorts = [u16; 32];

pub(super) const HASH_FACTORS: [u64; 8] = {
    let (mut factors, mut i) = ([0xD6E8_FEB8_6659_FD93u64; 8], 1);
    while i < 8 {
        factors[i] = factors[i - 1].wrapping_mul(factors[0]);
        i += 1;
    }
    factors
};

/// An instruction set. A value of the type is the proof that the processor has it.
pub(crate) trait Isa: Copy {
    /// Bit i says that lane i equals `value`.
    #[inline(always)]
    fn equal(self, a: &Lanes, value: u8) -> u64 {
        let flags: Lanes = lanes!(|i| u8::from(a[i] == value));
        let mut bits = 0;
        for (i, eight) in flags.as_chunks().0.iter().enumerate() {
            // The product gathers the low bits of eight bytes in its top byte.
            bits |=
                (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * i);
        }
        bits
    }

    /// Whether some lane has its top bit set.
    #[inline(always)]
    fn any_negative(self, a: &Lanes) -> bool {
        a.iter().fold(0, |all, x| all | x) >= 128
    }

    /// The same for half a vector.
    #[inline(always)]
    fn any_negative_half(self, a: &Half) -> bool {
        a.iter().fold(0, |all, x| all | x) >= 128
    }

    /// `table[index]` in each lane, for indices below 16.
    #[inline(always)]
    fn look(self, table: &[u8; 16], index: &Lanes) -> Lanes {
        lanes!(|i| table[index[i] as usize & 15])
    }

    /// `yes` in the lanes where `keys` equals `key`, and `no` elsewhere.
    #[inline(always)]
    fn blend(self, keys: &Lanes, key: u8, yes: &Lanes, no: &Lanes) -> Lanes {
        // An `if` between two loads would become a choice of addresses, which does not vectorise.
        lanes!(|i| no[i] ^ (yes[i] ^ no[i]) & u8::from(keys[i] == key).wrapping_neg())
    }

    /// Mixes the lanes into a word, for hash tables.
    #[inline(always)]
    fn hash(self, a: &Lanes) -> u64 {
        let words = a.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).zip(HASH_FACTORS);
        words.fold(0, |sum, (word, factor)| {
            sum.wrapping_add((word ^ word >> 29).wrapping_mul(factor))
        })
    }

    /// `table[index % 64]` in each lane.
    #[inline(always)]
    fn permute(self, table: &Lanes, index: &Lanes) -> Lanes {
        lanes!(|i| table[index[i] as usize & 63])
    }

    /// `table[index]` in each lane, for indices below 32.
    #[inline(always)]
    fn permute_half(self, table: &Half, index: &Lanes) -> Lanes {
        let ([low, high], within) = (bytemuck::must_cast(*table), lanes!(|i| index[i] & 15));
        let (low, high) = (self.look(&low, &within), self.look(&high, &within));
        self.blend(&lanes!(|i| index[i] & 16), 0, &low, &high)
    }

    /// Lane i takes lane i XOR `offset`, for an offset below 64.
    #[inline(always)]
    fn xor_shuffle(self, a: &Lanes, offset: usize) -> Lanes {
        lanes!(|i| a[(i ^ offset) & 63])
    }

    /// The same for 32 lanes, and any offset.
    #[inline(always)]
    fn xor_shorts(self, a: &Shorts, offset: usize) -> Shorts {
        lanes!(|i| a[(i ^ offset) & 31])
    }

    /// Bit i says that lane i has its top bit set.
    #[inline(always)]
    fn negative_shorts(self, a: &Shorts) -> u32 {
        (0..32).fold(0, |bits, i| bits | u32::from(a[i] >> 15) << i)
    }

    /// Bit i says that word i is not zero.
    #[inline(always)]
    fn occupied(self, words: &[u64; 8]) -> u8 {
        (0..8).fold(0, |bits, i| bits | u8::from(words[i] != 0) << i)
    }

    /// Whether some word is less than `bound`.
    #[inline(always)]
    fn any_below(self, words: &[u64; 8], bound: u64) -> bool {
        words.iter().fold(false, |any, &word| any | (word < bound))
    }

    /// The sum of `terms`, which are below 64, over the lanes where `keys` equals `key`.
    #[inline(always)]
    fn sum_where(self, terms: &[Lanes], keys: &[Lanes], key: u8) -> u32 {
        let mut total = 0u32;
        for (terms, keys) in terms.iter().zip(keys) {
            let kept: Lanes = lanes!(|i| if keys[i] == key { terms[i] } else { 0 });
            total = total.wrapping_add(kept.iter().map(|&x| u16::from(x)).sum::<u16>().into());
        }
        total
    }

    /// Makes four such sums, and says by a bit for each which are over and which at their bounds.
    /// Each key comes in all bytes of a word, and the bounds are below 2^31.
    #[inline(always)]
    fn compare_sums(
        self,
        terms: &[Lanes],
        tables: [&[Lanes]; 4],
        keys: &[u64; 4],
        bounds: &[u32; 4],
    ) -> (u32, u32) {
        let (mut over, mut equal) = (0, 0);
        for j in 0..4 {
            let sum = self.sum_where(terms, tables[j], keys[j] as u8);
            over |= u32::from(sum > bounds[j]) << j;
            equal |= u32::from(sum == bounds[j]) << j;
        }
        (over, equal)
    }

    /// Zeroes the lanes whose bit in `mask` is clear.
    #[inline(always)]
    fn select(self, mask: u32, a: &Shorts) -> Shorts {
        let halves = [mask as u16, (mask >> 16) as u16];
        lanes!(|i| if halves[i / 16] & (1 << (i % 16)) != 0 { a[i] } else { 0 })
    }

    /// The Walsh-Hadamard transform of the 32 lanes, modulo 2^16.
    #[inline(always)]
    fn walsh(self, a: &Shorts) -> Shorts {
        let mut a = *a;
        // Five equal perfect-shuffle stages make the transform, and they vectorise.
        for _ in 0..5 {
            a = lanes!(|i| {
                let (x, y) = (a[i / 2], a[i / 2 + 16]);
                if i % 2 == 0 { x.wrapping_add(y) } else { x.wrapping_sub(y) }
            });
        }
        a
    }
}

/// The instructions that the compiler may assume for the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Portable;

impl Isa for Portable {}

impl Portable {
    #[inline(never)]
    pub fn run<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;
    use std::cmp::Ordering::{Equal, Greater};

    use proptest::prelude::*;

    use super::*;
    use crate::kernel::{Level, vectorised};

    fn agrees_with_definitions(isa: impl Isa, a: &Lanes, b: &Lanes, mask: u64) {
        let bit = |i: usize| mask >> i & 1 == 1;
        let small: Lanes = from_fn(|i| b[i] & 15);
        let shorts: Shorts = from_fn(|i| u16::from_le_bytes([a[i], b[i]]));
        let (table, key, offset) = (from_fn(|i| a[i]), small[0], b[1] as usize & 63);
        let matches = || (0..64).filter(|&i| small[i] == key);
        assert_eq!(isa.equal(&small, key), matches().map(|i| 1 << i).sum::<u64>());
        assert_eq!(
            isa.sum_where(&[a.map(|x| x | 192).map(|x| !x); 6], &[small; 6], key),
            matches().map(|i| 6 * (!a[i] as u32 % 64)).sum::<u32>()
        );
        let (terms, tables) = ([a.map(|x| x % 64); 5], [[small; 5], [a.map(|x| x % 16); 5]]);
        let (tables, keys) = (from_fn(|j| &tables[j % 2][..]), from_fn::<_, 4, _>(|j| small[j]));
        let sums = from_fn::<_, 4, _>(|j| Portable.sum_where(&terms, tables[j], keys[j]));
        let bounds = from_fn(|j| (sums[j] + u32::from(a[j] % 3)).saturating_sub(1));
        let bits = |order| (0..4).map(|j| u32::from(sums[j].cmp(&bounds[j]) == order) << j).sum();
        let keys = keys.map(|key| u64::from_le_bytes([key; 8]));
        assert_eq!(isa.compare_sums(&terms, tables, &keys, &bounds), (bits(Greater), bits(Equal)));
        let one_high = from_fn(|i| if i == offset { a[i] } else { small[i] });
        assert_eq!(isa.any_negative(&one_high), a[offset] >= 128);
        assert_eq!(
            isa.any_negative_half(&from_fn(|i| one_high[i])),
            offset < 32 && a[offset] >= 128
        );
        assert_eq!(isa.look(&table, &small), from_fn(|i| a[small[i] as usize]));
        assert_eq!(
            isa.blend(&small, key, a, b),
            from_fn(|i| if small[i] == key { a[i] } else { b[i] })
        );
        assert_eq!(isa.hash(a), Portable.hash(a));
        assert_eq!(isa.permute(a, b), from_fn(|i| a[b[i] as usize % 64]));
        let (half, below) = (from_fn(|i| a[i]), b.map(|x| x % 32));
        assert_eq!(isa.permute_half(&half, &below), from_fn(|i| a[below[i] as usize]));
        let values: [u64; 8] = bytemuck::must_cast(*a);
        assert_eq!(isa.occupied(&from_fn(|i| mask & 1 << i)), mask as u8);
        let least = values.into_iter().min().unwrap();
        assert!(isa.any_below(&values, least + 1) && !isa.any_below(&values, least));
        assert_eq!(isa.xor_shuffle(a, offset), from_fn(|i| a[i ^ offset]));
        assert_eq!(isa.xor_shorts(&shorts, offset), from_fn(|i| shorts[i ^ (offset % 32)]));
        let negative = (0..32).filter(|&i| b[i] >= 128).map(|i| 1 << i);
        assert_eq!(isa.negative_shorts(&shorts), negative.sum::<u32>());
        assert_eq!(isa.select(mask as u32, &shorts), from_fn(|i| shorts[i] * u16::from(bit(i))));
        let sign = |i: usize| if i.count_ones() % 2 == 1 { -1 } else { 1 };
        let transform = |u: usize| (0..32).map(|i| sign(i & u) * shorts[i] as i32).sum::<i32>();
        assert_eq!(isa.walsh(&shorts), from_fn(|u| transform(u) as u16));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]
        #[test]
        fn every_level_meets_the_definitions(a in any::<Lanes>(), b in any::<Lanes>(), mask in any::<u64>()) {
            for level in Level::available() {
                vectorised!(level, |isa| agrees_with_definitions(isa, &a, &b, mask));
            }
        }
    }
}
