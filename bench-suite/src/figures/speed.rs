//! The figures and summaries of the speed study.

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Series};

use super::words::{self, ratio};
use super::{Figure, Presentation, peers};
use crate::figures::against_size;
use crate::tables::rows::{Peer, Speed};
use crate::tables::{Summary, Tables, duration, grouped};

/// An implementation's index here is its look. The tuned kernel on several threads gets the next
/// one.
const IMPLEMENTATIONS: [&str; 7] =
    ["tuned", "portable", "floor", "sparse-matrix", "sparse-matrix-paper-chain", "avx2", "smooth"];

pub(crate) fn present(tables: &Tables) -> Result<Presentation> {
    let rows: Vec<Speed> = tables.get()?;
    let peers: Vec<Peer> = tables.get()?;
    let figure = |(index, (family, rows)): (usize, (&String, Vec<&Speed>))| {
        let plotted =
            grouped(rows.into_iter().filter(|row| row.channels == 1), |row| &row.operation);
        let charts = plotted.into_iter().filter(|(name, rows)| {
            !name.ends_with("f32") && rows.iter().any(|row| row.implementation == "floor")
        });
        let name = if index == 0 { "speed".into() } else { format!("speed-{}", index + 1) };
        let caption = format!("Time per vertex on {family}, for one channel in double precision.");
        Figure::charts(&name, &caption, 2, charts.map(|(operation, rows)| chart(operation, rows)))
    };
    let mut figures: Vec<Figure> =
        grouped(&rows, |row| &row.family).into_iter().enumerate().map(figure).collect();
    figures.push(peers::figure(&peers));
    Ok(Presentation {
        findings: None,
        figures,
        summaries: vec![summary(&rows), peers::summary(&peers)],
        claims: Vec::new(),
        method: "A kernel is the code for one instruction set, and 'tuned' is the fastest kernel \
             on this machine, which fgt uses by default. The floor is the time to move an \
             operation's data without any arithmetic: to read the input in the chain's order \
             of the vertices, and to write as many values as the operation does. For an \
             adjoint, the writing is in the chain's order instead. With vertex coefficients, \
             each band is also reordered as its own level requires. The floor is the faster \
             of two ways to do this, with and without prefetching. The samples of \
             an operation, its adjoint and all their implementations are interleaved, and each \
             time is a median. Chains are built by 'matching', with the paper's level sizes; \
             only 'sparse-matrix' has a chain that goes down to a single node, which makes its \
             matrix sparsest. Decompositions have two high-pass filters, or one with the sharp \
             bank. The DFTs and the decimated transforms write into existing buffers, unless \
             their names end in 'allocating'."
            .into(),
    })
}

fn chart(operation: &str, rows: Vec<&Speed>) -> Chart {
    // The tuned rows repeat those of the fastest kernel.
    let is_shown = |row: &&Speed| {
        row.implementation != row.kernel && (row.threads == 1 || row.implementation == "tuned")
    };
    let rows = rows.into_iter().filter(is_shown);
    let series = |((implementation, threads), rows): ((&String, usize), Vec<&Speed>)| {
        let each = |row: &&Speed| (row.vertices as f64, 1e9 * row.seconds / row.vertices as f64);
        let points = rows.iter().map(each).collect();
        let name = match implementation.as_str() {
            "tuned" => format!("tuned ({})", words::implementation(&rows[0].kernel)),
            other => words::implementation(other).to_owned(),
        };
        if threads > 1 {
            let name = format!("{name}, {threads} threads");
            return Series::joined(&name, IMPLEMENTATIONS.len(), Line::Solid, points);
        }
        let look = IMPLEMENTATIONS.iter().position(|known| known == implementation);
        let line = if implementation == "floor" { Line::Dashed } else { Line::Solid };
        Series::joined(&name, look.unwrap_or(IMPLEMENTATIONS.len() + 1), line, points)
    };
    let groups = grouped(rows, |row| (&row.implementation, row.threads)).into_iter();
    against_size(words::operation(operation), Axis::log("ns per vertex"), groups.map(series))
}

fn summary(rows: &[Speed]) -> Summary {
    let line = |(_, rows): (_, Vec<&Speed>)| {
        let find = |implementation: &str, on_one_thread: bool| {
            let is_wanted = |row: &&&Speed| {
                row.implementation == implementation && (row.threads == 1) == on_one_thread
            };
            rows.iter().find(is_wanted).map(|row| row.seconds)
        };
        let tuned = find("tuned", true);
        let over_tuned = |implementation| ratio(find(implementation, true), tuned, 2);
        let first = rows[0];
        Some(vec![
            first.family.clone(),
            first.operation.clone(),
            first.vertices.to_string(),
            first.channels.to_string(),
            duration(tuned?),
            ratio(tuned, find("floor", true), 2),
            over_tuned("avx2"),
            over_tuned("portable"),
            over_tuned("sparse-matrix"),
            over_tuned("sparse-matrix-paper-chain"),
            ratio(tuned, find("tuned", false), 2),
            over_tuned("smooth"),
        ])
    };
    let header = "graph, operation, N, channels, tuned, tuned / floor, AVX2 / tuned, portable / tuned, \
    sparse / tuned, sparse (paper's chain) / tuned, speed-up from threads, \
    smooth / tuned";
    let groups = grouped(rows, |row| (&row.family, &row.operation, row.vertices, row.channels));
    Summary::new(
        "summary",
        "The time of the fastest kernel ('tuned') on one thread, and ratios of times. The \
         floor is the time to move the data without any arithmetic.",
        header,
        groups.into_iter().filter_map(line),
    )
}
