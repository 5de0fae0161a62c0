//! The times of fgt and of other libraries, its peers.

use fgt_plot::{Axis, Line, Series};

use super::Figure;
use super::words::{self, ratio};
use crate::figures::against_size;
use crate::tables::rows::Peer;
use crate::tables::{Summary, duration, grouped};

/// The palette repeats after eight colours. The first is reserved for fgt, which leaves seven.
const PEER_COLOURS: usize = 7;

/// A chart for each operation, on the first graph family.
pub(super) fn figure(peers: &[Peer]) -> Figure {
    let family = peers.first().map_or("", |row| &row.family);
    let names = grouped(peers, |row| &row.peer);
    let look = |peer: &str| {
        let place = names.iter().position(|name| name.0 == peer).unwrap_or(0);
        1 + place + place / PEER_COLOURS
    };
    let points = |rows: &[&Peer], seconds: fn(&Peer) -> f64| {
        rows.iter().map(|row| (row.vertices as f64, seconds(row))).collect()
    };
    let operations = grouped(peers.iter().filter(|row| row.family == family), |row| &row.operation);
    let charts = operations.into_iter().map(|(operation, rows)| {
        let sizes = grouped(rows.iter().copied(), |row| row.vertices);
        let one_per_size: Vec<&Peer> = sizes.into_iter().map(|(_, rows)| rows[0]).collect();
        let ours =
            Series::joined("fgt", 0, Line::Solid, points(&one_per_size, |row| row.fgt_seconds));
        let theirs = grouped(rows, |row| &row.peer).into_iter().map(|(peer, rows)| {
            Series::joined(peer, look(peer), Line::Dashed, points(&rows, |row| row.peer_seconds))
        });
        against_size(
            words::operation(operation),
            Axis::log("seconds"),
            [ours].into_iter().chain(theirs),
        )
    });
    let caption = format!("fgt and other libraries on {family}, each on one thread.");
    Figure::charts("peers", &caption, 2, charts)
}

pub(super) fn summary(peers: &[Peer]) -> Summary {
    let line = |row: &Peer| {
        let times = [
            duration(row.peer_seconds),
            duration(row.fgt_seconds),
            ratio(Some(row.peer_seconds), Some(row.fgt_seconds), 1),
            ratio(Some(row.peer_seconds), row.fgt_avx2_seconds, 1),
        ];
        let errors = [row.peer_error, row.fgt_error]
            .map(|error| if error.is_nan() { "–".into() } else { format!("{error:.0e}") });
        let names = [&row.family, &row.operation, &row.peer].map(String::clone);
        [&names[..], &[row.vertices.to_string()], &times, &errors].concat()
    };
    let header = "graph, operation, peer, N, peer's time, fgt's time, ratio, with AVX2, peer's error, \
    fgt's error";
    Summary::new(
        "peers",
        "fgt and other libraries (peers) on the same graphs and signals, each on one thread. \
         The ratio is the peer's time over fgt's; 'with AVX2' is that ratio for fgt's AVX2 \
         kernel, timed in Rust. The errors are relative errors after a transform and its \
         inverse.",
        header,
        peers.iter().map(line),
    )
}
