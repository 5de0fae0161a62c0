//! The key to a scale, beneath the maps that use it.

use plotters::prelude::*;

use crate::canvas::{Canvas, Frame, whole};
use crate::colour_map::INK;
use crate::error::Result;
use crate::scale::SHADES;
use crate::text::Anchor;
use crate::{Scale, ticks};

const MAX_WIDTH_EMS: f64 = 26.0;
const LABEL_EMS: f64 = 0.9;

#[derive(Clone, Copy)]
pub(crate) struct ColourBar {
    pub(crate) scale: Scale,
    /// Whether values lie beyond the lower end, and beyond the upper.
    pub(crate) clipped: [bool; 2],
    /// Whether the lower half is drawn as rings.
    pub(crate) has_rings: bool,
}

impl ColourBar {
    /// Combines the bars of two maps that have the same scale.
    pub(crate) fn merged(self, other: Self) -> Self {
        let clipped = [0, 1].map(|end| self.clipped[end] || other.clipped[end]);
        Self { clipped, has_rings: self.has_rings || other.has_rings, ..self }
    }

    /// Draws the bar in the middle of `frame`, and returns its height.
    pub(crate) fn draw(&self, canvas: &Canvas<'_>, frame: Frame) -> Result<f64> {
        canvas.confine_text(frame);
        let em = canvas.em;
        let width = (0.68 * frame.width).min(MAX_WIDTH_EMS * em);
        let at = |share: f64| frame.left + frame.width / 2.0 + (share - 0.5) * width;
        let (top, bottom) = (frame.top, frame.top + 0.55 * em);
        let middle = (top + bottom) / 2.0;
        for shade in 0..SHADES {
            // Each overlaps the next, so that no seam shows.
            let [from, to] =
                [shade, SHADES.min(shade + 2)].map(|edge| at(edge as f64 / SHADES as f64));
            let corners = [(from, top), (to, bottom)].map(whole);
            canvas.area.draw(&Rectangle::new(corners, self.scale.colour(shade).filled()))?;
        }
        for (end, outwards) in [-em, em].into_iter().enumerate() {
            let x = at(end as f64);
            let colour = self.scale.colour(end * (SHADES - 1));
            if self.clipped[end] {
                let (inside, tip) = (x - 0.05 * outwards, (x + 0.7 * outwards, middle));
                let corners = [(inside, top), (x, top), tip, (x, bottom), (inside, bottom)];
                canvas.area.draw(&Polygon::new(corners.map(whole), colour.filled()))?;
            }
            if self.has_rings {
                let centre = whole((x + 1.2 * outwards, middle));
                canvas.area.draw(&Circle::new(centre, (0.28 * em) as u32, colour.filled()))?;
                if end == 0 {
                    canvas.area.draw(&Circle::new(centre, (0.13 * em) as u32, WHITE.filled()))?;
                }
            }
        }

        for (value, label) in self.labels(canvas, at) {
            let x = at(self.scale.share(value));
            canvas.line([(x, bottom), (x, bottom + 0.25 * em)], INK, 0.06)?;
            canvas.text(&label, (x, bottom + 0.95 * em), LABEL_EMS, Anchor::Centre)?;
        }
        let label = canvas.style.bar_label.as_deref().unwrap_or_default();
        let below = frame.inset(0.5 * em, bottom - top + 1.6 * em);
        Ok(2.3 * em + canvas.wrapped_text(label, below, 1.0, Anchor::Centre)?)
    }

    /// The densest ticks whose labels stay apart, or else the outer two of the sparsest. `at` turns
    /// a share of the scale into an x.
    fn labels(&self, canvas: &Canvas<'_>, at: impl Fn(f64) -> f64) -> Vec<(f64, String)> {
        let ticks = |most| ticks::linear(self.scale.low, self.scale.high, most).labelled;
        let fits = |ticks: &Vec<(f64, String)>| {
            ticks.windows(2).all(|pair| {
                let room = at(self.scale.share(pair[1].0)) - at(self.scale.share(pair[0].0));
                let widths = pair.iter().map(|tick| canvas.text_width(&tick.1, LABEL_EMS));
                widths.sum::<f64>() / 2.0 + 0.6 * canvas.em <= room
            })
        };
        // One label alone gives no scale.
        let candidates: Vec<_> = (2..=7).rev().map(ticks).filter(|ticks| ticks.len() > 1).collect();
        if let Some(fitting) = candidates.iter().find(|ticks| fits(ticks)) {
            return fitting.clone();
        }
        match candidates.last() {
            Some(sparsest) => vec![sparsest[0].clone(), sparsest[sparsest.len() - 1].clone()],
            None => Vec::new(),
        }
    }
}
