//! Compact storage for a filter's values.
//!
//! A filter is mostly 0 or 1, with smooth ramps in between. So it is held as consecutive *pieces*:
//! runs of zeros, runs of ones, stored values, and ramps that [`compacted`] has replaced by
//! polynomials. Callers see each piece as a [`Stretch`], and can skip or copy the constant ones.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use crate::smooth::{BLOCK, Polynomial};

/// A shorter run of zeros or ones is stored as values, since its own piece would cost more than it
/// saves.
const MIN_RUN: usize = 16;
/// Polynomials are evaluated this many at a time, into a buffer on the stack.
const BLOCKS_AT_ONCE: usize = 8;
/// A thread fits this many blocks at least.
const BLOCKS_PER_TASK: usize = 256;

/// One value for each basis vector. Long runs of 0 and 1 are neither stored nor multiplied.
#[derive(Debug, Clone)]
pub struct Filter {
    pieces: Vec<(Range<usize>, Piece)>,
    len: usize,
}

impl PartialEq for Filter {
    fn eq(&self, other: &Self) -> bool {
        self.values() == other.values()
    }
}

#[derive(Debug, Clone)]
enum Piece {
    Zeros,
    Ones,
    Values(Box<[f64]>),
    /// A polynomial for each block. The values are computed and cached only if
    /// [`Filter::stretches`] has to return a slice of them.
    Smooth(Box<[Polynomial]>, OnceLock<Box<[f64]>>),
}

/// What a [`Filter`] holds over a range of indices.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stretch<'a> {
    /// Zeros only.
    Zeros,
    /// Ones only.
    Ones,
    /// A value for each index of the range.
    Values(&'a [f64]),
}

impl Filter {
    /// Stores `values`.
    pub fn new(values: &[f64]) -> Self {
        let mut pieces = Vec::new();
        // The pieces cover the values before `stored`; `start` is that of the current run.
        let mut stored = 0;
        let mut start = 0;
        let flush = |pieces: &mut Vec<_>, range: Range<usize>| {
            if !range.is_empty() {
                pieces.push((range.clone(), Piece::Values(values[range].into())));
            }
        };
        for run in values.chunk_by(|a, b| a == b) {
            let end = start + run.len();
            if run.len() >= MIN_RUN && (run[0] == 0.0 || run[0] == 1.0) {
                flush(&mut pieces, stored..start);
                pieces.push((start..end, if run[0] == 0.0 { Piece::Zeros } else { Piece::Ones }));
                stored = end;
            }
            start = end;
        }
        flush(&mut pieces, stored..values.len());
        Self { pieces, len: values.len() }
    }

    /// The number of values.
    pub fn size(&self) -> usize {
        self.len
    }

    /// Every value.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.len];
        for_each_stretch(self, 0..self.len, |range, stretch| match stretch {
            Stretch::Zeros => {}
            Stretch::Ones => values[range].fill(1.0),
            Stretch::Values(stored) => values[range].copy_from_slice(stored),
        });
        values
    }

    /// The stretches that cover `within`, cut to it, in order. Indices past the end are left out.
    #[inline]
    pub fn stretches(
        &self,
        within: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, Stretch<'_>)> {
        self.pieces_within(within)
            .map(|(in_filter, in_piece, piece)| (in_filter, piece.stretch(in_piece)))
    }

    /// The pieces that overlap `within`. Each comes with the overlap, first as indices of the
    /// filter and then as indices of the piece.
    #[inline(always)]
    fn pieces_within(
        &self,
        within: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, Range<usize>, &Piece)> {
        let first = self.pieces.partition_point(|(range, _)| range.end <= within.start);
        self.pieces[first..].iter().map_while(move |(range, piece)| {
            let in_filter = range.start.max(within.start)..range.end.min(within.end);
            if in_filter.is_empty() {
                return None;
            }
            let in_piece = in_filter.start - range.start..in_filter.end - range.start;
            Some((in_filter, in_piece, piece))
        })
    }
}

impl Piece {
    #[inline]
    fn stretch(&self, in_piece: Range<usize>) -> Stretch<'_> {
        match self {
            Self::Zeros => Stretch::Zeros,
            Self::Ones => Stretch::Ones,
            Self::Values(values) => Stretch::Values(&values[in_piece]),
            Self::Smooth(polynomials, values) => {
                Stretch::Values(&values.get_or_init(|| expand(polynomials))[in_piece])
            }
        }
    }
}

fn expand(polynomials: &[Polynomial]) -> Box<[f64]> {
    let mut blocks = vec![[0.0; BLOCK]; polynomials.len()];
    polynomials.iter().zip(&mut blocks).for_each(|(polynomial, block)| polynomial.evaluate(block));
    blocks.into_flattened().into()
}

/// The same filter to within 1e-15, in a sixth of the memory wherever it is smooth: each block of
/// stored values that a polynomial fits is replaced by it.
pub fn compacted(filter: &Filter) -> Filter {
    let mut pieces = Vec::new();
    for (range, piece) in &filter.pieces {
        let Piece::Values(values) = piece else {
            pieces.push((range.clone(), piece.clone()));
            continue;
        };
        let fit = |block: &[f64]| Polynomial::fit(block.try_into().ok()?);
        let fits: Vec<Option<Polynomial>> =
            values.par_chunks(BLOCK).with_min_len(BLOCKS_PER_TASK).map(fit).collect();
        let mut start = 0;
        for run in fits.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let end = values.len().min(start + BLOCK * run.len());
            let piece = match run[0] {
                Some(_) => Piece::Smooth(run.iter().flatten().copied().collect(), OnceLock::new()),
                None => Piece::Values(values[start..end].into()),
            };
            pieces.push((range.start + start..range.start + end, piece));
            start = end;
        }
    }
    pieces.shrink_to_fit();
    Filter { pieces, len: filter.len }
}

/// The number of zeros at the start if they are stored as a run, and otherwise 0.
pub fn leading_zeros(filter: &Filter) -> usize {
    match filter.pieces.first() {
        Some((range, Piece::Zeros)) => range.end,
        _ => 0,
    }
}

/// Whether `within` lies in a long run of ones. Indices past the end are left out.
pub fn is_one(filter: &Filter, within: Range<usize>) -> bool {
    filter.pieces_within(within).all(|(.., piece)| matches!(piece, Piece::Ones))
}

/// Calls `visit` with stretches that cover `within`, in order. Unlike [`Filter::stretches`], it
/// evaluates polynomials into a small buffer, so a compacted filter stays compact.
#[inline(always)]
pub fn for_each_stretch(
    filter: &Filter,
    within: Range<usize>,
    mut visit: impl FnMut(Range<usize>, Stretch<'_>),
) {
    for (mut in_filter, mut in_piece, piece) in filter.pieces_within(within) {
        let Piece::Smooth(polynomials, _) = piece else {
            visit(in_filter, piece.stretch(in_piece));
            continue;
        };
        let mut blocks = [[0.0; BLOCK]; BLOCKS_AT_ONCE];
        let needed = &polynomials[in_piece.start / BLOCK..in_piece.end.div_ceil(BLOCK)];
        for batch in needed.chunks(BLOCKS_AT_ONCE) {
            for (polynomial, block) in batch.iter().zip(&mut blocks) {
                polynomial.evaluate(block);
            }
            let skipped = in_piece.start % BLOCK;
            let count = in_piece.len().min(batch.len() * BLOCK - skipped);
            let values = &blocks.as_flattened()[skipped..skipped + count];
            visit(in_filter.start..in_filter.start + count, Stretch::Values(values));
            in_filter.start += count;
            in_piece.start += count;
        }
    }
}
