//! A signal's spectrum, by the level at which each basis vector first appears.

use std::ops::Range;

use anyhow::Result;
use fgt_formats::Signal;
use fgt_plot::{Axis, Chart, Figure, Series};
use fgt_runtime::largest;
use fgt_transform::{Basis, Fourier};

use super::plot::choose_channels;
use crate::tables::named_channels;

/// More markers than this on one level hide each other.
const MAX_MARKERS: usize = 400;
/// Coefficients below this fraction of the largest are rounding errors, and are not drawn.
const ROUNDING: f64 = 1e-13;

/// Draws two charts for each wanted channel: its spectrum, and its energy by level. Returns the
/// charts' titles and the figure.
pub(crate) fn figure(
    basis: &dyn Basis,
    signal: &Signal,
    wanted: &[String],
) -> Result<(Vec<String>, Figure)> {
    let ends: Vec<usize> = [0].into_iter().chain(basis.sizes().iter().rev().copied()).collect();
    let levels: Vec<Range<usize>> = ends.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let (names, signals): (Vec<_>, Vec<_>) = named_channels(signal).into_iter().unzip();
    let mut titles = Vec::new();
    let mut charts = Vec::new();
    for channel in choose_channels(&names, wanted, 1)? {
        let spectrum = Fourier::new(basis).dft(&signals[channel], 1)?;
        let unit = largest(&spectrum);
        let energy = |range: Range<usize>| {
            spectrum[range].iter().map(|value| (value / unit).powi(2)).sum::<f64>()
        };
        let total = energy(0..spectrum.len());
        let by_level = |points: &dyn Fn(usize) -> Vec<(f64, f64)>| -> Vec<Series> {
            (0..levels.len())
                .map(|level| Series::markers(&format!("level {level}"), level, points(level)))
                .collect()
        };

        let magnitudes = by_level(&|level| {
            let point = |index: usize| ((index + 1) as f64, spectrum[index].abs());
            let shown = thinned(levels[level].clone(), &spectrum).into_iter().map(point);
            shown.filter(|point| point.1 > ROUNDING * unit).collect()
        });
        let shares = by_level(&|level| {
            let share = energy(levels[level].clone()) / total;
            Vec::from_iter((share > ROUNDING * ROUNDING).then_some((level as f64, 100.0 * share)))
        });
        let spectrum_title = format!("{}: spectrum", names[channel]);
        let energy_title = format!("{}: energy by level", names[channel]);
        let (x, y) = (Axis::log("basis vector"), Axis::log("magnitude"));
        charts.push(Chart::new(&spectrum_title, x, y, magnitudes));
        let (x, y) =
            (Axis::whole("level, from coarse to fine"), Axis::log("share of the energy (%)"));
        charts.push(Chart::new(&energy_title, x, y, shares));
        titles.extend([spectrum_title, energy_title]);
    }
    Ok((titles, Figure::charts(2, charts)))
}

/// An even sample of a level's indices, and that of its largest coefficient.
fn thinned(level: Range<usize>, spectrum: &[f64]) -> Vec<usize> {
    let step = level.len().div_ceil(MAX_MARKERS).max(1);
    let largest = level.clone().max_by(|&a, &b| spectrum[a].abs().total_cmp(&spectrum[b].abs()));
    level.step_by(step).chain(largest.filter(|_| step > 1)).collect()
}
