//! What each implementation of each operation does.

use std::hint::black_box;
use std::sync::Arc;

use anyhow::{Result, ensure};
use fgt_transform::basis::Kernel;
use fgt_transform::{
    Accuracy, Bank, Chain, Coarsening, Domain, Dyadic, Fourier, Graph, Haar, Matching, Real,
    Transform,
};
use sprs::CsMatI;
use sprs::prod::{mul_acc_mat_vec_csc, mul_acc_mat_vec_csr};

use super::contest::Contest;
use super::contest::Implementation::{self, Floor, Portable, SparseMatrix, Tuned};
use crate::studies::signals::{check_round_trip, relative_error};

/// The top family's vectors make the matrix quadratic in N.
const MAX_SPARSE_VERTICES: usize = 30_000;
/// Beyond this, set-up and the undecimated transform take too long to repeat.
const MAX_SLOW_VERTICES: usize = 1_000_000;
/// PyGSP's default, for a like-for-like comparison.
const CHEBYSHEV_DEGREE: usize = 30;

pub(super) struct Plans<'a> {
    graph: &'a Graph,
    seed: u64,
    tuned: Arc<Haar>,
    portable: Arc<Haar>,
}

fn chain(graph: &Graph, seed: u64) -> Result<Chain> {
    Ok(Chain::build(graph, &Matching::default(), &Coarsening::default(), seed)?)
}

impl<'a> Plans<'a> {
    pub(super) fn new(graph: &'a Graph, seed: u64) -> Result<Self> {
        let tuned = Haar::new(&chain(graph, seed)?);
        Ok(Self {
            graph,
            seed,
            portable: Arc::new(tuned.clone().with_kernel(Kernel::Portable)?),
            tuned: Arc::new(tuned),
        })
    }

    pub(super) fn time(&self, contest: &mut Contest, signal: &[f64]) -> Result<()> {
        let (single, size) = (contest.channels == 1, self.graph.vertex_count());
        let matrix = (single && size <= MAX_SPARSE_VERTICES)
            .then(|| Fourier::new(&*self.tuned).sparse_matrix())
            .transpose()?;
        let rebuilt = self.time_fourier(contest, ["dft", "adft"], signal, matrix.as_ref())?;
        contest.note_error(&["dft", "adft"], check_round_trip(&rebuilt, signal)?);
        self.time_fourier(
            contest,
            ["dft-f32", "adft-f32"],
            &signal.iter().map(|&value| value as f32).collect::<Vec<_>>(),
            None,
        )?;
        self.time_framelets(contest, ["decompose", "reconstruct"], Domain::Spectral, signal)?;
        self.time_framelets(
            contest,
            ["decompose-vertex", "reconstruct-vertex"],
            Domain::Vertex,
            signal,
        )?;
        if single && size <= MAX_SLOW_VERTICES {
            let transform = Transform::undecimated_chebyshev(
                self.graph,
                &Dyadic::spline(2, 4)?,
                Accuracy::Degree(CHEBYSHEV_DEGREE),
            )?;
            let (mut coefficients, mut scratch) = (transform.zeros(1)?, transform.scratch(1));
            contest.time("undecimated", &[Tuned], |_| {
                Ok(transform.decompose_into(signal, &mut coefficients, &mut scratch)?)
            })?;
            contest.note_error(
                &["undecimated"],
                relative_error(&transform.reconstruct(&coefficients)?, signal),
            );
            let mut last = None;
            contest.time("graph-to-coefficients", &[Tuned], |_| {
                last = None;
                let transform = Transform::haar(&chain(self.graph, self.seed)?, &Bank::default())?;
                last = Some((transform.decompose(signal, 1)?, transform));
                Ok(())
            })?;
            if let Some((coefficients, transform)) = last {
                contest.note_error(
                    &["graph-to-coefficients"],
                    check_round_trip(&transform.reconstruct(&coefficients)?, signal)?,
                );
            }
        }
        Ok(())
    }

    fn haar(&self, implementation: Implementation) -> &Arc<Haar> {
        if implementation == Portable { &self.portable } else { &self.tuned }
    }

    /// Returns the signal after the round trip.
    fn time_fourier<T: Real>(
        &self,
        contest: &mut Contest,
        names: [&str; 2],
        signal: &[T],
        matrix: Option<&CsMatI<f64, u32, usize>>,
    ) -> Result<Vec<T>> {
        let entrants: Vec<_> = [Floor, SparseMatrix, Portable, Tuned]
            .into_iter()
            .filter(|&entrant| entrant != SparseMatrix || matrix.is_some())
            .collect();
        let (channels, mut scratch, mut input) = (
            contest.channels,
            Fourier::new(&*self.tuned).scratch(contest.channels),
            signal.to_vec(),
        );
        for (name, adjoint) in names.into_iter().zip([false, true]) {
            let mut output = vec![T::default(); signal.len()];
            let (wide, mut product): (Vec<f64>, _) = matrix.map_or_else(Default::default, |_| {
                (input.iter().map(|&value| value.into()).collect(), vec![0.0; input.len()])
            });
            contest.time(name, &entrants, |implementation| {
                let (input, fourier) =
                    (black_box(&input[..]), Fourier::new(&**self.haar(implementation)));
                match (implementation, matrix) {
                    (Floor, _) => self.tuned.gather_into(input, channels, &mut output)?,
                    (SparseMatrix, Some(matrix)) => multiply(matrix, adjoint, &wide, &mut product),
                    _ if adjoint => {
                        fourier.adft_into(input, channels, &mut output, &mut scratch)?
                    }
                    _ => fourier.dft_into(input, channels, &mut output, &mut scratch)?,
                }
                Ok(())
            })?;
            let fast: Vec<f64> =
                output.iter().take(product.len()).map(|&value| value.into()).collect();
            ensure!(
                relative_error(&product, &fast) < 1e-11,
                "the sparse matrix disagrees with the fast {name}"
            );
            input = output;
        }
        Ok(input)
    }

    fn time_framelets(
        &self,
        contest: &mut Contest,
        names: [&str; 2],
        domain: Domain,
        signal: &[f64],
    ) -> Result<()> {
        let plan = |implementation| {
            Transform::decimated(self.haar(implementation).clone(), &Bank::default())?
                .in_domain(domain)
        };
        let (tuned, portable, channels) = (plan(Tuned)?, plan(Portable)?, contest.channels);
        let pick = |implementation| if implementation == Portable { &portable } else { &tuned };
        let (mut coefficients, mut scratch, mut rebuilt) =
            (tuned.zeros(channels)?, tuned.scratch(channels), vec![0.0; signal.len()]);
        contest.time(names[0], &[Floor, Portable, Tuned], |implementation| {
            if implementation != Floor {
                return Ok(pick(implementation).decompose_into(
                    black_box(signal),
                    &mut coefficients,
                    &mut scratch,
                )?);
            }
            let (gathered, rest) = coefficients.values_mut().split_at_mut(signal.len());
            rest.fill(black_box(1.0));
            Ok(self.tuned.gather_into(black_box(signal), channels, gathered)?)
        })?;
        contest.time(names[1], &[Floor, Portable, Tuned], |implementation| {
            if implementation != Floor {
                return Ok(pick(implementation).reconstruct_into(
                    black_box(&coefficients),
                    &mut rebuilt,
                    &mut scratch,
                )?);
            }
            // Only N of the inputs have a place in the permutation; the rest are read in order.
            let (gathered, rest) = black_box(coefficients.values()).split_at(signal.len());
            black_box(rest.iter().fold(0, |bits, value| bits ^ value.to_bits()));
            Ok(self.tuned.gather_into(gathered, channels, &mut rebuilt)?)
        })?;
        contest.note_error(&names, check_round_trip(&rebuilt, signal)?);
        Ok(())
    }
}

fn multiply(matrix: &CsMatI<f64, u32, usize>, transposed: bool, input: &[f64], output: &mut [f64]) {
    output.fill(0.0);
    if transposed {
        mul_acc_mat_vec_csc(matrix.transpose_view(), input, output)
    } else {
        mul_acc_mat_vec_csr(matrix.view(), input, output)
    }
}
