//! The scan's vector operations in AVX-512 and AVX2.
//!
//! pulp's tokens prove that the processor has the instructions, which leaves only masked loads and
//! stores unsafe. `Real` is sealed, so a `T` of 8 bytes is `f64` and any other is `f32`.
#![allow(unsafe_code)]

use std::arch::x86_64::{__m256d, __m512d};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::run::{TABLE, WINDOW};
use super::scan::Lanes;
use crate::Real;

/// A mask of the first `len` lanes, or of all 8 if there are more.
#[inline(always)]
fn prefix(len: usize) -> u8 {
    ((1u32 << (len % 32)) - 1) as u8
}

impl Lanes<8> for V4 {
    type Vector = __m512d;

    #[inline(always)]
    fn add(self, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_add_pd(a, b)
    }

    #[inline(always)]
    fn sub(self, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_sub_pd(a, b)
    }

    #[inline(always)]
    fn mul(self, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_mul_pd(a, b)
    }

    #[inline(always)]
    fn add_where(self, mask: u32, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_mask_add_pd(a, mask as u8, a, b)
    }

    #[inline(always)]
    fn window(self, low: __m512d, high: __m512d, offset: usize) -> __m512d {
        let lanes: [usize; 8] = std::array::from_fn(|lane| lane + offset);
        self.avx512f._mm512_permutex2var_pd(low, cast(lanes), high)
    }

    #[inline(always)]
    fn broadcast_first(self, vector: __m512d) -> __m512d {
        self.avx512f._mm512_permutexvar_pd(cast([0u64; 8]), vector)
    }

    #[inline(always)]
    fn broadcast_last(self, vector: __m512d) -> __m512d {
        self.avx512f._mm512_permutexvar_pd(cast([7u64; 8]), vector)
    }

    #[inline(always)]
    fn compress<T: Real>(self, mask: u32, vector: __m512d, output: &mut [T]) {
        // In a register first: compressing straight to memory is microcoded on AMD.
        let packed = self.avx512f._mm512_mask_compress_pd(vector, mask as u8, vector);
        let (start, places) = (output.as_mut_ptr(), prefix(output.len()));
        // SAFETY: the mask covers no more lanes than `output` has places, and others are not touched.
        unsafe {
            if size_of::<T>() == 8 {
                self.avx512f._mm512_mask_storeu_pd(start.cast(), places, packed);
            } else {
                self.avx512f._mm256_mask_storeu_ps(
                    start.cast(),
                    places,
                    self.avx512f._mm512_cvtpd_ps(packed),
                );
            }
        }
    }

    #[inline(always)]
    fn expand<T: Real>(self, mask: u32, input: &[T]) -> __m512d {
        let (start, places) = (input.as_ptr(), prefix(input.len()));
        // SAFETY: the mask covers no more lanes than `input` has values, and others are not read.
        let packed = unsafe {
            if size_of::<T>() == 8 {
                self.avx512f._mm512_maskz_loadu_pd(places, start.cast())
            } else {
                self.avx512f
                    ._mm512_cvtps_pd(self.avx512f._mm256_maskz_loadu_ps(places, start.cast()))
            }
        };
        self.avx512f._mm512_maskz_expand_pd(mask as u8, packed)
    }

    #[inline(always)]
    fn look_up(self, table: &[f64; TABLE], tails: &[u8; WINDOW]) -> __m512d {
        let [low, high]: [__m512d; 2] = cast(*table);
        let indices =
            self.avx512f._mm512_cvtepu8_epi64(self.sse2._mm_srli_si128::<1>(cast(*tails)));
        self.avx512f._mm512_permutex2var_pd(low, indices, high)
    }

    #[inline(always)]
    fn zeros(self, tails: &[u8; WINDOW]) -> u32 {
        Lanes::<4>::zeros(*self, tails)
    }
}

/// AVX2 has no mask registers, so each of the 16 masks is looked up as a vector.
struct MaskForms {
    lanes: [i64; 4],
    /// Permutations of 32-bit halves that pack the mask's lanes to the front, and spread them back.
    pack: [u32; 8],
    spread: [u32; 8],
}

static MASKS: [MaskForms; 16] = {
    let mut forms = [const { MaskForms { lanes: [0; 4], pack: [0; 8], spread: [0; 8] } }; 16];
    let mut index = 0;
    while index < 16 * 8 {
        let (mask, lane, half) = (index / 8, index % 8 / 2, index % 2);
        if mask >> lane & 1 == 1 {
            let rank = (mask as u32 & ((1 << lane) - 1)).count_ones() as usize;
            forms[mask].lanes[lane] = -1;
            forms[mask].pack[2 * rank + half] = (2 * lane + half) as u32;
            forms[mask].spread[2 * lane + half] = (2 * rank + half) as u32;
        }
        index += 1;
    }
    forms
};

/// The first `len` lanes, or all 4 if there are more, as 64-bit and as 32-bit masks.
#[inline(always)]
fn prefix_lanes(len: usize) -> ([i64; 4], [i32; 4]) {
    let lanes = MASKS[usize::from(prefix(len)) % 16].lanes;
    (lanes, lanes.map(|lane| lane as i32))
}

impl Lanes<4> for V3 {
    type Vector = __m256d;

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        self.avx._mm256_add_pd(a, b)
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        self.avx._mm256_sub_pd(a, b)
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        self.avx._mm256_mul_pd(a, b)
    }

    #[inline(always)]
    fn add_where(self, mask: u32, a: __m256d, b: __m256d) -> __m256d {
        self.add(a, self.avx._mm256_and_pd(b, cast(MASKS[mask as usize % 16].lanes)))
    }

    #[inline(always)]
    fn window(self, low: __m256d, high: __m256d, offset: usize) -> __m256d {
        let middle = self.avx._mm256_permute2f128_pd::<0x21>(low, high);
        match offset {
            1 => self.avx._mm256_shuffle_pd::<0b0101>(low, middle),
            2 => middle,
            _ => self.avx._mm256_shuffle_pd::<0b0101>(middle, high),
        }
    }

    #[inline(always)]
    fn broadcast_first(self, vector: __m256d) -> __m256d {
        self.avx2._mm256_permute4x64_pd::<0>(vector)
    }

    #[inline(always)]
    fn broadcast_last(self, vector: __m256d) -> __m256d {
        self.avx2._mm256_permute4x64_pd::<0xFF>(vector)
    }

    #[inline(always)]
    fn compress<T: Real>(self, mask: u32, vector: __m256d, output: &mut [T]) {
        let packed = cast(
            self.avx2._mm256_permutevar8x32_ps(cast(vector), cast(MASKS[mask as usize % 16].pack)),
        );
        let (start, (wide, narrow)) = (output.as_mut_ptr(), prefix_lanes(output.len()));
        // SAFETY: the mask covers no more lanes than `output` has places, and others are not touched.
        unsafe {
            if size_of::<T>() == 8 {
                self.avx._mm256_maskstore_pd(start.cast(), cast(wide), packed);
            } else {
                self.avx._mm_maskstore_ps(
                    start.cast(),
                    cast(narrow),
                    self.avx._mm256_cvtpd_ps(packed),
                );
            }
        }
    }

    #[inline(always)]
    fn expand<T: Real>(self, mask: u32, input: &[T]) -> __m256d {
        let (start, (wide, narrow)) = (input.as_ptr(), prefix_lanes(input.len()));
        // SAFETY: the mask covers no more lanes than `input` has values, and others are not read.
        let packed = unsafe {
            if size_of::<T>() == 8 {
                self.avx._mm256_maskload_pd(start.cast(), cast(wide))
            } else {
                self.avx._mm256_cvtps_pd(self.avx._mm_maskload_ps(start.cast(), cast(narrow)))
            }
        };
        let forms = &MASKS[mask as usize % 16];
        self.avx._mm256_and_pd(
            cast(self.avx2._mm256_permutevar8x32_ps(cast(packed), cast(forms.spread))),
            cast(forms.lanes),
        )
    }

    #[inline(always)]
    fn look_up(self, table: &[f64; TABLE], tails: &[u8; WINDOW]) -> __m256d {
        cast([1, 2, 3, 4].map(|node| table[usize::from(tails[node]) % TABLE]))
    }

    #[inline(always)]
    fn zeros(self, tails: &[u8; WINDOW]) -> u32 {
        self.sse2._mm_movemask_epi8(self.sse2._mm_cmpeq_epi8(cast(*tails), cast([0u8; WINDOW])))
            as u32
    }
}
