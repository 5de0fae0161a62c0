//! The kernels beside their floor, the portable path and the peers.

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Series};

use super::{Figure, Presentation};
use crate::tables::rows::{Peer, Speed};
use crate::tables::{Summary, Tables, duration, grouped};

const IMPLEMENTATIONS: [&str; 4] = ["tuned", "portable", "floor", "sparse-matrix"];

pub(super) fn present(tables: &Tables) -> Result<Presentation> {
    let (rows, peers): (Vec<Speed>, Vec<Peer>) = (tables.get()?, tables.get()?);
    let figure = |(index, (family, rows)): (usize, (&String, Vec<&Speed>))| {
        let plotted =
            grouped(rows.into_iter().filter(|row| row.channels == 1), |row| &row.operation);
        let charts = plotted.into_iter().filter(|(name, rows)| {
            !name.ends_with("f32") && rows.iter().any(|row| row.implementation == "floor")
        });
        let name = if index == 0 { "speed".into() } else { format!("speed-{}", index + 1) };
        Figure::charts(
            &name,
            &format!("Time per vertex on {family}, one channel, f64."),
            2,
            charts.map(|(operation, rows)| chart(operation, rows)),
        )
    };
    let mut figures: Vec<Figure> =
        grouped(&rows, |row| &row.family).into_iter().enumerate().map(figure).collect();
    figures.push(peer_figure(&peers));
    Ok(Presentation {
        figures,
        summaries: vec![summary(&rows), peer_summary(&peers)],
        claims: Vec::new(),
        method: "The floor is the time to read the input through the chain's vertex permutation and write as many values as the operation outputs. \
                 All implementations of an operation are sampled in turn within one run, and each time is a median. Chains come from 'matching' with \
                 the paper's level rule, and decompositions have two high passes."
            .into(),
    })
}

fn chart(operation: &str, rows: Vec<&Speed>) -> Chart {
    let series = grouped(rows, |row| (&row.implementation, row.threads)).into_iter().map(
        |((implementation, threads), rows)| {
            let look = IMPLEMENTATIONS.iter().position(|name| name == implementation).unwrap_or(5);
            let points = rows
                .iter()
                .map(|row| (row.vertices as f64, 1e9 * row.seconds / row.vertices as f64))
                .collect();
            match threads {
                1 => Series::joined(
                    implementation,
                    look,
                    if implementation == "floor" { Line::Dashed } else { Line::Solid },
                    points,
                ),
                _ => Series::joined(
                    &format!("{implementation}, {threads} threads"),
                    4,
                    Line::Solid,
                    points,
                ),
            }
        },
    );
    Chart::new(operation, Axis::log("vertices, N"), Axis::log("ns per vertex"), series)
}

fn summary(rows: &[Speed]) -> Summary {
    let line =
        |(_, rows): (_, Vec<&Speed>)| {
            let find = |implementation: &str, alone: bool| {
                rows.iter()
                    .find(|row| row.implementation == implementation && (row.threads == 1) == alone)
                    .map(|row| row.seconds)
            };
            let (tuned, first) = (find("tuned", true)?, rows[0]);
            let ratios = [
                find("floor", true).map(|floor| tuned / floor),
                find("portable", true).map(|other| other / tuned),
                find("sparse-matrix", true).map(|other| other / tuned),
                find("tuned", false).map(|threaded| tuned / threaded),
            ];
            let cells = [
                first.family.clone(),
                first.operation.clone(),
                first.vertices.to_string(),
                first.channels.to_string(),
                duration(tuned),
            ];
            Some(
                cells
                    .into_iter()
                    .chain(ratios.map(|ratio| {
                        ratio.map_or_else(|| "–".into(), |ratio| format!("{ratio:.2}"))
                    }))
                    .collect(),
            )
        };
    let header = [
        "graph",
        "operation",
        "N",
        "channels",
        "tuned",
        "tuned / floor",
        "portable / tuned",
        "sparse / tuned",
        "gain from threads",
    ];
    let groups = grouped(rows, |row| (&row.family, &row.operation, row.vertices, row.channels));
    Summary::new(
        "summary",
        "Time on one thread, and ratios of times.",
        &header,
        groups.into_iter().filter_map(line),
    )
}

fn peer_figure(peers: &[Peer]) -> Figure {
    let names = grouped(peers, |row| &row.peer);
    let first_family = peers.iter().filter(|row| row.family == peers[0].family);
    let charts =
        grouped(first_family, |row| &row.operation).into_iter().map(|(operation, rows)| {
            let points = |rows: &[&Peer], seconds: fn(&Peer) -> f64| {
                rows.iter().map(|row| (row.vertices as f64, seconds(row))).collect()
            };
            let ours: Vec<&Peer> = grouped(rows.iter().copied(), |row| row.vertices)
                .into_iter()
                .map(|group| group.1[0])
                .collect();
            let theirs = grouped(rows, |row| &row.peer).into_iter().map(|(peer, rows)| {
                Series::joined(
                    peer,
                    1 + names.iter().position(|name| name.0 == peer).unwrap_or(0),
                    Line::Solid,
                    points(&rows, |row| row.peer_seconds),
                )
            });
            Chart::new(
                operation,
                Axis::log("vertices, N"),
                Axis::log("seconds"),
                [Series::joined("fgt", 0, Line::Solid, points(&ours, |row| row.fgt_seconds))]
                    .into_iter()
                    .chain(theirs),
            )
        });
    Figure::charts(
        "peers",
        &format!(
            "fgt beside its peers on {}, one thread each.",
            peers.first().map_or("", |row| &row.family)
        ),
        2,
        charts,
    )
}

fn peer_summary(peers: &[Peer]) -> Summary {
    let line = |row: &Peer| {
        let times = [
            duration(row.peer_seconds),
            duration(row.fgt_seconds),
            format!("{:.1}", row.peer_seconds / row.fgt_seconds),
        ];
        let errors = [row.peer_error, row.fgt_error].map(|error| format!("{error:.0e}"));
        [row.family.clone(), row.operation.clone(), row.peer.clone(), row.vertices.to_string()]
            .into_iter()
            .chain(times)
            .chain(errors)
            .collect()
    };
    let header = [
        "graph",
        "operation",
        "peer",
        "N",
        "peer's time",
        "our time",
        "ratio",
        "peer's error",
        "our error",
    ];
    Summary::new(
        "peers",
        "Peers on the same graphs and signals, one thread each, with relative round-trip errors.",
        &header,
        peers.iter().map(line),
    )
}
