//! Denoising a channel with gaps.
//!
//! Filled values have no noise of their own, and would pass for proof that there is little. So they take
//! no part: each chain is cut down to the vertices that have a value, which leaves an orthonormal Haar
//! basis on those alone. The gaps are then filled from the result.

use std::sync::Arc;

use fgt_basis::{Basis, Haar, TreeLevel};

use super::Denoiser;
use super::batches::in_batches;
use super::channels::Channels;
use super::frame::Frame;
use super::noise::Noise;
use crate::Error;
use crate::error::check_length;

/// Denoises the values that `signal` has, and leaves its NaNs.
pub(super) fn denoise_given(
    denoiser: &Denoiser,
    channels: Channels<'_>,
    signal: &mut [f64],
) -> Result<Vec<Noise>, Error> {
    let count = channels.count;
    let vertices = signal.len() / count;
    let given_in = |signal: &[f64], channel: usize| -> Vec<usize> {
        (0..vertices).filter(|vertex| !signal[vertex * count + channel].is_nan()).collect()
    };
    let mut noises = Vec::new();
    while noises.len() < count {
        // Neighbouring channels often have the same gaps, and then share their bases.
        let first = noises.len();
        let given = given_in(signal, first);
        if given.is_empty() {
            return Err(Error::NoValues { channel: first });
        }
        let width =
            (first..count).take_while(|&channel| given_in(signal, channel) == given).count();
        let mut numbers = vec![None; vertices];
        given
            .iter()
            .zip(0..)
            .for_each(|(&vertex, number)| numbers[channels.row(vertex)] = Some(number));
        let cut_down = |frame: &&Frame<'_>| {
            let haar = frame.haar().ok_or(Error::GapsNeedHaar)?;
            // Pruning looks up every vertex of the tree, which may be another graph's.
            check_length("signal", signal, haar.sizes()[0], count)?;
            let tree = pruned(haar.tree(), &numbers);
            Ok(Frame::orthonormal(Arc::new(Haar::from_tree(haar.variant(), tree)?)))
        };
        let frames = in_batches(&channels.frames.iter().collect::<Vec<_>>(), cut_down)?;
        let own = |vertex: &usize| vertex * count + first..vertex * count + first + width;
        let mut values: Vec<f64> =
            given.iter().flat_map(|vertex| &signal[own(vertex)]).copied().collect();
        let without_gaps = Channels { frames: &frames, rows: None, count: width };
        noises.extend(without_gaps.process(&mut values, Some(denoiser))?);
        given
            .iter()
            .zip(values.chunks(width))
            .for_each(|(vertex, row)| signal[own(vertex)].copy_from_slice(row));
    }
    Ok(noises)
}

/// The tree of the vertices that have a new number, without the nodes that this leaves empty. A level
/// that no longer merges anything is dropped.
fn pruned(tree: Vec<TreeLevel>, numbers: &[Option<u32>]) -> Vec<TreeLevel> {
    let finest = &tree[tree.len() - 1].order;
    let mut order: Vec<u32> =
        finest.iter().filter_map(|&vertex| numbers[vertex as usize]).collect();
    let mut is_kept: Vec<bool> =
        finest.iter().map(|&vertex| numbers[vertex as usize].is_some()).collect();
    let mut levels = Vec::new();
    for (index, level) in tree.iter().enumerate().rev() {
        let mut rest = &is_kept[..];
        let kept_children = |&size: &u32| {
            let family = rest.split_off(..size as usize).unwrap_or_default();
            family.iter().filter(|&&is_kept| is_kept).count() as u32
        };
        let mut family_sizes: Vec<u32> = level.family_sizes.iter().map(kept_children).collect();
        is_kept = family_sizes.iter().map(|&size| size > 0).collect();
        family_sizes.retain(|&size| size > 0);
        if family_sizes.len() < order.len() || index == 0 {
            let parents = (0..family_sizes.len() as u32).collect();
            levels.push(TreeLevel { order: std::mem::replace(&mut order, parents), family_sizes });
        }
    }
    levels.reverse();
    levels
}
