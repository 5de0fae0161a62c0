//! The [`Transform`] type and its accessors. [`plan`] builds one, [`apply`] runs it, and
//! [`buffers`] allocates for it.

mod apply;
mod buffers;
mod plan;

use std::sync::{Arc, Mutex, OnceLock};

use fgt_filters::Band;

pub use self::apply::Direction;
pub(crate) use self::plan::{check_filters, ensure_bank_fits};
use crate::coefficients::Layout;
use crate::origin::Origin;
use crate::polynomial::Matrix;
use crate::recipe::Engine;
use crate::{Domain, Error, Recipe};

/// A tight framelet system, decimated or not: plan it once, and apply it often.
///
/// A plan is immutable and can be shared between threads. It serves `f64` and `f32` signals of any
/// number of channels, stored row-major with a row for each vertex; a complex signal is two
/// channels. With a Haar basis, planning and both transforms take linear time. Large signals use
/// the current rayon pool, and give the same result on any number of threads.
///
/// ```
/// use fgt_transform::{Bank, Chain, Coarsening, Domain, GraphFamily, Matching, Transform};
///
/// let graph = "grid".parse::<GraphFamily>()?.generate(900, 0)?.graph;
/// let chain = Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0)?;
/// let transform = Transform::haar(&chain, &Bank::paper(2))?.in_domain(Domain::Spectral)?;
///
/// // The `_into` forms allocate nothing.
/// let mut coefficients = transform.zeros(2)?;
/// let mut scratch = transform.scratch(2);
/// transform.decompose_into(&vec![1.0_f32; 900 * 2], &mut coefficients, &mut scratch)?;
/// assert_eq!(coefficients.band("v0".parse()?)?[..2], [30.0, 30.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Transform {
    recipe: Recipe,
    layout: Layout,
    /// For polynomials, the Laplacian in the form that multiplies fastest.
    matrix: Option<Arc<Matrix>>,
    /// The fingerprint. It is computed on first use, since that costs about as much as a transform.
    origin: OnceLock<Origin>,
    /// The scratch space for one channel. The next call reuses it, since fresh memory
    /// is slow to touch for the first time.
    spare_scratch: Arc<Mutex<Vec<f64>>>,
}

impl Transform {
    /// What fixes this transform.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// The frame bounds (A, B), with A‖f‖² ≤ Σ coefficients² ≤ B‖f‖². Their distance from 1 bounds
    /// the round trip's relative error. It is no more than rounding, except for polynomials of a
    /// low degree.
    pub fn frame_bounds(&self) -> (f64, f64) {
        self.recipe.frame_bounds()
    }

    /// The domain of the coefficients.
    pub fn domain(&self) -> Domain {
        match self.recipe.engine() {
            Engine::Bands(bands) if bands.is_spectral => Domain::Spectral,
            _ => Domain::Vertex,
        }
    }

    /// The number of rows in a signal, N.
    pub fn vertex_count(&self) -> usize {
        match self.recipe.engine() {
            Engine::Bands(bands) => bands.basis.sizes()[0],
            Engine::Polynomial(polynomial) => polynomial.graph.vertex_count(),
        }
    }

    /// The number of coefficients in one channel, K.
    pub fn coefficient_count(&self) -> usize {
        self.layout.last().map_or(0, |(_, rows)| rows.end)
    }

    /// Each band with its number of rows, in the order of the
    /// [`Coefficients`](crate::Coefficients).
    pub fn bands(&self) -> impl ExactSizeIterator<Item = (Band, usize)> {
        self.layout.iter().map(|(band, rows)| (*band, rows.len()))
    }

    pub(crate) fn origin(&self) -> Result<Origin, Error> {
        if let Some(origin) = self.origin.get() {
            return Ok(origin.clone());
        }
        // This runs outside `get_or_init`, which would deadlock if rayon, while it waits for the
        // probe's transforms, ran another task that makes this call.
        let origin = Origin::of(&self.recipe)?;
        Ok(self.origin.get_or_init(|| origin).clone())
    }
}
