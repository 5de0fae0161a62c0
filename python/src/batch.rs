//! A batch of graphs, for the layers of a network: cutting it up, and transforming it in one call.

use std::ops::Range;

use fgt_runtime::{memory, pages};
use fgt_transform::basis::internal::{check_length, facts_of};
use fgt_transform::{Real, internal};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rayon::prelude::*;

use crate::arrays::slice;
use crate::failure::{Result, invalid};
use crate::transform::{Operation, Plan, Transform, Values, basis_of, compute, is_quick};

/// Applies each transform to its own graph's rows. NaN passes through, as in any layer of a network.
#[pyfunction]
pub(crate) fn apply_each<'py>(
    transforms: Vec<PyRef<'py, Transform>>,
    operation: &str,
    values: Values<'py>,
    channels: usize,
) -> Result<Bound<'py, PyAny>> {
    let plans: Vec<Plan> = transforms.iter().map(|transform| transform.0.clone()).collect();
    let operation = Operation::named(operation)?;
    let is_quick = is_quick(&plans, channels);
    match values {
        Values::F64(values) => {
            compute(&values, is_quick, |input| apply(operation, &plans, input, channels, is_quick))
        }
        Values::F32(values) => {
            compute(&values, is_quick, |input| apply(operation, &plans, input, channels, is_quick))
        }
    }
}

fn apply<T: Real>(
    operation: Operation,
    plans: &[Plan],
    input: &[T],
    channels: usize,
    is_quick: bool,
) -> Result<Vec<T>> {
    let [rows_in, rows_out] =
        [0, 1].map(|side| plans.iter().map(|plan| operation.rows(plan)[side]).sum::<usize>());
    check_length("tensor", input.len(), rows_in, channels)?;
    let length = rows_out.saturating_mul(channels);
    let scratch = plans.iter().map(|plan| internal::scratch_len(plan, channels)).max();
    let bytes = size_of::<T>() as f64 * length as f64 + 8.0 * scratch.unwrap_or(0) as f64;
    memory::ensure(bytes, || format!("a transform into {length} values"))?;

    let lengths = plans.iter().map(|plan| operation.rows(plan).map(|rows| rows * channels));
    let (output, _) = on_each_graph(lengths, is_quick, |graph, own, output| {
        operation.apply(&plans[graph], &input[own], channels, output)
    })?;
    Ok(output)
}

/// Allocates a batch's output, and lets `work` fill each graph's part of it, on threads unless the
/// work `is_quick`. Returns the output, and the result of `work` for each graph.
///
/// `lengths` has each graph's number of values in the input and in the output. `work` gets the
/// graph's index, the range of its values in the input, and its part of the output.
pub(crate) fn on_each_graph<T: Real, R: Send>(
    lengths: impl Iterator<Item = [usize; 2]> + Clone,
    is_quick: bool,
    work: impl Fn(usize, Range<usize>, &mut [T]) -> Result<R> + Sync,
) -> Result<(Vec<T>, Vec<R>)> {
    let mut output = pages::zeros(lengths.clone().map(|[_, length]| length).sum());
    let (mut rest, mut start) = (&mut output[..], 0);
    let mut tasks = Vec::new();
    for (graph, [input_length, output_length]) in lengths.enumerate() {
        let own;
        (own, rest) = rest.split_at_mut(output_length);
        tasks.push((graph, start..start + input_length, own));
        start += input_length;
    }
    let run = |(graph, range, own)| work(graph, range, own);
    let results: Result<Vec<R>> = if is_quick {
        tasks.into_iter().map(run).collect()
    } else {
        tasks.into_par_iter().map(run).collect()
    };
    Ok((output, results?))
}

/// A graph of a batch, as its number of vertices, the `u32` ends of its edges in pairs, and their
/// `f64` weights. The bytes let Python use it as a key.
type Content<'py> = (usize, Bound<'py, PyBytes>, Option<Bound<'py, PyBytes>>);

/// Cuts a batch into its graphs, and returns each one's number and content. `numbers` holds each
/// vertex's graph. In a graph's content, its vertices count from 0.
#[pyfunction]
pub(crate) fn split_batch<'py>(
    py: Python<'py>,
    numbers: PyReadonlyArray1<'py, i64>,
    sources: PyReadonlyArray1<'py, i64>,
    targets: PyReadonlyArray1<'py, i64>,
    weights: Option<PyReadonlyArray1<'py, f64>>,
) -> Result<(Vec<i64>, Vec<Content<'py>>)> {
    let (numbers, sources, targets) = (slice(&numbers)?, slice(&sources)?, slice(&targets)?);
    let weights = weights.as_ref().map(slice).transpose()?;
    if let Some(weights) = weights.filter(|weights| weights.len() != sources.len()) {
        let message = format!("there are {} weights for {} edges", weights.len(), sources.len());
        return Err(invalid(message));
    }
    if !numbers.is_sorted() {
        return Err(invalid("batch must hold the graph of each row, ascending"));
    }
    let mut graphs: Vec<Part> = Vec::new();
    let mut start = 0;
    for run in numbers.chunk_by(|one, other| one == other) {
        let vertices = start..start + run.len() as i64;
        start = vertices.end;
        graphs.push(Part { vertices, ends: Vec::new(), weights: Vec::new() });
    }

    let out_of_range = || invalid(format!("edge_index must be numbers from 0 to {}", start - 1));
    let mut first = 0;
    while let Some(source) = sources.get(first) {
        let owner = graphs.partition_point(|graph| graph.vertices.end <= *source);
        let graph = graphs.get_mut(owner).filter(|_| *source >= 0).ok_or_else(out_of_range)?;
        // A graph's edges usually follow each other, so they are taken in runs.
        let own = graph.vertices.clone();
        let length = sources[first..].iter().take_while(|source| own.contains(source)).count();
        let run = first..first + length;
        match targets[run.clone()].iter().find(|target| !own.contains(target)) {
            Some(target) if (0..start).contains(target) => {
                return Err(invalid("an edge joins two graphs of the batch"));
            }
            Some(_) => return Err(out_of_range()),
            None => {}
        }
        let local = |end: &i64| ((end - own.start) as u32).to_ne_bytes();
        let edges = sources[run.clone()].iter().zip(&targets[run.clone()]);
        graph.ends.extend(edges.map(|(source, target)| [local(source), local(target)]));
        if let Some(weights) = weights {
            graph.weights.extend(weights[run].iter().map(|weight| weight.to_ne_bytes()));
        }
        first += length;
    }

    let content = |graph: &Part| {
        let size = (graph.vertices.end - graph.vertices.start) as usize;
        let own_weights = weights.map(|_| PyBytes::new(py, graph.weights.as_flattened()));
        (size, PyBytes::new(py, graph.ends.as_flattened().as_flattened()), own_weights)
    };
    let number = |graph: &Part| numbers[graph.vertices.start as usize];
    Ok((graphs.iter().map(number).collect(), graphs.iter().map(content).collect()))
}

/// A graph of a batch while its edges are collected.
struct Part {
    vertices: Range<i64>,
    ends: Vec<[[u8; 4]; 2]>,
    weights: Vec<[u8; 8]>,
}

/// About how much memory a transform holds, so that a cache of them can have a limit.
#[pyfunction]
pub(crate) fn held_bytes(transform: &Transform) -> usize {
    let vertices = transform.0.vertex_count();
    let facts = basis_of(&transform.0).and_then(facts_of);
    let dense_row = if facts.is_none_or(|facts| facts.is_dense) { 8 * vertices } else { 0 };
    vertices * (facts.map_or(0, |facts| facts.bytes_per_vertex) + dense_row)
}
