//! Splits a data set for training and testing.

use rand::seq::SliceRandom;

use crate::{Error, Sample, init};

/// A data set, split into training, validation and test samples.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Split<'a> {
    /// The samples that the weights are fitted to.
    pub training: Vec<&'a Sample>,
    /// The samples that decide when training stops, and which hyperparameters are chosen.
    pub validation: Vec<&'a Sample>,
    /// The samples that are held out for the final score.
    pub test: Vec<&'a Sample>,
}

impl<'a> Split<'a> {
    /// Your own split, such as a published one.
    pub fn new(
        training: Vec<&'a Sample>,
        validation: Vec<&'a Sample>,
        test: Vec<&'a Sample>,
    ) -> Self {
        Self { training, validation, test }
    }

    /// A random split into 80% training, 10% validation and 10% test samples. It depends only on
    /// the seed and the number of samples.
    ///
    /// # Errors
    /// Returns an error if there are fewer than four samples.
    pub fn random(samples: &'a [Sample], seed: u64) -> Result<Self, Error> {
        if samples.len() < 4 {
            return Err(Error::Parameter(format!(
                "a split needs at least 4 graphs, not {}",
                samples.len()
            )));
        }
        let mut training: Vec<&Sample> = samples.iter().collect();
        training.shuffle(&mut init::generator(seed));
        let tenth = ((samples.len() + 5) / 10).max(1);
        let test = training.split_off(training.len() - tenth);
        let validation = training.split_off(training.len() - tenth);
        Ok(Self { training, validation, test })
    }
}
