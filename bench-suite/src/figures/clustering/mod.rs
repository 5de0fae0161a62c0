//! The figures and summaries of the clustering study.

mod differences;
mod tables;

use anyhow::Result;
use fgt_frontend::score::DEFAULT_SCORED_SHARE;
use fgt_frontend::score::verdict::{self, Row};
use fgt_plot::{Axis, Line, Paint, Series};
use fgt_transform::BasisKind;

use super::fits::{EXPONENT_HEADING, fitted};
use super::{Figure, Findings, Presentation, map_panel, n_term_chart, n_term_curve, words};
use crate::figures::against_size;
use crate::system::console::Terminal;
use crate::tables::rows::{Approximation, Clustering, Comparison, Fit, Scaling};
use crate::tables::{Tables, grouped};

const METHOD: &str = "The time is that of building a clusterer's own chain. Five scores describe \
     its first level: the kept weight (the share of the edge weight that lies inside clusters), \
     the normalised cut (averaged over the clusters), the size spread (the standard deviation of \
     the clusters' sizes over their mean), the share of clusters that are connected, and the \
     eigenvalue error (the mean relative error of the Laplacian's first ten non-zero eigenvalues; \
     Loukas, 2019). The largest share is the fraction of the vertices in the largest cluster of \
     the level that the maps show. Smooth test signals are diffused noise. Piecewise smooth ones \
     also have a jump where a second smooth signal changes sign. Errors are means over four \
     signals.";
const STATISTICS: &str = " Each repeat has a new seed and new signals, which all clusterers share. \
     The intervals are 95% Student's t intervals. A clusterer is tested on many graphs and \
     signals, so a few of its intervals exclude 0 by chance. A difference is therefore called \
     clear only if it is significant at the 1% level after Holm's correction for all tests of that \
     clusterer in that basis, and is at least 0.1 dB.";

/// What all figures and tables of one study have in common.
struct Setting<'a> {
    clusterers: Vec<&'a str>,
    /// The clusterer that the others are compared with.
    first: &'a str,
    first_basis: &'a str,
    repeats: usize,
    are_complete: bool,
    /// The share of the terms, in per cent.
    share: String,
    /// The number of panels in a row.
    columns: usize,
}

pub(crate) fn present(tables: &Tables) -> Result<Presentation> {
    let scores: Vec<Clustering> = tables.get()?;
    let curves: Vec<Approximation> = tables.get()?;
    let stored: Vec<Comparison> = tables.get()?;
    let scaling: Vec<Scaling> = tables.get()?;
    let fits: Vec<Fit> = tables.get()?;
    let setting = Setting::of(&scores, &stored);
    let mut compared: Vec<Row> = stored.iter().map(|row| row.to_row(setting.repeats)).collect();
    if stored.iter().all(|row| row.clear.is_none()) {
        verdict::mark_clear(&mut compared);
    }

    let mut figures = Vec::new();
    let mut summaries = vec![setting.comparison(&compared)];
    for (basis, rows) in grouped(&compared, |row| &row.basis) {
        let name = setting.file_name("differences", basis);
        figures.push(setting.in_decibels(&name, &rows));
        figures.push(setting.against_time(&setting.file_name("time-quality", basis), &rows));
        summaries.push(setting.differences(&name, &rows));
    }
    figures.extend(setting.by_clusterer(&curves));
    figures.extend(setting.by_basis(&curves));
    figures.push(setting.times(&scaling, &fits));
    for (name, scene) in tables.scenes()? {
        let map = |(title, values): (String, _)| {
            map_panel(&title, &scene.drawing, values, Paint::Clusters)
        };
        let maps = scene.columns.into_iter().map(map);
        figures.push(Figure::new(&name, "The clusters of a coarse level of each chain.", 3, maps));
    }
    summaries.extend([setting.first_repeats(&scores), tables::scaling(&scaling, &fits)]);

    let has_program = scaling.iter().any(|row| row.overhead.is_some());
    Ok(Presentation {
        figures,
        summaries,
        claims: claims(&scores, &setting.share),
        findings: (!compared.is_empty()).then(|| setting.findings(&compared, &scores)),
        method: METHOD.to_owned()
            + if compared.is_empty() { "" } else { STATISTICS }
            + if has_program { words::PROGRAM_STARTS } else { "" },
    })
}

impl<'a> Setting<'a> {
    /// Tables of earlier releases lack some columns, and get the values that held then.
    fn of(scores: &'a [Clustering], compared: &'a [Comparison]) -> Self {
        let clusterers: Vec<&str> =
            grouped(scores, |row| &row.clusterer[..]).into_iter().map(|group| group.0).collect();
        let with_difference = compared.iter().find(|row| row.difference.is_some());
        let row = scores.first();
        let keep = row.and_then(|row| row.keep).unwrap_or(DEFAULT_SCORED_SHARE);
        Self {
            first: with_difference.map_or(clusterers.first().unwrap_or(&""), |row| &row.clusterer),
            clusterers,
            first_basis: row.and_then(|row| row.basis.as_deref()).unwrap_or("haar"),
            repeats: row.and_then(|row| row.repeats).unwrap_or(1),
            are_complete: row.and_then(|row| row.complete).unwrap_or(false),
            share: format!("{}%", (100.0 * keep) as f32),
            columns: if grouped(scores, |row| &row.graph).len() > 6 { 4 } else { 3 },
        }
    }

    fn look(&self, clusterer: &str) -> usize {
        self.clusterers.iter().position(|&name| name == clusterer).unwrap_or(0)
    }

    /// The first basis's files have the plain names. A stored table must not be able to choose
    /// where files are written, so only a known basis's name is used.
    fn file_name(&self, stem: &str, basis: &str) -> String {
        let known = if basis.parse::<BasisKind>().is_ok() { basis } else { "other" };
        if basis == self.first_basis { stem.into() } else { format!("{stem}-{known}-basis") }
    }

    fn findings(&self, compared: &[Row], scores: &[Clustering]) -> Findings {
        let mut lines = verdict::in_words(compared, self.first, self.are_complete, &Terminal);
        for (graph, rows) in grouped(scores, |row| &row.graph).iter().filter(|_| !self.are_complete)
        {
            let sizes =
                rows.iter().filter_map(|row| Some((&row.clusterer[..], row.sizes.clone()?)));
            lines.extend(verdict::unequal_sizes(graph, &sizes.collect::<Vec<_>>()));
        }
        Findings { summary: Some("comparison"), lines, figure: "differences".into() }
    }

    /// A figure of n-term errors for each basis and kind of signal, with a curve for each clusterer.
    fn by_clusterer(&self, curves: &[Approximation]) -> Vec<Figure> {
        let mut figures = Vec::new();
        for ((basis, signal), rows) in grouped(curves, |row| (basis_of(row), &row.signal[..])) {
            let charts = grouped(rows, |row| &row.graph).into_iter().map(|(graph, rows)| {
                let by_name = grouped(rows, |row| &row.clusterer).into_iter();
                let series =
                    by_name.map(|(name, rows)| curve(name, self.look(name), Line::Solid, &rows));
                n_term_chart(graph, series)
            });
            let kind = if ["smooth", "given"].contains(&signal) { signal } else { "piecewise" };
            let caption = format!(
                "Error of the best n-term approximation of {signal} signals in the {} basis, for the first seed.",
                words::basis_in_text(basis)
            );
            let name = self.file_name(&format!("n-term-{kind}"), basis);
            figures.push(Figure::charts(&name, &caption, self.columns, charts));
        }
        figures
    }

    /// The first clusterer's n-term errors with a curve for each basis, if there are several.
    fn by_basis(&self, curves: &[Approximation]) -> Option<Figure> {
        let bases = grouped(curves, basis_of);
        let own = curves.iter().filter(|row| row.clusterer == self.first);
        let charts = grouped(own, |row| &row.graph).into_iter().map(|(graph, rows)| {
            let groups = grouped(rows, |row| (basis_of(row), &row.signal[..]));
            let series = groups.iter().map(|&((basis, signal), ref rows)| {
                let look = bases.iter().position(|group| group.0 == basis).unwrap_or(0);
                let line = match signal {
                    "smooth" => Line::Solid,
                    "given" => Line::Dotted,
                    _ => Line::Dashed,
                };
                curve(&format!("{} basis, {signal} signal", words::basis(basis)), look, line, rows)
            });
            n_term_chart(graph, series)
        });
        let caption = format!(
            "Error of the best n-term approximation in each basis, on the chain of {} for the first seed.",
            self.first
        );
        (bases.len() > 1).then(|| Figure::charts("n-term-bases", &caption, self.columns, charts))
    }

    fn times(&self, scaling: &[Scaling], fits: &[Fit]) -> Figure {
        let times = grouped(scaling, |row| &row.clusterer).into_iter().map(|(name, rows)| {
            let points = rows.iter().map(|row| (row.vertices as f64, row.seconds));
            let fit = fits.iter().find(|fit| fit.clusterer == *name);
            fitted(name, self.look(name), points.collect(), fit)
        });
        let chart = (!scaling.is_empty()).then(|| {
            let title = "Whole chain, geometric graph";
            against_size(title, Axis::log("seconds"), times).with_note_heading(EXPONENT_HEADING)
        });
        let caption =
            "Time to build a chain on a geometric graph of mean degree 10, with fits t = k1·N^k2.";
        Figure::charts("time", caption, 1, chart)
    }
}

fn basis_of(row: &Approximation) -> &str {
    row.basis.as_deref().unwrap_or("haar")
}

fn curve(label: &str, look: usize, line: Line, rows: &[&Approximation]) -> Series {
    n_term_curve(label, look, line, rows.iter().map(|row| (row.terms, row.relative_error)))
}

fn claims(scores: &[Clustering], share: &str) -> Vec<(String, String)> {
    let roads = || scores.iter().filter(|row| row.graph == "minnesota");
    let by_error =
        |a: &&Clustering, b: &&Clustering| a.piecewise_error.total_cmp(&b.piecewise_error);
    let claim = |(best, worst): (&Clustering, &Clustering)| {
        let measured = format!(
            "On Minnesota, with the first seed, the largest {share} of the terms approximate \
             piecewise smooth signals with a relative error between {:.3} (with {}) and {:.3} \
             (with {}).",
            best.piecewise_error, best.clusterer, worst.piecewise_error, worst.clusterer
        );
        ("Any chain gives a tight frame, but the chain carries the graph's structure (section 9).".to_owned(), measured)
    };
    roads().min_by(by_error).zip(roads().max_by(by_error)).map(claim).into_iter().collect()
}
