//! A level's families and weights, as the kernels read them.

use std::ops::Range;
use std::sync::LazyLock;

/// Families up to this size, of nodes of mass 1, take their weights from a table in registers.
pub(super) const TABLE: usize = 16;
/// A stored tail stops growing here. Such a family is summed in compensated blocks.
const LONG: u8 = u8::MAX;

/// The weights of a node of mass `own` whose later siblings have the mass `rest`.
fn weights(own: f64, rest: f64) -> (f64, f64) {
    if rest == 0.0 {
        return (0.0, 0.0);
    }
    let unit = (own * rest * (own + rest)).sqrt().recip();
    (rest * unit, own * unit)
}

static UNIT_WEIGHTS: LazyLock<[[f64; TABLE]; 2]> = LazyLock::new(|| {
    let both: [_; TABLE] = std::array::from_fn(|tail| weights(1.0, tail as f64));
    [both.map(|pair| pair.0), both.map(|pair| pair.1)]
});

#[derive(Debug, Clone)]
pub(crate) struct Families {
    /// Each node's number of later siblings, up to `LONG`.
    tails: Vec<u8>,
    /// Each node's `own` and `rest` weights, unless the table has them.
    weights: Option<[Vec<f64>; 2]>,
}

impl Families {
    /// `masses` is `None` if all are 1.
    pub(crate) fn new(sizes: &[u32], nodes: usize, masses: Option<&[u32]>) -> Self {
        let mut tails = vec![0; nodes];
        let mut start = 0;
        for &size in sizes {
            let family = &mut tails[start..start + size as usize];
            family
                .iter_mut()
                .rev()
                .zip(0u32..)
                .for_each(|(tail, later)| *tail = later.min(LONG.into()) as u8);
            start += size as usize;
        }
        let weights =
            (masses.is_some() || sizes.iter().any(|&size| size as usize > TABLE)).then(|| {
                let (mut own, mut rest, mut later) = (vec![0.0; nodes], vec![0.0; nodes], 0);
                for node in (0..nodes).rev() {
                    let mass = masses.map_or(1, |masses| masses[node]);
                    later *= u32::from(tails[node] != 0);
                    (own[node], rest[node]) = weights(mass.into(), later.into());
                    later += mass;
                }
                [own, rest]
            });
        Self { tails, weights }
    }

    pub(crate) fn sizes(&self) -> Vec<u32> {
        self.tails.split_inclusive(|&tail| tail == 0).map(|family| family.len() as u32).collect()
    }

    /// Synthesis of the whole level with each weight squared.
    pub(crate) fn synthesise_squares(&self, details: &[f64], parents: &[f64]) -> Vec<f64> {
        let run = self.run(0..self.tails.len(), false, None, 1);
        let (mut squares, mut details) = (Vec::with_capacity(run.len()), details.iter());
        for &parent in parents {
            let mut level = parent;
            for (node, detail) in (squares.len()..run.last_sibling(squares.len())).zip(&mut details)
            {
                let (own, rest) = run.weights_of(node);
                squares.push(level + own * own * detail);
                level += rest * rest * detail;
            }
            squares.push(level);
        }
        squares
    }

    pub(crate) fn has_long_family(&self, nodes: Range<usize>) -> bool {
        self.tails[nodes].contains(&LONG)
    }

    /// The whole families on `nodes`. `long` is what [`Families::has_long_family`] says of them.
    #[inline]
    pub(crate) fn run<'a>(
        &'a self,
        nodes: Range<usize>,
        long: bool,
        scales: Option<&'a [f64]>,
        channels: usize,
    ) -> Run<'a> {
        Run {
            tails: &self.tails[nodes.clone()],
            weights: match &self.weights {
                Some([own, rest]) => Weights::PerNode(&own[nodes.clone()], &rest[nodes.clone()]),
                None => Weights::ByTail(&UNIT_WEIGHTS),
            },
            scales: scales.map(|scales| &scales[nodes]),
            long,
            channels,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Weights<'a> {
    ByTail(&'a [[f64; TABLE]; 2]),
    PerNode(&'a [f64], &'a [f64]),
}

/// Consecutive whole families of one level.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(super) tails: &'a [u8],
    pub(super) weights: Weights<'a>,
    /// A factor on each node's value, as it is read or written.
    pub(super) scales: Option<&'a [f64]>,
    long: bool,
    pub(super) channels: usize,
}

impl Run<'_> {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.tails.len()
    }

    #[inline(always)]
    pub(super) fn needs_rows(&self) -> bool {
        self.long || self.channels > 1
    }

    #[inline(always)]
    pub(super) fn weights_of(&self, node: usize) -> (f64, f64) {
        match self.weights {
            Weights::PerNode(own, rest) => (own[node], rest[node]),
            Weights::ByTail([own, rest]) => {
                let tail = usize::from(self.tails[node]) % TABLE;
                (own[tail], rest[tail])
            }
        }
    }

    #[inline(always)]
    pub(super) fn scaled(&self, node: usize, value: f64) -> f64 {
        self.scales.map_or(value, |scales| value * scales[node])
    }

    /// The last node of the family of `node`.
    #[inline(always)]
    pub(super) fn last_sibling(&self, mut node: usize) -> usize {
        while self.tails[node] == LONG {
            node += usize::from(LONG);
        }
        node + usize::from(self.tails[node])
    }
}
