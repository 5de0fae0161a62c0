//! The figures and summaries of the clustering study.

mod differences;
mod verdicts;

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Paint, Series};
use fgt_transform::BasisKind;

use super::fits::{EXPONENT_HEADING, fitted, interval};
use super::{Figure, Findings, Presentation, map_panel, words};
use crate::tables::rows::{Approximation, Clustering, Comparison, Fit, Scaling};
use crate::tables::{Summary, Tables, duration, grouped};

pub(crate) fn present(tables: &Tables) -> Result<Presentation> {
    let scores: Vec<Clustering> = tables.get()?;
    let curves: Vec<Approximation> = tables.get()?;
    let compared: Vec<Comparison> = tables.get()?;
    let scaling: Vec<Scaling> = tables.get()?;
    let fits: Vec<Fit> = tables.get()?;
    let clusterers = grouped(&scores, |row| &row.clusterer);
    let look = |name: &str| clusterers.iter().position(|group| group.0 == name).unwrap_or(0);

    let repeats = scores.first().and_then(|row| row.repeats).unwrap_or(1);
    let first_basis = scores.first().and_then(|row| row.basis.as_deref()).unwrap_or("haar");
    // The first basis's figures have the plain names.
    let file_name = |stem: &str, basis: &str| {
        if basis == first_basis { stem.to_owned() } else { format!("{stem}-{basis}-basis") }
    };
    let columns = if clusterers.iter().all(|group| group.1.len() > 6) { 4 } else { 3 };

    let mut figures = Vec::new();
    for (basis, rows) in grouped(&compared, |row| &row.basis) {
        let name = |stem| file_name(stem, known_basis(basis));
        figures.push(differences::in_decibels(&name("differences"), columns, &rows));
        figures.push(differences::against_time(&name("time-quality"), columns, &rows));
    }
    let curves = grouped(&curves, |row| (row.basis.as_deref().unwrap_or("haar"), &row.signal));
    for ((basis, signal), rows) in curves {
        let charts = grouped(rows, |row| &row.graph).into_iter().map(|(graph, rows)| {
            let series = grouped(rows, |row| &row.clusterer).into_iter().map(|(name, rows)| {
                let inexact = rows.iter().filter(|row| row.relative_error > 1e-6);
                let points = inexact.map(|row| (row.terms as f64, row.relative_error.into()));
                Series::joined(name, look(name), Line::Solid, points.collect())
            });
            Chart::new(graph, Axis::log("terms kept, n"), Axis::log("relative error"), series)
        });
        let kind = signal
            .split(' ')
            .next()
            .filter(|kind| ["smooth", "given"].contains(kind))
            .unwrap_or("piecewise");
        figures.push(Figure::charts(
            &file_name(&format!("n-term-{kind}"), known_basis(basis)),
            &format!(
                "Error of the best n-term approximation of {signal} signals in the {} basis, for the first seed.",
                words::basis_in_text(basis)
            ),
            columns,
            charts,
        ));
    }
    let by_clusterer = grouped(&scaling, |row| &row.clusterer);
    let times = by_clusterer.iter().map(|(name, rows)| {
        let points = rows.iter().map(|row| (row.vertices as f64, row.seconds));
        fitted(name, look(name), points.collect(), fit_of(&fits, name))
    });
    let chart = (!scaling.is_empty()).then(|| {
        Chart::new(
            "Whole chain, geometric graph",
            Axis::log("vertices, N"),
            Axis::log("seconds"),
            times,
        )
        .with_note_heading(EXPONENT_HEADING)
    });
    figures.push(Figure::charts(
        "time",
        "Time to build a chain on a geometric graph of mean degree 10, with fits t = k1·N^k2.",
        1,
        chart,
    ));
    for (name, scene) in tables.scenes()? {
        let maps = scene
            .columns
            .into_iter()
            .map(|(title, values)| map_panel(&title, &scene.drawing, values, Paint::Clusters));
        figures.push(Figure::new(&name, "The clusters of each chain's coarsest level.", 3, maps));
    }

    let findings = (!compared.is_empty()).then(|| Findings {
        summary: Some("comparison"),
        lines: verdicts::in_words(&compared, repeats),
        figure: "differences".into(),
    });
    Ok(Presentation {
        figures,
        summaries: vec![
            verdicts::summary(&compared, repeats),
            summary(&scores),
            scaling_summary(&scaling, &fits),
        ],
        claims: claims(&scores),
        findings,
        method: "The time is that of building the whole chain. Five scores describe the first \
             clustering of the graph: the kept weight (the share of the edge weight that lies \
             inside clusters), the normalised cut (averaged over the clusters), the size \
             spread (the standard deviation of the clusters' sizes over their mean), the share \
             of clusters that are connected, and the eigenvalue error (the mean relative error \
             of the Laplacian's first ten non-zero eigenvalues; Loukas, 2019). The largest \
             share is the fraction of the vertices in the largest cluster of the coarsest \
             level. Smooth test signals are diffused noise. Piecewise smooth ones also have a \
             jump where a second smooth signal changes sign. Errors are means over four \
             signals."
            .to_owned()
            + if compared.is_empty() { "" } else { verdicts::METHOD },
    })
}

/// `name` if it is that of a built-in basis, and otherwise "other". The result becomes part of a
/// file name, and a stored table must not be able to choose where files are written.
fn known_basis(name: &str) -> &str {
    if name.parse::<BasisKind>().is_ok() { name } else { "other" }
}

fn fit_of<'a>(fits: &'a [Fit], clusterer: &str) -> Option<&'a Fit> {
    fits.iter().find(|fit| fit.clusterer == clusterer)
}

fn scaling_summary(scaling: &[Scaling], fits: &[Fit]) -> Summary {
    let by_clusterer = grouped(scaling, |row| &row.clusterer);
    let largest = by_clusterer.iter().map(|(name, rows)| {
        let last = rows[rows.len() - 1];
        let exponent = fit_of(fits, name).map_or(["–"; 2].map(String::from), |fit| {
            [format!("{:.2}", fit.exponent), interval(fit)]
        });
        let memory = last
            .peak_bytes
            .map_or_else(|| "–".into(), |bytes| format!("{:.0} MB", bytes as f64 / 1e6));
        [
            name.to_string(),
            last.vertices.to_string(),
            duration(last.seconds),
            format!("{:.3}", last.kept_weight),
            memory,
        ]
        .into_iter()
        .chain(exponent)
        .collect()
    });
    let header = [
        "clusterer",
        "largest N",
        "time",
        "kept weight",
        "peak memory",
        "exponent",
        "95% interval",
    ];
    Summary::new(
        "scaling",
        "The time to build a whole chain on a geometric graph of mean degree 10.",
        &header,
        largest,
    )
}

fn summary(scores: &[Clustering]) -> Summary {
    let has_signal = scores.iter().any(|row| row.signal_error.is_some());
    let line = |row: &Clustering| {
        let cuts =
            [row.kept_weight, row.normalised_cut, row.size_spread, row.connected_share].map(Some);
        let others = [
            row.largest_share,
            row.eigenvalue_error,
            Some(row.smooth_error),
            Some(row.piecewise_error),
        ];
        let numbers = cuts.into_iter().chain(others).chain(has_signal.then_some(row.signal_error));
        [row.graph.clone(), row.clusterer.clone(), duration(row.seconds)]
            .into_iter()
            .chain(
                numbers.map(|number| {
                    number.map_or_else(|| "–".into(), |number| format!("{number:.3}"))
                }),
            )
            .collect()
    };
    let mut header = vec![
        "graph",
        "clusterer",
        "time",
        "kept weight",
        "norm. cut",
        "size spread",
        "connected",
        "largest share",
        "eigenvalue error",
        "smooth",
        "piecewise",
    ];
    header.extend(has_signal.then_some("given"));
    Summary::new(
        "summary",
        "Each clusterer on each graph, for the first seed. The columns from 'smooth' onwards \
         are the relative errors left when signals are approximated by the largest 5% of their \
         terms.",
        &header,
        scores.iter().map(line),
    )
}

fn claims(scores: &[Clustering]) -> Vec<(String, String)> {
    let roads = || scores.iter().filter(|row| row.graph == "minnesota");
    let by_error =
        |a: &&Clustering, b: &&Clustering| a.piecewise_error.total_cmp(&b.piecewise_error);
    let claim = |(best, worst): (&Clustering, &Clustering)| {
        let measured = format!(
            "On Minnesota, with the first seed, the largest 5% of the terms approximate \
             piecewise smooth signals with a relative error between {:.3} (with {}) and {:.3} \
             (with {}).",
            best.piecewise_error, best.clusterer, worst.piecewise_error, worst.clusterer
        );
        ("Any chain gives a tight frame, but the chain carries the graph's structure (section 9).".to_owned(), measured)
    };
    roads().min_by(by_error).zip(roads().max_by(by_error)).map(claim).into_iter().collect()
}
