//! A figure has one legend, below its panels, where it can hide no data.

use std::collections::HashSet;

use crate::Series;
use crate::canvas::{Canvas, Frame};
use crate::error::Result;
use crate::text::{Anchor, LINE_SPACING};

const LABEL_EMS: f64 = 0.9;

/// Draws the legend, and returns its height. Each label is listed once, in centred columns. There
/// are as few rows as possible, and they are filled evenly if that fits the width.
pub(crate) fn draw<'a>(
    canvas: &Canvas<'_>,
    series: impl Iterator<Item = &'a Series>,
    frame: Frame,
) -> Result<f64> {
    let em = canvas.em;
    let mut seen = HashSet::new();
    let entries: Vec<&Series> =
        series.filter(|series| !series.label.is_empty() && seen.insert(&series.label)).collect();
    let symbol_width = 2.6 * em;
    let gap = 1.2 * em;
    let column_widths = |columns: usize| -> Vec<f64> {
        let width = |series: &&Series| canvas.text_width(&series.label, LABEL_EMS);
        let widest =
            |column| entries[column..].iter().step_by(columns).map(width).fold(0.0, f64::max);
        (0..columns).map(|column| (symbol_width + widest(column)).min(frame.width) + gap).collect()
    };
    let total = |widths: &[f64]| widths.iter().sum::<f64>() - gap;
    let fits = |&columns: &usize| columns == 1 || total(&column_widths(columns)) <= frame.width;
    let Some(max_columns) = (1..=entries.len()).rfind(fits) else { return Ok(0.0) };
    let rows = entries.len().div_ceil(max_columns);
    let even = column_widths(entries.len().div_ceil(rows));
    let widths = if total(&even) <= frame.width { even } else { column_widths(max_columns) };

    let left = frame.left + (frame.width - total(&widths)) / 2.0;
    let (mut top, step) = (frame.top, LINE_SPACING * em);
    for row in entries.chunks(widths.len()) {
        let mut height = step;
        for (column, series) in row.iter().enumerate() {
            let (x, y) = (left + widths[..column].iter().sum::<f64>(), top + 0.6 * step);
            series.draw_curve(canvas, vec![(x, y), (x + symbol_width - 0.4 * em, y)])?;
            if !series.markers.is_empty() {
                series.draw_marker(canvas, (x + symbol_width / 2.0 - 0.2 * em, y))?;
            }
            let (left, width) = (x + symbol_width, frame.width - symbol_width);
            let own = Frame { left, top: y - 0.5 * LABEL_EMS * step, width };
            height =
                height.max(canvas.wrapped_text(&series.label, own, LABEL_EMS, Anchor::Left)?);
        }
        top += height;
    }
    Ok(top + 0.1 * step - frame.top)
}
