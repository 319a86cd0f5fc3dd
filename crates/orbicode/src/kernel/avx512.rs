//! The kernels for AVX-512, as on Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;

use bytemuck::must_cast as cast;

use super::avx2::Avx2;
use super::lanes;
use super::{Half, Isa, Lanes, Shorts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512bitalg")
            && is_x86_feature_detected!("avx512vpopcntdq");
        Avx2::detect().filter(|_| present).map(Self)
    }

    #[inline(always)]
    pub fn run<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        #[target_feature(enable = "avx512vbmi,avx512bitalg,avx512vpopcntdq")]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        // SAFETY: `detect` found these features, or `self` would not exist.
        unsafe { enabled(body) }
    }
}

impl Isa for Avx512 {
    #[inline(always)]
    fn equal(self, a: &Lanes, value: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpeq_epi8_mask(cast(*a), _mm512_set1_epi8(value as i8)) }
    }

    #[inline(always)]
    fn any_negative(self, a: &Lanes) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_movepi8_mask(cast(*a)) != 0 }
    }

    #[inline(always)]
    fn any_negative_half(self, a: &Half) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_movemask_epi8(cast(*a)) != 0 }
    }

    #[inline(always)]
    fn look(self, table: &[u8; 16], index: &Lanes) -> Lanes {
        // SAFETY: `self` proves the features.
        unsafe { cast(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(cast(*table)), cast(*index))) }
    }

    #[inline(always)]
    fn blend(self, keys: &Lanes, key: u8, yes: &Lanes, no: &Lanes) -> Lanes {
        // SAFETY: `self` proves the features.
        unsafe { cast(_mm512_mask_blend_epi8(self.equal(keys, key), cast(*no), cast(*yes))) }
    }

    #[inline(always)]
    fn hash(self, a: &Lanes) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let mixed = _mm512_xor_si512(cast(*a), _mm512_srli_epi64::<29>(cast(*a)));
            _mm512_reduce_add_epi64(_mm512_mullo_epi64(mixed, cast(super::isa::HASH_FACTORS)))
                as u64
        }
    }

    #[inline(always)]
    fn permute(self, table: &Lanes, index: &Lanes) -> Lanes {
        // SAFETY: `self` proves the features.
        unsafe { cast(_mm512_permutexvar_epi8(cast(*index), cast(*table))) }
    }

    #[inline(always)]
    fn permute_half(self, table: &Half, index: &Lanes) -> Lanes {
        // SAFETY: `self` proves the features.
        unsafe { cast(_mm512_permutexvar_epi8(cast(*index), _mm512_zextsi256_si512(cast(*table)))) }
    }

    #[inline(always)]
    fn xor_shuffle(self, a: &Lanes, offset: usize) -> Lanes {
        self.permute(a, &lanes!(|i| (i ^ offset) as u8))
    }

    #[inline(always)]
    fn occupied(self, words: &[u64; 8]) -> u8 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_test_epi64_mask(cast(*words), cast(*words)) }
    }

    #[inline(always)]
    fn any_below(self, words: &[u64; 8], bound: u64) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmplt_epu64_mask(cast(*words), _mm512_set1_epi64(bound as i64)) != 0 }
    }

    #[inline(always)]
    fn xor_shorts(self, a: &Shorts, offset: usize) -> Shorts {
        let index: Shorts = lanes!(|i| (i ^ offset) as u16);
        // SAFETY: `self` proves the features.
        unsafe { cast(_mm512_permutexvar_epi16(cast(index), cast(*a))) }
    }

    #[inline(always)]
    fn negative_shorts(self, a: &Shorts) -> u32 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_movepi16_mask(cast(*a)) }
    }

    #[inline(always)]
    fn sum_where(self, terms: &[Lanes], keys: &[Lanes], key: u8) -> u32 {
        // SAFETY: `self` proves the features.
        unsafe {
            let zero = _mm512_setzero_si512();
            let mut sums = zero;
            for (terms, keys) in terms.chunks(4).zip(keys.chunks(4)) {
                let mut kept = zero;
                for (terms, keys) in terms.iter().zip(keys) {
                    kept = _mm512_mask_add_epi8(kept, self.equal(keys, key), kept, cast(*terms));
                }
                sums = _mm512_add_epi64(sums, _mm512_sad_epu8(kept, zero));
            }
            _mm512_reduce_add_epi64(sums) as u32
        }
    }

    #[inline(always)]
    fn compare_sums(
        self,
        terms: &[Lanes],
        tables: [&[Lanes]; 4],
        keys: &[u64; 4],
        bounds: &[u32; 4],
    ) -> (u32, u32) {
        // SAFETY: `self` proves the features.
        unsafe {
            let (zero, mut parts) = (_mm512_setzero_si512(), [_mm256_setzero_si256(); 4]);
            for j in 0..4 {
                let (key, mut sums) = (_mm512_set1_epi64(keys[j] as i64), zero);
                for (terms, table) in terms.chunks(4).zip(tables[j][..terms.len()].chunks(4)) {
                    let mut kept = zero;
                    for (terms, table) in terms.iter().zip(table) {
                        let hits = _mm512_cmpeq_epi8_mask(cast(*table), key);
                        kept = _mm512_mask_add_epi8(kept, hits, kept, cast(*terms));
                    }
                    sums = _mm512_add_epi64(sums, _mm512_sad_epu8(kept, zero));
                }
                let [low, high]: [__m256i; 2] = cast(sums);
                parts[j] = _mm256_add_epi64(low, high);
            }
            self.0.compare_parts(parts, bounds)
        }
    }

    #[inline(always)]
    fn select(self, mask: u32, a: &Shorts) -> Shorts {
        // SAFETY: `self` proves the features.
        unsafe { cast(_mm512_maskz_mov_epi16(mask, cast(*a))) }
    }

    #[inline(always)]
    fn walsh(self, a: &Shorts) -> Shorts {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut v: __m512i = cast(*a);
            macro_rules! stage {
                ($upper:expr, $partner:expr) => {
                    let partner = $partner;
                    v = _mm512_mask_sub_epi16(_mm512_add_epi16(partner, v), $upper, partner, v);
                };
            }
            stage!(0xAAAA_AAAA, _mm512_rol_epi32::<16>(v));
            stage!(0xCCCC_CCCC, _mm512_shuffle_epi32::<0xB1>(v));
            stage!(0xF0F0_F0F0, _mm512_shuffle_epi32::<0x4E>(v));
            stage!(0xFF00_FF00, _mm512_shuffle_i64x2::<0xB1>(v, v));
            stage!(0xFFFF_0000, _mm512_shuffle_i64x2::<0x4E>(v, v));
            cast(v)
        }
    }
}
