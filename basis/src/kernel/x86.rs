//! The scan's vector operations in AVX-512 and AVX2.
//!
//! pulp's tokens prove that the processor has the instructions, which leaves only masked loads and
//! stores unsafe. `Real` is sealed, so a `T` of 8 bytes is `f64` and any other is `f32`.
#![allow(unsafe_code)]

use std::arch::x86_64::{__m256d, __m512d};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::run::TABLE;
use super::scan::{Choice, Lanes};
use crate::Real;

impl Lanes<8> for V4 {
    type Vector = __m512d;

    #[inline(always)]
    fn add_product(self, sum: __m512d, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_fmadd_pd(a, b, sum)
    }

    #[inline(always)]
    fn sub_product(self, sum: __m512d, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_fnmadd_pd(a, b, sum)
    }

    #[inline(always)]
    fn mul(self, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_mul_pd(a, b)
    }

    #[inline(always)]
    fn add_where(self, mask: u8, a: __m512d, b: __m512d) -> __m512d {
        self.avx512f._mm512_mask_add_pd(a, mask, a, b)
    }

    #[inline(always)]
    fn window(self, low: __m512d, high: __m512d, offset: usize) -> __m512d {
        let (low, high) = (cast(low), cast(high));
        cast(match offset {
            1 => self.avx512f._mm512_alignr_epi64::<1>(high, low),
            2 => self.avx512f._mm512_alignr_epi64::<2>(high, low),
            4 => self.avx512f._mm512_alignr_epi64::<4>(high, low),
            6 => self.avx512f._mm512_alignr_epi64::<6>(high, low),
            _ => self.avx512f._mm512_alignr_epi64::<7>(high, low),
        })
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
    fn compress<T: Real>(self, chosen: &Choice, vector: __m512d, output: &mut &mut [T]) {
        // In a register first: compressing straight to memory is microcoded on AMD.
        let packed = self.avx512f._mm512_mask_compress_pd(vector, chosen.mask(), vector);
        let (output, places) = chosen.take_last(output);
        let start = output.as_mut_ptr();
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
    fn expand<T: Real>(self, chosen: &Choice, input: &mut &[T]) -> __m512d {
        let (input, places) = chosen.take_first(input);
        let start = input.as_ptr();
        // SAFETY: the mask covers no more lanes than `input` has values, and others are not read.
        let packed = unsafe {
            if size_of::<T>() == 8 {
                self.avx512f._mm512_maskz_loadu_pd(places, start.cast())
            } else {
                self.avx512f
                    ._mm512_cvtps_pd(self.avx512f._mm256_maskz_loadu_ps(places, start.cast()))
            }
        };
        self.avx512f._mm512_maskz_expand_pd(chosen.mask(), packed)
    }

    #[inline(always)]
    fn look_up(self, table: &[f64; TABLE], tails: &[u8; 8]) -> __m512d {
        let [low, high]: [__m512d; 2] = cast(*table);
        let indices = self.avx512f._mm512_cvtepu8_epi64(cast([*tails, [0; 8]]));
        self.avx512f._mm512_permutex2var_pd(low, indices, high)
    }

    #[inline(always)]
    fn linked(self, tails: &[u8; 8]) -> u8 {
        !self.sse2._mm_movemask_epi8(self.sse2._mm_cmpeq_epi8(cast([*tails, [0; 8]]), cast(0u128)))
            as u8
    }
}

/// AVX2 has no mask registers, so each of the 16 masks is looked up as a vector.
#[derive(Clone, Copy)]
#[repr(align(128))]
struct MaskForms {
    lanes: [i64; 4],
    narrow: [i32; 4],
    /// Permutations of 32-bit halves that pack the mask's lanes to the front, and spread them back.
    pack: [u32; 8],
    spread: [u32; 8],
}

static MASKS: [MaskForms; 16] = {
    let mut forms =
        [const { MaskForms { lanes: [0; 4], narrow: [0; 4], pack: [0; 8], spread: [0; 8] } }; 16];
    let mut index = 0;
    while index < 16 * 8 {
        let (mask, lane, half) = (index / 8, index % 8 / 2, index % 2);
        if mask >> lane & 1 == 1 {
            let rank = (mask as u32 & ((1 << lane) - 1)).count_ones() as usize;
            (forms[mask].lanes[lane], forms[mask].narrow[lane]) = (-1, -1);
            forms[mask].pack[2 * rank + half] = (2 * lane + half) as u32;
            forms[mask].spread[2 * lane + half] = (2 * rank + half) as u32;
        }
        index += 1;
    }
    forms
};

#[inline(always)]
fn forms(mask: u8) -> &'static MaskForms {
    &MASKS[usize::from(mask) % 16]
}

impl Lanes<4> for V3 {
    type Vector = __m256d;

    #[inline(always)]
    fn add_product(self, sum: __m256d, a: __m256d, b: __m256d) -> __m256d {
        self.fma._mm256_fmadd_pd(a, b, sum)
    }

    #[inline(always)]
    fn sub_product(self, sum: __m256d, a: __m256d, b: __m256d) -> __m256d {
        self.fma._mm256_fnmadd_pd(a, b, sum)
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        self.avx._mm256_mul_pd(a, b)
    }

    #[inline(always)]
    fn add_where(self, mask: u8, a: __m256d, b: __m256d) -> __m256d {
        self.avx._mm256_add_pd(a, self.avx._mm256_and_pd(b, cast(forms(mask).lanes)))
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
    fn compress<T: Real>(self, chosen: &Choice, vector: __m256d, output: &mut &mut [T]) {
        let packed =
            cast(self.avx2._mm256_permutevar8x32_ps(cast(vector), cast(forms(chosen.mask()).pack)));
        let (output, places) = chosen.take_last(output);
        let (start, MaskForms { lanes: wide, narrow, .. }) = (output.as_mut_ptr(), *forms(places));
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
    fn expand<T: Real>(self, chosen: &Choice, input: &mut &[T]) -> __m256d {
        let (input, places) = chosen.take_first(input);
        let (start, MaskForms { lanes: wide, narrow, .. }) = (input.as_ptr(), *forms(places));
        // SAFETY: the mask covers no more lanes than `input` has values, and others are not read.
        let packed = unsafe {
            if size_of::<T>() == 8 {
                self.avx._mm256_maskload_pd(start.cast(), cast(wide))
            } else {
                self.avx._mm256_cvtps_pd(self.avx._mm_maskload_ps(start.cast(), cast(narrow)))
            }
        };
        let forms = forms(chosen.mask());
        self.avx._mm256_and_pd(
            cast(self.avx2._mm256_permutevar8x32_ps(cast(packed), cast(forms.spread))),
            cast(forms.lanes),
        )
    }

    #[inline(always)]
    fn look_up(self, table: &[f64; TABLE], tails: &[u8; 4]) -> __m256d {
        cast(tails.map(|tail| table[usize::from(tail) % TABLE]))
    }

    #[inline(always)]
    fn linked(self, tails: &[u8; 4]) -> u8 {
        !self.sse2._mm_movemask_epi8(
            self.sse2._mm_cmpeq_epi8(cast([*tails, [0; 4], [0; 4], [0; 4]]), cast(0u128)),
        ) as u8
    }
}
