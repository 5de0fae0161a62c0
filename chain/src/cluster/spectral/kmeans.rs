//! k-means by the linfa crate, from starting centres that are chosen here.
//!
//! linfa's own k-means++ start takes k times as long as [`spread`].

use faer::Mat;
use linfa::DatasetBase;
use linfa::traits::{Fit, Predict};
use linfa_clustering::{KMeans, KMeansInit};
use linfa_nn::distance::{Distance, L2Dist};
use ndarray::{Array2, ArrayView, Axis, Dimension};
use rand::Rng;
use rand::distributions::{Distribution, WeightedIndex};

use crate::Error;
use crate::seed::Generator;

const MAX_ITERATIONS: u64 = 30;
/// linfa damps its updates, so the centres never stop moving. They count as converged once they
/// move by less than this share of their norm.
const TOLERANCE: f64 = 0.01;
/// Each starting centre is the best of this many draws.
const DRAWS: usize = 3;

/// linfa's own distance adds its terms one by one, which would take most of the clustering's time.
#[derive(Debug, Clone, PartialEq)]
struct Euclidean;

impl Distance<f64> for Euclidean {
    fn distance<D: Dimension>(&self, a: ArrayView<'_, f64, D>, b: ArrayView<'_, f64, D>) -> f64 {
        self.rdistance(a, b).sqrt()
    }

    #[inline]
    fn rdistance<D: Dimension>(&self, a: ArrayView<'_, f64, D>, b: ArrayView<'_, f64, D>) -> f64 {
        let (Some(a), Some(b)) = (a.as_slice(), b.as_slice()) else {
            return L2Dist.rdistance(a, b);
        };
        let (a_groups, a_rest) = a.as_chunks::<8>();
        let (b_groups, b_rest) = b.as_chunks::<8>();
        let mut sums = [0.0; 8];
        let mut add = |a: &[f64], b: &[f64]| {
            sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += (a - b) * (a - b))
        };
        a_groups.iter().zip(b_groups).for_each(|(a, b)| add(a, b));
        add(a_rest, b_rest);
        sums.iter().sum()
    }

    fn rdist_to_dist(&self, square: f64) -> f64 {
        square.sqrt()
    }

    fn dist_to_rdist(&self, distance: f64) -> f64 {
        distance * distance
    }
}

/// Labels the rows of `points`, keeping the best of `starts` runs. Clusters may come out empty.
pub(super) fn cluster(
    points: &Mat<f64>,
    count: usize,
    starts: usize,
    random: &mut Generator,
) -> Result<Vec<u32>, Error> {
    let points = Array2::from_shape_fn(points.shape(), |index| points[index]);
    let run = |_| {
        let centres = points.select(Axis(0), &spread(&points, count, random));
        let tolerance = TOLERANCE * centres.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
        KMeans::params_with(count, random.clone(), Euclidean)
            .init_method(KMeansInit::Precomputed(centres))
            .n_runs(1)
            .max_n_iterations(MAX_ITERATIONS)
            .tolerance(tolerance.max(f64::MIN_POSITIVE))
            .fit(&DatasetBase::from(points.view()))
            .map_err(|error| Error::Backend(format!("k-means failed: {error}").into()))
    };
    let models = (0..starts).map(run).collect::<Result<Vec<_>, _>>()?;
    let best =
        models.iter().min_by(|a, b| a.inertia().total_cmp(&b.inertia())).expect("there is a start");
    Ok(best.predict(&points).iter().map(|&label| label as u32).collect())
}

/// Chooses `count` starting centres by greedy k-means++: candidates are drawn in proportion to
/// their squared distance from the nearest centre so far. Those distances are updated with each new
/// centre, and never recomputed.
fn spread(points: &Array2<f64>, count: usize, random: &mut Generator) -> Vec<usize> {
    let norms: Vec<f64> = points.outer_iter().map(|point| point.dot(&point)).collect();
    let nearer = |centre: usize, squares: &[f64]| -> Vec<f64> {
        let products = points.dot(&points.row(centre));
        let square = |index: usize| (norms[index] + norms[centre] - 2.0 * products[index]).max(0.0);
        squares.iter().enumerate().map(|(index, old)| old.min(square(index))).collect()
    };
    let mut centres = vec![random.gen_range(0..points.nrows() as u32) as usize];
    let mut squares = nearer(centres[0], &vec![f64::INFINITY; points.nrows()]);
    while centres.len() < count {
        // With every point on a centre, the remaining clusters stay empty.
        let Ok(odds) = WeightedIndex::new(&squares) else { break };
        let draws = odds
            .sample_iter(&mut *random)
            .take(DRAWS)
            .map(|centre| (centre, nearer(centre, &squares)));
        let best = draws
            .min_by(|a, b| a.1.iter().sum::<f64>().total_cmp(&b.1.iter().sum()))
            .expect("there is a draw");
        centres.push(best.0);
        squares = best.1;
    }
    centres.resize(count, centres[0]);
    centres
}
