//! A program that uses every public item that release 3 added.
//!
//! Bindings spell out their types, since a user's program may do so.

use std::fmt::Debug;
use std::sync::Arc;

use fgt_basis::{Basis, BasisKind, Fourier, Kernel, Smooth};
use fgt_chain::{Chain, Clusterer, Coarsening, Distance, Graph, Pairs, Partition};
use fgt_formats::{Ids, Reader};
use fgt_plot::{Axis, Chart, Figure, Format, Series, Style};
use fgt_transform::{Bank, Denoised, Denoiser, Domain, Noise, Transform};

use crate::workspace;

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

// A call to one of these compiles only if the type has the traits.
fn is_shareable<T: Debug + Clone + Send + Sync>() {}
fn is_plain<T: Debug + Copy + Send + Sync + Eq>() {}

const SIGNAL: [f64; 4] = [1.0, 3.0, 6.0, 8.0];

fn path() -> Graph {
    Graph::from_edges(4, (0..3).map(|vertex| (vertex, vertex + 1, 1.0))).unwrap()
}

fn halves() -> Chain {
    Chain::from_parents(&path(), vec![vec![0, 0, 1, 1]]).unwrap()
}

fn names(words: &str) -> Vec<String> {
    words.split(' ').map(String::from).collect()
}

/// A user's clusterer that gives all levels at once.
struct AllAtOnce;

impl Clusterer for AllAtOnce {
    fn cluster(&self, _: &Graph, _: usize, _: u64) -> Result<Partition, fgt_chain::Error> {
        panic!("the chain must take all levels at once")
    }

    fn cluster_levels(
        &self,
        graph: &Graph,
        sizes: &[usize],
        seed: u64,
    ) -> Option<Result<Vec<Partition>, fgt_chain::Error>> {
        assert_eq!((graph.vertex_count(), sizes, seed), (4, &[2, 1][..], 7));
        Some([vec![0, 0, 1, 1], vec![0, 0]].into_iter().map(Partition::new).collect())
    }
}

#[test]
fn clusterers_that_give_all_levels_at_once() -> Outcome {
    let chain = Chain::build(&path(), &AllAtOnce, &Coarsening::sizes([2, 1]), 7)?;
    assert_eq!((chain.sizes(), chain.parents(2).labels()), (vec![4, 2, 1], &[0, 0, 1, 1][..]));

    is_shareable::<Pairs>();
    let pairs: fgt_transform::Pairs = Pairs::default();
    let levels: Option<Result<Vec<Partition>, fgt_chain::Error>> =
        pairs.cluster_levels(&path(), &[2usize, 1], 0u64);
    assert_eq!(levels.unwrap()?.iter().map(Partition::count).collect::<Vec<_>>(), [2, 1]);
    Ok(())
}

#[test]
fn the_smooth_basis() -> Outcome {
    is_shareable::<Smooth>();
    let smooth: Result<fgt_transform::Smooth, fgt_basis::Error> = Smooth::new(&halves());
    let portable: Result<Smooth, fgt_basis::Error> = smooth?.with_kernel(Kernel::Portable);
    let basis: Arc<dyn Basis> = Arc::new(portable?);

    let kind: BasisKind = "smooth".parse()?;
    assert_eq!((kind, kind.name(), kind.is_dense()), (BasisKind::Smooth, "smooth", false));
    assert!(BasisKind::ALL.contains(&kind) && kind.to_string() == "smooth");
    kind.ensure_fits(4, 1)?;
    let of_kind = Fourier::new(&*kind.build(&halves())?).dft(&SIGNAL, 1)?;
    for (found, expected) in Fourier::new(&*basis).dft(&SIGNAL, 1)?.iter().zip(of_kind) {
        assert!((found - expected).abs() < 1e-12);
    }
    assert_eq!(Transform::decimated(basis, &Bank::sharp())?.coefficient_count(), 6);
    Ok(())
}

#[test]
fn denoising_counts() -> Outcome {
    is_plain::<Noise>();
    assert_eq!(Noise::default(), Noise::Gaussian);
    let denoiser: Denoiser = Denoiser::default().noise(Noise::Poisson);
    let transforms = [Transform::haar(&halves(), &Bank::sharp())?.in_domain(Domain::Spectral)?];
    let Denoised { signal, smooth_share, .. } = denoiser.apply(&transforms, &SIGNAL, 1)?;
    let smooth_share: f64 = smooth_share;
    assert!(signal.len() == 4 && (0.0..=1.0).contains(&smooth_share));
    assert!(denoiser.apply(&transforms, &SIGNAL.map(|count| -count), 1).is_err());
    Ok(())
}

#[test]
fn the_readers_settings() -> Outcome {
    let folder = workspace();
    let ids = Ids::named(names("A B C D E F"));
    let reader = Reader::default();
    assert!(reader.time_columns.is_empty() && !reader.great_circle);
    assert_eq!((reader.time_format, reader.signal_header), (None, None));

    let mut reader = Reader::default();
    reader.has_time_steps = true;
    reader.time_columns = names("when");
    reader.time_format = Some(String::from("%d/%m/%Y"));
    reader.signal_header = Some(true);
    let signal = reader.read_signal(&folder.path().join("daily.csv"), &ids)?;
    assert_eq!(signal.values()[..3], [1.5, 2.5, 3.5]);

    let mut reader = Reader::default();
    reader.great_circle = true;
    let points = reader.read_points(&folder.path().join("degrees.csv"))?;
    assert_eq!(points.distance, Distance::GreatCircle);
    Ok(())
}

#[test]
fn named_places_and_grey_safe_figures() -> Outcome {
    let places: &[&str] = &["first", "second"];
    let axis: Axis = Axis::categories("place", places);
    let series = [Series::markers("markers", 0, vec![(0.0, 1.0), (1.0, 4.0)])];
    let figure = Figure::charts(1, [Chart::new("chart", axis, Axis::linear("y"), series)]);
    let mut style = Style::default();
    assert!(!style.grey_safe);
    style.grey_safe = true;
    assert!(String::from_utf8(figure.draw(&style)?.export(Format::Svg)?)?.contains("<svg"));
    Ok(())
}
