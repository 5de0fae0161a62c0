//! The coefficients of a decomposed signal.

use std::ops::Range;
use std::sync::Arc;

use fgt_filters::Band;

use crate::Error;
use crate::origin::Origin;

/// A decomposed signal: one flat buffer, seen as named bands.
///
/// The approximation comes first, then the details from coarse to fine. Each band is row-major,
/// with a column for each channel.
///
/// ```
/// # use fgt_transform::*;
/// # let graph = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
/// # let transform = Transform::haar(&Chain::from_parents(&graph, vec![vec![0, 0, 1, 1]])?, &Bank::sharp())?;
/// let mut coefficients = transform.decompose(&[1.0_f64, 3.0, 6.0, 8.0], 1)?;
/// coefficients.band_mut("w0_1".parse()?)?.fill(0.0);
/// assert!((transform.reconstruct(&coefficients)?[0] - 2.0).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Coefficients<T = f64> {
    pub(crate) layout: Layout,
    pub(crate) domain: Domain,
    pub(crate) origin: Origin,
    pub(crate) channels: usize,
    pub(crate) values: Vec<T>,
}

impl<T> Coefficients<T> {
    /// The number of values in each row.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// Every coefficient, band after band.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Every coefficient, for editing.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// Every coefficient, band after band, without a copy.
    /// [`Transform::coefficients_from`](crate::Transform::coefficients_from) is the way back.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }

    /// Each band with its coefficients.
    pub fn bands(&self) -> impl ExactSizeIterator<Item = (Band, &[T])> {
        self.layout.iter().map(|(band, rows)| {
            (*band, &self.values[rows.start * self.channels..rows.end * self.channels])
        })
    }

    /// Each band with its coefficients, for editing.
    pub fn bands_mut(&mut self) -> impl ExactSizeIterator<Item = (Band, &mut [T])> {
        let channels = self.channels;
        let mut rest = &mut self.values[..];
        self.layout.iter().map(move |(band, rows)| {
            let values = rest.split_off_mut(..rows.len() * channels);
            (*band, values.expect("the layout fits the buffer"))
        })
    }

    /// One band's coefficients.
    ///
    /// # Errors
    /// Returns [`Error::NoBand`] if there is no such band.
    pub fn band(&self, band: Band) -> Result<&[T], Error> {
        self.bands().find(|found| found.0 == band).map(|found| found.1).ok_or(Error::NoBand(band))
    }

    /// One band's coefficients, for editing.
    ///
    /// # Errors
    /// Returns [`Error::NoBand`] if there is no such band.
    pub fn band_mut(&mut self, band: Band) -> Result<&mut [T], Error> {
        self.bands_mut()
            .find(|found| found.0 == band)
            .map(|found| found.1)
            .ok_or(Error::NoBand(band))
    }
}

/// What a band's coefficients are indexed by.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Domain {
    /// By node: the inner products with the framelets.
    #[default]
    Vertex,
    /// By basis vector: the spectrum times the band's generator. Cheaper, and what the paper's
    /// Algorithms 6 and 7 compute.
    Spectral,
}

/// Each band with its rows in the flat buffer.
pub(crate) type Layout = Arc<[(Band, Range<usize>)]>;

/// Lays out `bands`, each with its number of rows, one after another.
pub(crate) fn layout(bands: impl Iterator<Item = (Band, usize)>) -> Layout {
    let mut ranges = Vec::new();
    let mut start = 0;
    for (band, rows) in bands {
        ranges.push((band, start..start + rows));
        start += rows;
    }
    ranges.into()
}
