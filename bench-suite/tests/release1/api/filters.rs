use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;

use fgt_filters::{Band, Bank, Dyadic, Error, Filter, FilterBank, Stretch, Tables, smooth_step};

use super::{Outcome, energy};
use crate::assert_close;

const SIZES: [usize; 3] = [40, 16, 6];

#[track_caller]
fn assert_tight(bounds: (f64, f64)) {
    assert_close(&[bounds.0, bounds.1], &[1.0, 1.0], "frame bounds");
}

#[test]
fn bands_and_filters() -> Outcome {
    implements!(Band => Debug + Display + Copy + Hash + Ord + FromStr<Err = Error>);
    implements!(Filter => Debug + Clone + PartialEq);
    implements!(Stretch<'_> => Debug + Copy + PartialEq);
    for (band, name) in [(Band::Low { level: 0 }, "v0"), (Band::High { level: 2, pass: 1 }, "w2_1")]
    {
        let node_level: usize = match band {
            Band::Low { level } => level,
            Band::High { level, pass } => level + pass,
        };
        assert_eq!((band.to_string(), band.node_level()), (name.to_owned(), node_level));
        assert_eq!(name.parse::<Band>()?, band);
    }

    let values = [[0.0; 20], [0.5; 20], [1.0; 20]].concat();
    let filter = Filter::new(&values);
    assert_eq!((filter.size(), filter.values()), (60usize, values.clone()));
    let expand = |(range, stretch): (Range<usize>, Stretch<'_>)| match stretch {
        Stretch::Zeros => vec![0.0; range.len()],
        Stretch::Ones => vec![1.0; range.len()],
        Stretch::Values(stored) => <[f64]>::to_vec(stored),
    };
    assert_eq!(filter.stretches(5..55).flat_map(expand).collect::<Vec<_>>(), values[5..55]);
    assert_close(&[smooth_step(4usize, 0.5f64)], &[0.5], "the step's middle");
    Ok(())
}

#[test]
fn banks() -> Outcome {
    implements!(Bank => Debug + Clone + PartialEq + Default);
    implements!(FilterBank, Tables => Debug + Clone + PartialEq);
    assert_eq!(Bank::default(), Bank::paper(2usize));
    for bank in [
        Bank::paper(2).high_passes([3usize, 1]).zeta([0.3f64]).smoothness(2usize),
        Bank::authors(2usize),
        Bank::sharp(),
        Bank::general(2usize, 0.5f64),
        Bank::partitioned(0.5f64, [(0.5f64, 0.1f64)]),
    ] {
        let filters: FilterBank = bank.sample(&SIZES)?;
        let (sizes, bands): (&[usize], Vec<Band>) = (filters.sizes(), filters.bands(0usize));
        let generators: Vec<&Filter> = bands.iter().flat_map(|&b| filters.generator(b)).collect();
        let count: usize = generators.iter().map(|generator| generator.size()).sum();
        assert_eq!(bank.coefficient_count(sizes)?, count);
        assert_tight(filters.frame_bounds());

        let Tables { low, high } = filters.masks(2usize);
        let (low, high): (Vec<f64>, Vec<Vec<f64>>) = (low, high);
        let finest = Tables { low, high };
        assert_tight(finest.frame_bounds());
        assert_tight(
            FilterBank::from_masks(&SIZES, vec![finest, filters.masks(1)])?.frame_bounds(),
        );
        let generators: Vec<Tables> = vec![filters.generators(2usize), filters.generators(1)];
        assert_tight(FilterBank::from_generators(&SIZES, generators)?.frame_bounds());
    }
    Ok(())
}

#[test]
fn dyadic_families() -> Outcome {
    implements!(Dyadic => Debug + Copy + Eq);
    let spline = Dyadic::spline(2usize, 3usize)?;
    assert!(spline.is_spline() && !Dyadic::band_limited(2usize, 3usize)?.is_spline());
    let (bands, generators): (Vec<Band>, Vec<f64>) = (spline.bands(), spline.generators(0.7, 2.0));
    assert_close(&[energy(&generators)], &[1.0], "the generators' squares");
    let series: [Vec<Vec<f64>>; 2] =
        [spline.chebyshev(1e-6f64)?, spline.chebyshev_of_degree(10usize)?];
    assert_eq!([bands.len(), series[0].len(), series[1].len()], [7; 3]);
    Ok(())
}

#[test]
fn errors() {
    implements!(Error => std::error::Error + Clone + PartialEq + 'static);
    let (n, x): (usize, f64) = (1, 1.0);
    for error in [
        Error::Parameter(String::from("text")),
        Error::Sizes(vec![n]),
        Error::TableLength { level: n, found: n, expected: n },
        Error::NotTight { level: n, index: n, sum: x, expected: x },
        Error::Aliasing { level: n, index: n, value: x, coarse_size: n },
    ] {
        assert!(!error.to_string().is_empty());
    }
    let slack = Tables { low: vec![1.0, 0.0], high: vec![vec![0.0, 0.5]] };
    assert!(matches!(FilterBank::from_masks(&[2, 1], vec![slack]), Err(Error::NotTight { .. })));
    assert!(matches!(Bank::default().sample(&[2, 3]), Err(Error::Sizes(_))));
}
