use std::ops::Range;

/// A shorter run of zeros or ones is stored as values: a stretch costs more than it would save.
const LEAST_RUN: usize = 16;

/// One value for each basis vector. Long runs of 0 and 1 are neither stored nor multiplied.
#[derive(Debug, Clone, PartialEq)]
pub struct Filter {
    pieces: Vec<(Range<usize>, Piece)>,
    len: usize,
}

#[derive(Debug, Clone, PartialEq)]
enum Piece {
    Zeros,
    Ones,
    Values(Box<[f64]>),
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
        let (mut stored, mut start) = (0, 0);
        let flush = |pieces: &mut Vec<_>, range: Range<usize>| {
            if !range.is_empty() {
                pieces.push((range.clone(), Piece::Values(values[range].into())));
            }
        };
        for run in values.chunk_by(|a, b| a == b) {
            let end = start + run.len();
            if run.len() >= LEAST_RUN && (run[0] == 0.0 || run[0] == 1.0) {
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

    /// The number of zeros at the start, if they are a long run, and else 0.
    #[doc(hidden)]
    pub fn leading_zeros(&self) -> usize {
        self.pieces.first().filter(|piece| piece.1 == Piece::Zeros).map_or(0, |piece| piece.0.end)
    }

    /// Every value.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.len];
        for (range, stretch) in self.stretches(0..self.len) {
            match stretch {
                Stretch::Zeros => {}
                Stretch::Ones => values[range].fill(1.0),
                Stretch::Values(stored) => values[range].copy_from_slice(stored),
            }
        }
        values
    }

    /// The stretches that cover `within`, cut to it, in order. Indices past the end are left out.
    #[inline]
    pub fn stretches(
        &self,
        within: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, Stretch<'_>)> {
        let first = self.pieces.partition_point(|(range, _)| range.end <= within.start);
        self.pieces[first..].iter().map_while(move |(range, piece)| {
            let cut = range.start.max(within.start)..range.end.min(within.end);
            (!cut.is_empty()).then(|| match piece {
                Piece::Zeros => (cut, Stretch::Zeros),
                Piece::Ones => (cut, Stretch::Ones),
                Piece::Values(values) => (
                    cut.clone(),
                    Stretch::Values(&values[cut.start - range.start..cut.end - range.start]),
                ),
            })
        })
    }
}
