use std::fmt::Debug;
use std::sync::Arc;

use fgt_transform::chain::memory::OutOfMemory;
use fgt_transform::filters::Filter;
use fgt_transform::operators::{convolve, downsample, upsample};
use fgt_transform::{
    Accuracy, Band, Bank, Basis, Budget, Coarsening, Coefficients, Compressed, Convolution,
    Denoised, Denoiser, Domain, Dyadic, Error, Gradients, Graph, Haar, Matching, Pooling, Real,
    Recipe, Rule, Transform, approximation_errors, compress, eigenvalue_bound,
};

use super::{Outcome, SIGNAL, energy, halves, path};
use crate::assert_close;

const LOW: Band = Band::Low { level: 0 };

fn haar() -> Arc<dyn Basis> {
    Arc::new(Haar::new(&halves()))
}

#[test]
fn re_exports_are_the_items_of_the_crates_beneath() {
    macro_rules! same {
        ($module:ident = $source:ident: $($name:ident),+) => {$(
            let _: fn(fgt_transform::$name) -> fgt_transform::$module::$name = |item| item;
            let _: fn(fgt_transform::$name) -> $source::$name = |item| item;
        )+};
    }
    same!(basis = fgt_basis: BasisKind, Haar, Laplacian);
    same!(chain = fgt_chain: Chain, Coarsening, Family, Graph, KMedoids, Matching, Metis);
    same!(chain = fgt_chain: Partition, Random, Spectral);
    same!(filters = fgt_filters: Band, Bank, Dyadic, FilterBank);
    let _: &dyn fgt_chain::Clusterer = &Matching::default() as &dyn fgt_transform::Clusterer;
    let basis: Arc<dyn fgt_basis::Basis> = haar();
    let fourier: fgt_basis::Fourier<'_> = fgt_transform::Fourier::new(&*basis);
    assert_eq!(fourier.size(), 4);
}

fn round_trip<T: Real>(transform: &Transform) -> Result<Vec<f64>, Error> {
    let signal = SIGNAL.map(T::from_f64);
    let coefficients: Coefficients<T> = transform.decompose::<T>(&signal, 1usize)?;
    let rebuilt: Vec<T> = transform.reconstruct::<T>(&coefficients)?;
    let mut reused: Coefficients<T> = transform.zeros::<T>(1usize)?;
    let mut scratch: Vec<f64> = transform.scratch(1usize);
    let mut output = [T::default(); 4];
    let () = transform.decompose_into::<T>(&signal, &mut reused, &mut scratch)?;
    let () = transform.reconstruct_into::<T>(&reused, &mut output, &mut scratch)?;
    assert_eq!((reused, &output[..]), (coefficients, &rebuilt[..]));
    Ok(rebuilt.into_iter().map(Into::into).collect())
}

#[test]
fn every_way_to_a_transform() -> Outcome {
    implements!(Transform, Recipe => Debug + Clone + 'static);
    implements!(Domain => Debug + Copy + Default + Eq);
    implements!(Accuracy => Debug + Copy + Default + PartialEq);
    assert_eq!(Accuracy::default(), Accuracy::Tolerance(1e-12f64));
    let (bank, spline) = (Bank::default(), Dyadic::spline(2, 2)?);
    let bound: f64 = eigenvalue_bound(&path());
    for transform in [
        Transform::haar(&halves(), &bank)?,
        Transform::decimated(haar(), &bank)?.in_domain(Domain::Spectral)?,
        Transform::decimated_to(haar(), &bank, 1usize)?,
        Transform::with_filters(haar(), &bank.sample(&[4, 2])?, 0usize)?,
        Transform::undecimated_chebyshev(&path(), &spline, Accuracy::Degree(40usize))?,
        Transform::undecimated_exact(&path(), &spline)?,
        Transform::undecimated(haar(), &Dyadic::band_limited(1, 2)?)?,
        Transform::undecimated_with_frequencies(haar(), &[0.0, 1.0, 2.0, 3.0], bound, &spline)?,
    ] {
        let recipe: &Recipe = transform.recipe();
        let recipe = match recipe.clone() {
            Recipe::Decimated { basis, generators, domain } => {
                let generators: Vec<(Band, Filter)> = generators;
                Recipe::Decimated { basis: basis as Arc<dyn Basis>, generators, domain }
            }
            Recipe::Undecimated { basis, generators, domain } => {
                let generators: Vec<(Band, Filter)> = generators;
                Recipe::Undecimated { basis: basis as Arc<dyn Basis>, generators, domain }
            }
            Recipe::Chebyshev { graph, bound, series } => {
                let (graph, bound, series): (Graph, f64, Vec<(Band, Vec<f64>)>) =
                    (graph, bound, series);
                Recipe::Chebyshev { graph, bound, series }
            }
            other => other,
        };
        let again = Transform::from_recipe(recipe)?;
        assert_close(&round_trip::<f64>(&again)?, &SIGNAL, "round trip");
        assert!((energy(&round_trip::<f32>(&transform)?) - energy(&SIGNAL)).abs() < 1e-4);
        let (lower, upper): (f64, f64) = again.frame_bounds();
        assert_close(&[lower, upper], &[1.0, 1.0], "frame bounds");
        let is_default = match again.domain() {
            Domain::Vertex => true,
            Domain::Spectral => false,
        };
        assert_eq!(is_default, transform.domain() == Domain::default());
    }
    Ok(())
}

#[test]
fn coefficients_and_framelets() -> Outcome {
    implements!(Coefficients, Coefficients<f32> => Debug + Clone + PartialEq);
    let transform = Transform::haar(&halves(), &Bank::sharp())?;
    assert_eq!((transform.vertex_count(), transform.coefficient_count()), (4usize, 6usize));
    let bands: Vec<(Band, usize)> = transform.bands().collect();
    assert_eq!((bands[0], transform.bands().len()), ((LOW, 2), 2));

    let mut coefficients: Coefficients = transform.decompose(&SIGNAL, 1)?;
    let low: &[f64] = coefficients.band(LOW)?;
    assert_eq!((coefficients.channels(), low), (1usize, &coefficients.values()[..2]));
    assert_eq!((coefficients.bands().len(), coefficients.bands().next()), (2, Some((LOW, low))));
    let framelet: Vec<f64> = transform.framelet(LOW, 0usize)?;
    let norms: Coefficients<f64> = transform.norms()?;
    assert_close(&[energy(&framelet).sqrt()], &norms.values()[..1], "a framelet's norm");
    let component: Vec<f64> = transform.component::<f64>(&coefficients, LOW)?;
    assert_close(&component, &[2.0, 2.0, 7.0, 7.0], "the approximation");

    assert_eq!(coefficients.bands_mut().len(), 2);
    coefficients.bands_mut().for_each(|(_, values): (Band, &mut [f64])| values.fill(1.0));
    <[f64]>::fill(coefficients.band_mut(LOW)?, 2.0);
    <[f64]>::reverse(coefficients.values_mut());
    assert_eq!(coefficients.values(), [1.0, 1.0, 1.0, 1.0, 2.0, 2.0]);
    Ok(())
}

#[test]
fn operators() -> Outcome {
    implements!(Convolution<'_> => Debug + Copy);
    implements!(Gradients<f64> => Debug + Clone + PartialEq);
    implements!(Pooling => Debug + Clone + 'static);
    let basis = haar();
    let mean: Vec<f64> = convolve::<f64>(&*basis, 1usize, &[1.0, 0.0, 0.0, 0.0], &SIGNAL, 1usize)?;
    assert_close(&mean, &[4.5; 4], "convolve");
    let coarse: Vec<f64> = downsample::<f64>(&*basis, 1usize, &SIGNAL, 1usize)?;
    let fine: Vec<f64> = upsample::<f64>(&*basis, 0usize, &coarse, 1usize)?;
    assert_close(&fine, &[2.0, 2.0, 7.0, 7.0], "upsample");

    let pooling = Pooling::new(&halves(), haar(), &Bank::sharp().sample(&[4, 2])?, 0usize)?;
    let graph: &Graph = pooling.graph();
    assert_eq!((pooling.vertex_count(), graph.vertex_count()), (4usize, 2));
    assert_close(&pooling.pool::<f64>(&SIGNAL, 1usize)?, &coarse, "pool");
    assert_close(&pooling.unpool::<f64>(&coarse, 1usize)?, &fine, "unpool");

    let transform = Transform::decimated(basis, &Bank::sharp())?.in_domain(Domain::Spectral)?;
    let convolution = Convolution::new(&transform)?;
    let gains = [1.0, 1.0, 0.0, 0.0, 0.0, 0.0];
    assert_close(&convolution.apply::<f64>(&gains, &SIGNAL, 1usize)?, &fine, "apply");
    let (mut output, mut scratch): (_, Vec<f64>) = ([0.0; 4], convolution.scratch(1usize));
    let () = convolution.apply_into::<f64>(&gains, &SIGNAL, 1, &mut output, &mut scratch)?;
    assert_close(&output, &fine, "apply_into");
    let Gradients { signal, gains, .. } =
        convolution.gradients::<f64>(&gains, &SIGNAL, &SIGNAL, 1)?;
    let (signal, gains): (Vec<f64>, Vec<f64>) = (signal, gains);
    assert_close(&signal, &fine, "the signal's gradient");
    assert_close(&[gains.iter().sum()], &[energy(&SIGNAL)], "the gains' gradient");
    let smoothed: Vec<f64> = convolution.of_signals::<f64>(&[0.5; 4], &SIGNAL, 1usize)?;
    assert_close(&smoothed, &mean, "of_signals");
    Ok(())
}

#[test]
fn compression() -> Outcome {
    implements!(Budget => Debug + Copy + PartialEq);
    implements!(Compressed => Debug + Clone + PartialEq);
    let errors: Vec<f64> = approximation_errors(&*haar(), &SIGNAL)?;
    for budget in [Budget::Share(0.5f64), Budget::RelativeError(0.2f64)] {
        let Compressed { signal, spectrum, kept, relative_error, .. } =
            compress(&*haar(), &SIGNAL, 1usize, budget)?;
        let (signal, spectrum): (Vec<f64>, Vec<f64>) = (signal, spectrum);
        assert_eq!(kept, vec![2usize]);
        assert_close(&signal, &[2.0, 2.0, 7.0, 7.0], "the approximation");
        assert_close(&[energy(&spectrum), relative_error], &[106.0, errors[2]], "its error");
    }
    Ok(())
}

#[test]
fn denoising() -> Outcome {
    implements!(Denoiser => Debug + Clone + PartialEq + Default);
    implements!(Denoised => Debug + Clone + PartialEq);
    implements!(Rule => Debug + Copy + Default + Eq);
    let shrunk = [Rule::JamesStein, Rule::Soft, Rule::Hard].map(|rule| rule.apply(2.0f64, 1.0f64));
    assert_eq!((shrunk, Rule::default()), ([1.5, 1.0, 2.0], Rule::JamesStein));

    let denoiser = Denoiser::default().chains(2usize).sigma(0.5f64).rule(Rule::Soft).wiener(false);
    let planned: [Vec<Transform>; 2] = [
        denoiser.plan(&path(), &Matching::default(), &Coarsening::to_root(), 0u64)?,
        denoiser.plan_with(&path(), 0u64, |_: u64| Ok::<_, Error>(haar()))?,
    ];
    for Denoised { signal, sigmas, .. } in [
        denoiser.denoise(&path(), &SIGNAL, 1usize, 0u64)?,
        denoiser.apply(&planned[0], &SIGNAL, 1usize)?,
        denoiser.apply(&planned[1], &SIGNAL, 1)?,
    ] {
        let (signal, sigmas): (Vec<f64>, Vec<f64>) = (signal, sigmas);
        assert_close(&[signal.iter().sum(), sigmas[0]], &[18.0, 0.5], "the sum and sigma");
    }
    Ok(())
}

#[test]
fn errors() -> Outcome {
    implements!(Error => std::error::Error + From<OutOfMemory> + 'static);
    implements!(Error => From<fgt_chain::Error> + From<fgt_basis::Error> + From<fgt_filters::Error>);
    let _: fn(OutOfMemory) -> Error = Error::OutOfMemory;
    for error in [
        Error::Chain(fgt_chain::Error::WeightOverflow),
        Error::Basis(fgt_basis::Error::NoChannels),
        Error::Filters(fgt_filters::Error::Sizes(Vec::new())),
        Error::NoBand(LOW),
        Error::OtherTransform,
        Error::NotFinite { index: 0usize, value: f64::NAN },
        Error::Parameter(String::from("text")),
    ] {
        assert!(!error.to_string().is_empty());
    }
    let coefficients = Transform::haar(&halves(), &Bank::sharp())?.decompose(&SIGNAL, 1)?;
    let other = Transform::haar(&halves(), &Bank::paper(2))?;
    assert!(matches!(other.reconstruct(&coefficients), Err(Error::OtherTransform)));
    assert!(matches!(coefficients.band(Band::Low { level: 7 }), Err(Error::NoBand(_))));
    assert!(matches!(other.decompose(&SIGNAL, 3), Err(Error::Basis(_))));
    Ok(())
}
