//! Products of a spectrum with a filter, which skip the filter's runs of 0 and 1.

use std::ops::Range;

use fgt_filters::internal::for_each_stretch;
use fgt_filters::{Filter, Stretch};
use fgt_runtime::threads::by_blocks;

use crate::cost::{Cost, add, mul};
use crate::kernel::Isa;
use crate::registry::as_haar;
use crate::{Basis, Real};

/// Multiplies rows of `channels` values, in the instruction set of a basis.
#[derive(Clone, Copy)]
pub(crate) struct Multiplier {
    pub(crate) isa: Isa,
    pub(crate) channels: usize,
}

impl Multiplier {
    pub(crate) fn new(basis: &dyn Basis, channels: usize) -> Self {
        Self { isa: as_haar(basis).map_or_else(Isa::fastest, |haar| haar.isa), channels }
    }

    /// `output = filter · spectrum`, over the filter's length.
    pub(crate) fn set_all<T: Real>(self, filter: &Filter, spectrum: &[T], output: &mut [T]) {
        by_blocks(output, self.channels, 1, |rows, block| {
            self.set(filter, rows.clone(), &spectrum[rows.start * self.channels..], block);
        });
    }

    /// `sums += filter · spectrum`, over the filter's length.
    pub(crate) fn add_all<T: Real>(self, filter: &Filter, spectrum: &[T], sums: &mut [T]) {
        by_blocks(&mut sums[..spectrum.len()], self.channels, 1, |rows, block| {
            self.add(filter, rows.clone(), &spectrum[rows.start * self.channels..], block);
        });
    }

    /// `output = filter · input`, where both start at the first of `rows`.
    pub(crate) fn set<T: Real>(
        self,
        filter: &Filter,
        rows: Range<usize>,
        input: &[T],
        output: &mut [T],
    ) {
        self.apply::<false, T>(filter, rows, input, output);
    }

    /// `sums += filter · input`, where both start at the first of `rows`.
    pub(crate) fn add<T: Real>(
        self,
        filter: &Filter,
        rows: Range<usize>,
        input: &[T],
        sums: &mut [T],
    ) {
        self.apply::<true, T>(filter, rows, input, sums);
    }

    #[inline(never)]
    fn apply<const ADD: bool, T: Real>(
        self,
        filter: &Filter,
        rows: Range<usize>,
        input: &[T],
        output: &mut [T],
    ) {
        let Self { isa, channels } = self;
        let first = rows.start;
        isa.run(
            #[inline(always)]
            || {
                for_each_stretch(
                    filter,
                    rows,
                    #[inline(always)]
                    |rows, stretch| {
                        let values = (rows.start - first) * channels..(rows.end - first) * channels;
                        apply_stretch::<ADD, T>(
                            stretch,
                            channels,
                            &input[values.clone()],
                            &mut output[values],
                        );
                    },
                );
            },
        );
    }
}

/// The costs of [`Multiplier::set`] and of [`Multiplier::add`] on `rows`.
pub(crate) fn costs(filter: &Filter, rows: Range<usize>) -> [Cost; 2] {
    let mut adding = Cost::default();
    for_each_stretch(filter, rows, |rows, stretch| {
        adding.additions += if matches!(stretch, Stretch::Zeros) { 0 } else { rows.len() };
        adding.multiplications += if let Stretch::Values(_) = stretch { rows.len() } else { 0 };
    });
    [Cost { additions: 0, ..adding }, adding]
}

#[inline(always)]
fn apply_stretch<const ADD: bool, T: Real>(
    stretch: Stretch<'_>,
    channels: usize,
    input: &[T],
    output: &mut [T],
) {
    let combine = |gain: f64, input: T, output: &mut T| {
        let product = mul(gain, input.into());
        *output = T::from_f64(if ADD { add((*output).into(), product) } else { product });
    };
    match stretch {
        Stretch::Zeros if ADD => {}
        Stretch::Zeros => output.fill(T::default()),
        Stretch::Ones if ADD => {
            for (output, &input) in output.iter_mut().zip(input) {
                *output = T::from_f64(add((*output).into(), input.into()));
            }
        }
        Stretch::Ones => output.copy_from_slice(input),
        Stretch::Values(gains) if channels == 1 => {
            for ((output, &input), &gain) in output.iter_mut().zip(input).zip(gains) {
                combine(gain, input, output);
            }
        }
        Stretch::Values(gains) => {
            let rows = output.chunks_exact_mut(channels).zip(input.chunks_exact(channels));
            for ((output, input), &gain) in rows.zip(gains) {
                for (output, &input) in output.iter_mut().zip(input) {
                    combine(gain, input, output);
                }
            }
        }
    }
}
