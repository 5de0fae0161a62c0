use fgt_transform::{Coefficients, Denoised, Denoiser, Domain, Error, Filled, Filler};

use super::{Outcome, is_comparable, path, transform};

const WITH_A_GAP: [f64; 4] = [1.0, f64::NAN, 6.0, 8.0];

#[test]
fn transforms_of_slices() -> Outcome {
    let (transform, signal) = (transform(), [1.0f64, 3.0, 6.0, 8.0]);
    let values: Result<Vec<f64>, Error> = transform.decompose_slice(&signal, 1usize);
    let values = values?;
    let coefficients: Result<Coefficients<f64>, Error> =
        transform.coefficients_from(values.clone(), 1usize);
    let coefficients = coefficients?;
    assert_eq!(
        transform.reconstruct_slice(&values, 1usize)?,
        transform.reconstruct(&coefficients)?
    );
    let unwrapped: Vec<f64> = coefficients.into_values();
    assert_eq!(unwrapped, values);

    let single: Vec<f32> =
        transform.decompose_slice::<f32>(&signal.map(|value| value as f32), 1)?;
    let rebuilt: Result<Vec<f32>, Error> = transform.reconstruct_slice::<f32>(&single, 1);
    assert_eq!(rebuilt?.iter().map(|value| f64::from(value.round())).collect::<Vec<_>>(), signal);
    assert_eq!(transform.coefficients_from::<f32>(single.clone(), 1)?.into_values(), single);
    Ok(())
}

#[test]
fn filling() -> Outcome {
    is_comparable::<Filler>();
    is_comparable::<Filled>();
    let filler: Filler = Filler::default().time(false);
    let result: Result<Filled, Error> = filler.fill(&path(), &WITH_A_GAP, 1usize, 0u64);
    let result = result?;
    let _: &'static str = result.method();
    let Filled { signal, filled, unreached, methods, validation_rmse, .. } = result;
    let _: (Vec<(&'static str, f64)>, Option<f64>) = (methods, validation_rmse);
    let signal: Vec<f64> = signal;
    assert_eq!([signal[0], signal[2], signal[3]], [1.0, 6.0, 8.0]);
    assert_eq!((signal[1].is_finite(), filled, unreached), (true, 1usize, 0usize));
    Ok(())
}

#[test]
fn denoising_with_gaps() -> Outcome {
    let spectral = transform().in_domain(Domain::Spectral)?;
    let denoiser: Denoiser = Denoiser::default().time(false);
    let result: Result<Denoised, Error> =
        denoiser.apply_with_gaps(&path(), &[spectral], &WITH_A_GAP, 1usize, 0u64);
    let result = result?;
    let _: (bool, f64) = (result.is_reliable(), result.removed_variance(&WITH_A_GAP));
    let Denoised { signal, reliable, unreached, .. } = result;
    let reliable: Vec<bool> = reliable;
    assert_eq!((signal[1].is_finite(), reliable.len(), unreached), (true, 1, 0usize));
    Ok(())
}

#[test]
fn errors() {
    assert!(!Error::GapsNeedHaar.is_out_of_memory());
    let empty = Filler::default().fill(&path(), &[f64::NAN; 4], 1, 0);
    assert!(matches!(empty, Err(Error::NoValues { channel: 0usize, .. })));
}
