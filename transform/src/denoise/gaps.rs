//! Denoising a channel with gaps.
//!
//! Filled values have no noise of their own, and would pass for proof that there is little. So they take
//! no part: each chain is cut down to the vertices that have a value, which leaves an orthonormal
//! basis on those alone. The gaps are then filled from the result.

use std::sync::Arc;

use fgt_basis::internal::smooth_on_tree;
use fgt_basis::{Haar, TreeLevel};
use fgt_chain::Graph;

use super::Denoiser;
use super::batches::in_batches;
use super::channels::{Channels, Finding};
use super::frame::Frame;
use crate::Error;
use crate::error::check_length;

/// Denoises the values that `signal` has, and leaves its NaNs.
pub(super) fn denoise_given(
    denoiser: &Denoiser,
    channels: Channels<'_>,
    signal: &mut [f64],
) -> Result<Vec<Finding>, Error> {
    let count = channels.count;
    let vertices = signal.len() / count;
    let given_in = |signal: &[f64], channel: usize| -> Vec<usize> {
        (0..vertices).filter(|vertex| !signal[vertex * count + channel].is_nan()).collect()
    };
    let mut findings = Vec::new();
    while findings.len() < count {
        // Neighbouring channels often have the same gaps, and then share their bases.
        let first = findings.len();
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
        let has_smooth = channels.frames.iter().any(Frame::is_smooth);
        let graph = channels
            .graph
            .filter(|_| has_smooth)
            .map(|graph| induced(graph, &numbers, given.len()))
            .transpose()?;
        let cut_down = |frame: &&Frame<'_>| {
            let tree = frame.tree().ok_or(Error::GapsNeedHaar)?;
            // Pruning looks up every vertex of the tree, which may be another graph's.
            check_length("signal", signal, tree[tree.len() - 1].order.len(), count)?;
            let tree = pruned(tree, &numbers);
            Ok(Frame::orthonormal(match (frame.haar(), &graph) {
                (Some(haar), _) => Arc::new(Haar::from_tree(haar.variant(), tree)?),
                (None, Some(graph)) => Arc::new(smooth_on_tree(tree, graph)?),
                (None, None) => return Err(Error::GapsNeedHaar),
            }))
        };
        let frames = in_batches(&channels.frames.iter().collect::<Vec<_>>(), cut_down)?;
        let own = |vertex: &usize| vertex * count + first..vertex * count + first + width;
        let mut values: Vec<f64> =
            given.iter().flat_map(|vertex| &signal[own(vertex)]).copied().collect();
        let without_gaps = Channels { frames: &frames, rows: None, graph: None, count: width };
        findings.extend(without_gaps.denoise(&mut values, denoiser)?);
        given
            .iter()
            .zip(values.chunks(width))
            .for_each(|(vertex, row)| signal[own(vertex)].copy_from_slice(row));
    }
    Ok(findings)
}

/// The graph among the `count` vertices that have a new number.
fn induced(graph: &Graph, numbers: &[Option<u32>], count: usize) -> Result<Graph, Error> {
    let number =
        |vertex: usize| numbers.get(vertex).copied().flatten().map(|number| number as usize);
    let edges =
        graph.edges().filter_map(|(from, to, weight)| Some((number(from)?, number(to)?, weight)));
    Ok(Graph::from_edges(count, edges)?)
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
