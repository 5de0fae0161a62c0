//! A small graph in which every node and edge can be read.

use plotters::prelude::*;

use crate::canvas::{Canvas, Frame, Point, whole};
use crate::colour_map::{GUIDE, along, series_colour};
use crate::error::{Error, Result};
use crate::text::Anchor;

const LABEL_EMS: f64 = 0.9;

/// A small graph with named nodes and labelled edges.
#[derive(Debug, Clone)]
pub struct Diagram {
    pub(crate) title: String,
    nodes: Vec<DiagramNode>,
    edges: Vec<DiagramEdge>,
}

/// A name in a coloured box.
#[derive(Debug, Clone)]
pub struct DiagramNode {
    name: String,
    place: Point,
    look: usize,
}

/// A labelled line between two nodes, or a loop at one.
#[derive(Debug, Clone)]
pub struct DiagramEdge {
    ends: [usize; 2],
    label: String,
}

impl Diagram {
    /// The edges are drawn beneath the nodes.
    pub fn new(
        title: &str,
        nodes: impl IntoIterator<Item = DiagramNode>,
        edges: impl IntoIterator<Item = DiagramEdge>,
    ) -> Self {
        let (nodes, edges) = (nodes.into_iter().collect(), edges.into_iter().collect());
        Self { title: title.into(), nodes, edges }
    }

    /// Draws the diagram, and returns its height.
    pub(crate) fn draw(&self, canvas: &Canvas<'_>, frame: Frame) -> Result<f64> {
        Error::check_ends(self.edges.iter().flat_map(|edge| edge.ends), self.nodes.len())?;
        let em = canvas.em;
        let height = 0.6 * frame.width;
        let Frame { left, top, width } = frame.inset(2.0 * em, 2.2 * em);
        let at = |node: &DiagramNode| (left + node.place.0 * width, top + node.place.1 * height);
        for edge in &self.edges {
            edge.draw(canvas, edge.ends.map(|end| at(&self.nodes[end])))?;
        }
        for node in &self.nodes {
            node.draw(canvas, at(node))?;
        }
        Ok(height + 3.2 * em)
    }
}

impl DiagramNode {
    /// `place` is in the unit square, from the top left. `look` chooses the colour, as it does for
    /// a [`Series`](crate::Series).
    pub fn new(name: &str, place: (f64, f64), look: usize) -> Self {
        Self { name: name.into(), place, look }
    }

    fn draw(&self, canvas: &Canvas<'_>, (x, y): Point) -> Result<()> {
        let em = canvas.em;
        let half_width = canvas.text_width(&self.name, 1.0) / 2.0 + 0.5 * em;
        let (left, right) = (x - half_width, x + half_width);
        let (top, bottom) = (y - 0.75 * em, y + 0.75 * em);
        let colour = series_colour(self.look);
        let tint = along(&[[255; 3], colour.rgb().into()], 0.25);
        let corners = [(left, top), (right, bottom)].map(whole);
        canvas.area.draw(&Rectangle::new(corners, tint.filled()))?;
        let outline =
            [(x, top), (right, top), (right, bottom), (left, bottom), (left, top), (x, top)];
        canvas.line(outline, colour, 0.12)?;
        canvas.text(&self.name, (x, y), 1.0, Anchor::Centre)
    }
}

impl DiagramEdge {
    /// `from` and `to` count the diagram's nodes from 0.
    pub fn new(from: usize, to: usize, label: &str) -> Self {
        Self { ends: [from, to], label: label.into() }
    }

    fn draw(&self, canvas: &Canvas<'_>, [(x, y), (to_x, to_y)]: [Point; 2]) -> Result<()> {
        let em = canvas.em;
        if self.ends[0] == self.ends[1] {
            let pen = canvas.stroke(GUIDE, 0.1);
            canvas.area.draw(&Circle::new(whole((x, y - em)), (0.7 * em) as u32, pen))?;
            return canvas.text(&self.label, (x, y - 2.35 * em), LABEL_EMS, Anchor::Centre);
        }
        canvas.line([(x, y), (to_x, to_y)], GUIDE, 0.1)?;
        // The label stands beside the middle. The length's sign puts it on the lower side.
        let length = (to_x - x).hypot(to_y - y).max(1.0) * (to_x - x).signum();
        let offset = (0.5 * em + canvas.text_width(&self.label, LABEL_EMS) / 2.0, 0.9 * em);
        let beside = (
            (x + to_x) / 2.0 - offset.0 * (to_y - y) / length,
            (y + to_y) / 2.0 + offset.1 * (to_x - x) / length,
        );
        canvas.text(&self.label, beside, LABEL_EMS, Anchor::Centre)
    }
}
