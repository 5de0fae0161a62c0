//! The counts of additions and multiplications, and the paper's bound on them.
//!
//! The bound is the sum of spoc over the basis, where the spoc of a vector is its number of
//! distinct non-zero values.

use fgt_plot::{Axis, Line, Series};

use super::cases::Case;
use super::findings::range;
use crate::figures::{Figure, against_size, words};
use crate::tables::Summary;
use crate::tables::rows::{Count, TRANSFORMS};

/// The counts for one vertex of one channel.
struct PerVertex {
    additions: f64,
    multiplications: f64,
    spoc: Option<f64>,
}

fn per_vertex(row: &Count) -> PerVertex {
    let values = row.vertices as f64 * row.channels as f64;
    PerVertex {
        additions: row.additions as f64 / values,
        multiplications: row.multiplications as f64 / values,
        spoc: row.spoc.map(|spoc| spoc as f64 / row.vertices as f64),
    }
}

pub(super) fn figure(cases: &[Case<'_>]) -> Figure {
    // The adjoint costs what the DFT does.
    let operations = TRANSFORMS.into_iter().filter(|&operation| operation != "adft");
    let chart = |title: &str, operation: &str, value: fn(PerVertex) -> Option<f64>| {
        let series = cases.iter().enumerate().map(|(look, case)| {
            let rows = case.counts.iter().filter(|row| row.operation == operation);
            let points =
                rows.filter_map(|row| Some((row.vertices as f64, value(per_vertex(row))?)));
            Series::joined(&case.label, look, Line::Solid, points.collect())
        });
        against_size(title, Axis::linear("operations per vertex"), series).including(0.0)
    };
    let bound = chart("The paper's bound on the DFT", "dft", |count| Some(2.0 * count.spoc?));
    let counted = operations.map(|operation| {
        chart(words::operation(operation), operation, |count| {
            Some(count.additions + count.multiplications)
        })
    });
    let has_bound = cases.iter().flat_map(|case| &case.counts).any(|row| row.spoc.is_some());
    let has_counts = cases.iter().any(|case| !case.counts.is_empty());
    Figure::charts(
        "counts",
        "Additions plus multiplications, per vertex and channel. The spoc of a basis vector is \
         its number of distinct non-zero values. The paper's bound allows a DFT as many \
         additions, and as many multiplications, as the sum of spoc over the basis. It also \
         allows the additions that sum the signal over clusters, which are not drawn.",
        2,
        has_bound.then_some(bound).into_iter().chain(counted).filter(|_| has_counts),
    )
}

pub(super) fn summary(cases: &[Case<'_>]) -> Summary {
    let rows = cases.iter().flat_map(|case| {
        let largest = case.counts.iter().map(|row| row.vertices).max();
        case.counts.iter().filter(move |row| Some(row.vertices) == largest).map(|row| {
            let names = [case.label.clone(), row.operation.clone(), row.vertices.to_string()];
            let PerVertex { additions, multiplications, spoc } = per_vertex(row);
            let counts = [Some(additions), Some(multiplications), spoc]
                .map(|count| words::ratio(count, Some(1.0), 2));
            names.into_iter().chain(counts).collect()
        })
    });
    Summary::new(
        "counts",
        "Operations per vertex and channel, at the largest size. The spoc of a basis vector is \
         its number of distinct non-zero values; the last column is its sum over the basis, \
         per vertex.",
        "graphs, operation, N, additions, multiplications, sum of spoc",
        rows,
    )
}

pub(super) fn claim(counts: &[Count]) -> Option<(String, String)> {
    let of_dft = counts.iter().filter(|row| row.operation == "dft").map(per_vertex);
    let ratios = range(of_dft.filter_map(|count| Some(count.multiplications / count.spoc?)))?;
    Some((
        "A DFT needs no more multiplications than the sum of spoc, the number of distinct \
         non-zero values in a vector, over the basis (section 6.1)."
            .into(),
        format!("fgt's DFT takes {ratios} times that many."),
    ))
}
