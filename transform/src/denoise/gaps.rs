//! Denoises channels that have gaps.
//!
//! If the gaps were filled first, the filled values would be smooth, and the noise would look
//! weaker than it is. So the gaps take no part. Each frame's tree is pruned to the vertices that
//! have a value, which gives an orthonormal basis on those vertices alone, and the given values are
//! denoised in these bases. The caller then fills the gaps from the result.

use std::sync::Arc;

use fgt_basis::internal::smooth_on_tree;
use fgt_basis::{Haar, TreeLevel};
use fgt_chain::Graph;

use super::Denoiser;
use super::channels::{Channels, Finding};
use super::frame::Frame;
use super::plan::in_batches;
use crate::Error;
use crate::error::check_length;

/// Fewer readings than this, on under half of the vertices, give no reliable σ. They lie far apart,
/// so their details hold much signal, and the coarser levels have too few details to show that.
const FEW_READINGS: usize = 300;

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
        // For each of the frames' rows, its number among the vertices that have a value.
        let mut numbers = vec![None; vertices];
        for (&vertex, number) in given.iter().zip(0..) {
            numbers[channels.row(vertex)] = Some(number);
        }
        let has_smooth = channels.frames.iter().any(Frame::is_smooth);
        let graph = match channels.graph {
            Some(graph) if has_smooth => Some(induced(graph, &numbers, given.len())?),
            _ => None,
        };
        let cut_down = |frame: &&Frame<'_>| {
            let tree = frame.tree().ok_or(Error::GapsNeedHaar)?;
            // A caller's transform may belong to a graph of another size, and pruning would then
            // index out of bounds.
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
        if denoiser.sigma.is_none() && given.len() < FEW_READINGS.min(vertices / 2) {
            findings[first..].iter_mut().for_each(|found| found.noise.is_reliable = false);
        }
        for (vertex, row) in given.iter().zip(values.chunks(width)) {
            signal[own(vertex)].copy_from_slice(row);
        }
    }
    Ok(findings)
}

/// The subgraph on the `count` vertices that have a number in `numbers`, renumbered by it.
fn induced(graph: &Graph, numbers: &[Option<u32>], count: usize) -> Result<Graph, Error> {
    let number =
        |vertex: usize| numbers.get(vertex).copied().flatten().map(|number| number as usize);
    let edges =
        graph.edges().filter_map(|(from, to, weight)| Some((number(from)?, number(to)?, weight)));
    Ok(Graph::from_edges(count, edges)?)
}

/// `tree` with only the vertices that have a number in `numbers`, renumbered by it. Nodes that lose
/// all their vertices are removed, and so is any level but level 0 in which every family is left
/// with one node.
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
