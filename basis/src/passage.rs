//! Fourier transforms with a filter between them and the spectrum. It serves `fgt-transform` alone,
//! and is not part of the public interface.

use std::any::Any;
use std::ops::Range;

use crate::basis::Task;
use crate::{Error, Fourier, Haar, Real, carve};

type Pass<'a, T> = &'a (dyn Fn(Range<usize>, &[T], &mut [T]) + Sync);

/// What a spectrum goes through on its way into or out of a transform.
#[derive(Clone, Copy)]
pub struct Passage<'a, T> {
    /// Nothing gets through below this row, so coarser levels can be skipped.
    pub first_row: usize,
    /// Takes some rows of the spectrum from the first slice to the second.
    pub pass: Pass<'a, T>,
}

impl<T: Real> Passage<'_, T> {
    /// The DFT of `input` passed into `output`, or the adjoint DFT of `input` as passed. `scratch`
    /// holds the basis's own and one more signal.
    ///
    /// # Errors
    /// A buffer of the wrong length.
    pub fn transform(
        self,
        fourier: Fourier<'_>,
        adjoint: bool,
        input: &[T],
        channels: usize,
        output: &mut [T],
        mut scratch: &mut [f64],
    ) -> Result<(), Error> {
        fourier.check(input, channels, output, scratch.len().saturating_sub(input.len()))?;
        let (staging, basis): (_, &dyn Any) = (carve(&mut scratch, input.len()), fourier.basis);
        match basis.downcast_ref::<Haar>().filter(|haar| haar.is_depth_first()) {
            Some(haar) => haar.run_through(
                self,
                Task { adjoint, level: fourier.level, channels },
                input,
                output,
                scratch,
                staging,
            ),
            None if adjoint => {
                (self.pass)(0..fourier.size(), input, staging);
                fourier.adft_into(staging, channels, output, scratch)?;
            }
            None => {
                fourier.dft_into(input, channels, staging, scratch)?;
                (self.pass)(0..fourier.size(), staging, output);
            }
        }
        Ok(())
    }
}
