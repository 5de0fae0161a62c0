use plotters::prelude::*;

use crate::canvas::{Canvas, Frame, Point, whole};
use crate::colour::{GUIDE, SERIES, along};
use crate::error::{Error, Result};
use crate::text::Place;

/// A small graph with named nodes and labelled edges.
#[derive(Debug, Clone)]
pub struct Diagram {
    pub(crate) title: String,
    nodes: Vec<(String, Point, usize)>,
    edges: Vec<(usize, usize, String)>,
}

impl Diagram {
    /// A node is a name, a place in the unit square, and a colour's number. An edge is two nodes'
    /// numbers and a label; from a node to itself it is a loop.
    pub fn new(
        title: &str,
        nodes: Vec<(String, (f64, f64), usize)>,
        edges: Vec<(usize, usize, String)>,
    ) -> Self {
        Self { title: title.into(), nodes, edges }
    }

    pub(crate) fn draw(&self, canvas: &Canvas<'_>, frame: Frame) -> Result<f64> {
        Error::check_ends(self.edges.iter().flat_map(|edge| [edge.0, edge.1]), self.nodes.len())?;
        let (em, height) = (canvas.em, 0.6 * frame.width);
        let at = |node: usize| {
            (
                frame.left + 2.0 * em + self.nodes[node].1.0 * (frame.width - 4.0 * em),
                frame.top + 2.2 * em + self.nodes[node].1.1 * height,
            )
        };
        for (from, to, label) in &self.edges {
            let ((x, y), (to_x, to_y)) = (at(*from), at(*to));
            if from == to {
                canvas.area.draw(&Circle::new(
                    whole((x, y - em)),
                    (0.7 * em) as u32,
                    canvas.stroke(GUIDE, 0.1),
                ))?;
                canvas.text(label, (x, y - 2.35 * em), 0.9, Place::Centre)?;
            } else {
                canvas.line([(x, y), (to_x, to_y)], GUIDE, 0.1)?;
                // Beside the middle, on the lower side.
                let length = (to_x - x).hypot(to_y - y).max(1.0) * (to_x - x).signum();
                let offset = (0.5 * em + canvas.text_width(label, 0.9) / 2.0, 0.9 * em);
                canvas.text(
                    label,
                    (
                        (x + to_x) / 2.0 - offset.0 * (to_y - y) / length,
                        (y + to_y) / 2.0 + offset.1 * (to_x - x) / length,
                    ),
                    0.9,
                    Place::Centre,
                )?;
            }
        }
        for (node, (name, _, colour)) in self.nodes.iter().enumerate() {
            let ((x, y), half) = (at(node), canvas.text_width(name, 1.0) / 2.0 + 0.5 * em);
            let (left, top, right, bottom) = (x - half, y - 0.75 * em, x + half, y + 0.75 * em);
            let colour = SERIES[colour % SERIES.len()];
            canvas.area.draw(&Rectangle::new(
                [(left, top), (right, bottom)].map(whole),
                along(&[WHITE, colour], 0.25).filled(),
            ))?;
            canvas.line(
                [(x, top), (right, top), (right, bottom), (left, bottom), (left, top), (x, top)],
                colour,
                0.12,
            )?;
            canvas.text(name, (x, y), 1.0, Place::Centre)?;
        }
        Ok(height + 3.2 * em)
    }
}
