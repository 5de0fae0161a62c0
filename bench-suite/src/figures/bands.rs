//! The figures that show where on the graph, and at which frequencies, each band responds.

use fgt_plot::{Axis, Chart, Line, Paint, Scale, Series};
use fgt_runtime::largest;
use fgt_transform::Band;

use super::{Figure, map_panel, words};
use crate::tables::rows::{BandFrequency, BandResponse};
use crate::tables::{Scene, Summary, grouped};

fn case(basis: &str, bank: &str) -> String {
    format!("{} basis, {bank} bank", words::basis(basis))
}

/// The scene is named `bands-BASIS-BANK`.
pub(super) fn response_maps(name: &str, scene: &Scene) -> Figure {
    let map = |(band, values): &(String, Vec<f64>)| {
        let share = values.iter().sum::<f64>() / values.len() as f64;
        let title = format!("{}, {} of the energy", words::with_bands(band), words::percent(share));
        let largest_without_outliers = largest(&Scale::fitted(values).limits());
        let scale = Scale::fitted(&[0.0, largest_without_outliers]);
        map_panel(&title, &scene.drawing, values.clone(), Paint::Values(scale))
    };
    let (basis, bank) = name.trim_start_matches("bands-").rsplit_once('-').unwrap_or_default();
    let caption = format!(
        "{}: the share of each vertex's white noise that goes into each band.",
        case(basis, bank)
    );
    Figure::new(name, &caption, 4, scene.columns.iter().map(map))
}

pub(super) fn frequencies(rows: &[BandFrequency]) -> Figure {
    let chart = |((basis, bank), rows): ((&String, &String), Vec<&BandFrequency>)| {
        let series = grouped(rows, |row| &row.band).into_iter().map(|(band, rows)| {
            let look = band.parse().map_or(0, Band::node_level);
            let is_later_pass = matches!(band.parse(), Ok(Band::High { pass: 2.., .. }));
            let line = if is_later_pass { Line::Dashed } else { Line::Solid };
            let points = rows.iter().map(|row| (row.eigenvalue.into(), row.energy_share.into()));
            Series::joined(&words::with_bands(band), look, line, points.collect())
        });
        let (x, y) = (Axis::log("Laplacian eigenvalue"), Axis::linear("share of the energy"));
        Chart::new(&case(basis, bank), x, y, series).including(0.0).including(1.0)
    };
    Figure::charts(
        "bands",
        "How the energy of the Laplacian's eigenvectors on Minnesota is shared among the bands. Each point is a mean over neighbouring eigenvalues.",
        2,
        grouped(rows, |row| (&row.basis, &row.bank)).into_iter().map(chart),
    )
}

pub(super) fn summary(rows: &[BandResponse]) -> Summary {
    let line = |row: &BandResponse| {
        let [weakest, strongest] =
            [row.weakest_region, row.strongest_region].map(|ratio| format!("{ratio:.2}"));
        let share = words::percent(row.energy_share);
        vec![case(&row.basis, &row.bank), row.band.clone(), share, weakest, strongest]
    };
    Summary::new(
        "bands",
        "Each band's share of the energy of white noise on Minnesota. The map is cut into \
         twelve regions; the last two columns give the band's share in the regions where it is \
         lowest and highest, as multiples of its overall share.",
        "transform, band, energy, weakest region, strongest region",
        rows.iter().map(line),
    )
}

pub(super) fn claim(rows: &[BandResponse]) -> Option<(String, String)> {
    let describe = |((basis, bank), rows): ((&String, &String), Vec<&BandResponse>)| {
        let finest = rows[rows.len() - 1];
        format!(
            "{}: {} holds {} of the energy of white noise, and between {:.2} and {:.2} times \
             that share in each of twelve regions.",
            case(basis, bank),
            finest.band,
            words::percent(finest.energy_share),
            finest.weakest_region,
            finest.strongest_region
        )
    };
    let cases: Vec<String> =
        grouped(rows, |row| (&row.basis, &row.bank)).into_iter().map(describe).collect();
    let claim = "A level's high-pass filters capture a signal's details at different frequencies \
        (sections 5.4 and 8.3).";
    let found = "In a Haar basis, only the level corresponds to a frequency. The high-pass \
        filters of one level divide its details by region instead.";
    (!cases.is_empty()).then(|| (claim.into(), format!("{found} {}", cases.join(" "))))
}
