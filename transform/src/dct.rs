//! The orthonormal DCT along a signal's channels.

use rayon::prelude::*;
use rustdct::algorithm::Type2And3ConvertToFft;
use rustdct::rustfft::FftPlannerScalar;
use rustdct::{Dct2, Dct3, RequiredScratch};

/// About this many values share a task, and its scratch space.
const VALUES_PER_TASK: usize = 1 << 14;

/// The DCT-II of rows of `steps` values.
pub(crate) struct Dct {
    plan: Type2And3ConvertToFft<f64>,
    steps: usize,
}

impl Dct {
    /// Plans the DCT on a scalar FFT. rustdct's own planner would compile every vector kernel of
    /// RustFFT, and the DCT is too small a part of the run time to repay that.
    pub(crate) fn new(steps: usize) -> Self {
        Self {
            plan: Type2And3ConvertToFft::new(FftPlannerScalar::new().plan_fft_forward(steps)),
            steps,
        }
    }

    /// Transforms each row in place.
    pub(crate) fn forward(&self, signal: &mut [f64]) {
        self.each_row(signal, &|row, scratch| {
            self.plan.process_dct2_with_scratch(row, scratch);
            row[0] /= std::f64::consts::SQRT_2;
        });
    }

    pub(crate) fn inverse(&self, signal: &mut [f64]) {
        self.each_row(signal, &|row, scratch| {
            row[0] *= std::f64::consts::SQRT_2;
            self.plan.process_dct3_with_scratch(row, scratch);
        });
    }

    fn each_row(&self, signal: &mut [f64], transform: &(dyn Fn(&mut [f64], &mut [f64]) + Sync)) {
        let scale = (2.0 / self.steps as f64).sqrt();
        let rows_per_task = 1 + VALUES_PER_TASK / self.steps;
        signal.par_chunks_mut(self.steps * rows_per_task).for_each(|rows| {
            let mut scratch = vec![0.0; self.plan.get_scratch_len()];
            for row in rows.chunks_exact_mut(self.steps) {
                transform(row, &mut scratch);
                row.iter_mut().for_each(|value| *value *= scale);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::Dct;

    #[test]
    fn it_is_the_orthonormal_cosine_transform() {
        for steps in [1, 2, 7, 12] {
            let dct = Dct::new(steps);
            let signal: Vec<f64> = (0..steps).map(|step| (step as f64 + 1.0).sqrt()).collect();
            let mut values = signal.clone();
            dct.forward(&mut values);
            for (index, found) in values.iter().enumerate() {
                let wave = |step: usize| {
                    (std::f64::consts::PI * index as f64 * (step as f64 + 0.5) / steps as f64).cos()
                };
                let norm = (0..steps).map(|step| wave(step).powi(2)).sum::<f64>().sqrt();
                let expected: f64 = (0..steps).map(|step| signal[step] * wave(step) / norm).sum();
                assert!((found - expected).abs() < 1e-13);
            }
            dct.inverse(&mut values);
            assert!(values.iter().zip(&signal).all(|(a, b)| (a - b).abs() < 1e-13));
        }
    }
}
