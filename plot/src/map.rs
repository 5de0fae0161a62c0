use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use plotters::prelude::*;

use crate::canvas::{Canvas, Frame, Place, Point, whole};
use crate::colour::{BACKGROUND, DIVERGING, INK, SEQUENTIAL, SERIES, along};
use crate::error::{Error, Result};
use crate::ticks;

/// More edges than this hide each other, and only make the file large.
const MAX_EDGES: usize = 40_000;
/// An odd number, so that zero has a shade of its own.
const SHADES: usize = 65;
const PASSES: usize = 7;

/// How a map turns values into colours.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Paint {
    /// Diverging about zero if the values have both signs in earnest, else sequential.
    Values,
    /// Sequential over this range, to compare panels.
    Between(f64, f64),
    /// Diverging about zero.
    Signed,
    /// The values are cluster numbers.
    Clusters,
}

/// Values or clusters on a drawn graph.
#[derive(Debug, Clone)]
pub struct Map {
    pub(crate) title: String,
    points: Arc<[[f64; 2]]>,
    edges: Arc<[[u32; 2]]>,
    values: Vec<f64>,
    paint: Paint,
}

struct Scale {
    colours: &'static [RGBColor],
    low: f64,
    high: f64,
}

impl Map {
    /// `values` has one for each point, NaN where it has none; or is empty, for the bare graph.
    pub fn new(
        title: &str,
        points: Arc<[[f64; 2]]>,
        edges: Arc<[[u32; 2]]>,
        values: Vec<f64>,
        paint: Paint,
    ) -> Self {
        Self { title: title.into(), points, edges, values, paint }
    }

    fn check(&self) -> Result<()> {
        let points = self.points.len();
        if ![0, points].contains(&self.values.len()) {
            return Err(Error::ValueCount { values: self.values.len(), points });
        }
        Error::check_ends(self.edges.as_flattened().iter().map(|&end| end as usize), points)
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas<'_>, frame: Frame) -> Result<f64> {
        self.check()?;
        let (em, vertices) = (canvas.em, self.points.len() as f64);
        let (points, height) = self.place(Frame {
            left: frame.left + 0.8 * em,
            top: frame.top + 0.7 * em,
            width: frame.width - 1.6 * em,
        });
        let shown = self.values.iter().filter(|value| value.is_finite()).count().max(1) as f64;
        let diameter = |count: f64| {
            (frame.width / count.sqrt() * if vertices > 1e4 { 1.5 } else { 0.8 })
                .clamp(3.0, if vertices > 300.0 { 0.55 * em } else { em })
        };
        let edges = if self.edges.len() <= MAX_EDGES { &self.edges[..] } else { &[] };
        let ends = |edge: &[u32; 2]| edge.map(|vertex| points[vertex as usize]);
        canvas.segments(
            edges.iter().map(ends),
            BACKGROUND,
            (diameter(vertices) / 5.0).clamp(1.5, 4.0),
        )?;

        let bottom = frame.top + height + 1.1 * em + diameter(shown) / 2.0;
        if self.values.is_empty() {
            dots(
                canvas,
                &points,
                vec![(SERIES[0], (0..points.len()).collect())],
                0.6 * diameter(vertices),
            )?;
        } else if let Paint::Clusters = self.paint {
            let colours = self.cluster_colours();
            let of_colour = |colour| {
                (
                    SERIES[colour],
                    (0..points.len()).filter(|&vertex| colours[vertex] == colour).collect(),
                )
            };
            for (index, &colour) in SERIES.iter().enumerate() {
                let inside = |edge: &&[u32; 2]| {
                    self.values[edge[0] as usize] == self.values[edge[1] as usize]
                        && colours[edge[0] as usize] == index
                };
                canvas.segments(
                    edges.iter().filter(inside).map(ends),
                    colour,
                    diameter(vertices) / 3.0,
                )?;
            }
            dots(
                canvas,
                &points,
                (0..SERIES.len()).map(of_colour).collect(),
                0.8 * diameter(vertices),
            )?;
        } else {
            let scale = self.scale();
            dots(canvas, &points, self.shades(&scale), diameter(shown))?;
            return Ok(bottom
                + colour_bar(
                    canvas,
                    &scale,
                    Frame {
                        left: frame.left + 0.14 * frame.width,
                        top: bottom,
                        width: 0.72 * frame.width,
                    },
                )?
                - frame.top);
        }
        Ok(bottom - frame.top)
    }

    /// Fits the points into a square as wide as the frame, keeping their shape; returns the height.
    fn place(&self, frame: Frame) -> (Vec<Point>, f64) {
        let range = |axis: usize| {
            self.points.iter().fold((f64::MAX, f64::MIN), |(low, high), point| {
                (low.min(point[axis]), high.max(point[axis]))
            })
        };
        let ((left, right), (low, high)) = (range(0), range(1));
        let unit = frame.width / (right - left).max(high - low).max(1e-300);
        let place = |point: &[f64; 2]| {
            (
                frame.left + frame.width / 2.0 + (point[0] - (left + right) / 2.0) * unit,
                frame.top + (high - point[1]) * unit,
            )
        };
        (self.points.iter().map(place).collect(), (high - low) * unit)
    }

    fn scale(&self) -> Scale {
        let finite = self.values.iter().filter(|value| value.is_finite());
        let (low, high) = finite
            .fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let largest = if low <= high && low.abs().max(high.abs()) > 1e-290 {
            low.abs().max(high.abs())
        } else {
            1.0
        };
        match self.paint {
            Paint::Between(low, high) if low < high => Scale { colours: SEQUENTIAL, low, high },
            Paint::Values if (-low).min(high) < 0.25 * largest && high - low > 1e-9 * largest => {
                Scale { colours: SEQUENTIAL, low, high }
            }
            _ => Scale { colours: DIVERGING, low: -largest, high: largest },
        }
    }

    /// The vertices of each shade, in drawing order: on a diverging scale, the strongest on top.
    fn shades(&self, scale: &Scale) -> Vec<(RGBColor, Vec<usize>)> {
        let mut shades: Vec<(usize, Vec<usize>)> =
            (0..SHADES).map(|shade| (shade, Vec::new())).collect();
        for (vertex, value) in self.values.iter().enumerate().filter(|pair| pair.1.is_finite()) {
            let share = (value / 2.0 - scale.low / 2.0) / (scale.high / 2.0 - scale.low / 2.0);
            shades[((share * SHADES as f64) as usize).min(SHADES - 1)].1.push(vertex);
        }
        if scale.colours == DIVERGING {
            shades.sort_by_key(|shade| shade.0.abs_diff(SHADES / 2));
        } else {
            // In one pass the last shade would cover all others wherever dots are dense.
            let pass = |pass: usize| {
                let share = move |(shade, vertices): &(usize, Vec<usize>)| {
                    (
                        *shade,
                        vertices.iter().copied().filter(|vertex| vertex % PASSES == pass).collect(),
                    )
                };
                shades.iter().map(share)
            };
            shades = (0..PASSES).flat_map(pass).collect();
        }
        shades.into_iter().map(|(shade, vertices)| (shade_colour(scale, shade), vertices)).collect()
    }

    /// A colour for each vertex, such that clusters that touch differ where the palette allows.
    fn cluster_colours(&self) -> Vec<usize> {
        let cluster = |vertex: u32| self.values[vertex as usize] as usize;
        let mut earlier: BTreeMap<usize, BTreeSet<usize>> =
            self.values.iter().map(|&label| (label as usize, BTreeSet::new())).collect();
        for [one, other] in
            self.edges.iter().map(|edge| edge.map(cluster)).filter(|pair| pair[0] != pair[1])
        {
            earlier.entry(one.max(other)).or_default().insert(one.min(other));
        }
        let mut colours = BTreeMap::new();
        for (label, neighbours) in earlier {
            let taken: HashSet<usize> =
                neighbours.iter().map(|neighbour| colours[neighbour]).collect();
            let free = (label..label + SERIES.len())
                .map(|colour| colour % SERIES.len())
                .find(|colour| !taken.contains(colour));
            colours.insert(label, free.unwrap_or(label % SERIES.len()));
        }
        self.values.iter().map(|&label| colours[&(label as usize)]).collect()
    }
}

fn shade_colour(scale: &Scale, shade: usize) -> RGBColor {
    along(scale.colours, shade as f64 / (SHADES - 1) as f64)
}

/// Draws the groups in turn. Of dots that would cover each other only the last vertex's is kept,
/// which bounds the file's size and favours no colour.
fn dots(
    canvas: &mut Canvas<'_>,
    points: &[Point],
    groups: Vec<(RGBColor, Vec<usize>)>,
    diameter: f64,
) -> Result<()> {
    let cell = |vertex: usize| whole((points[vertex].0 / 3.0, points[vertex].1 / 3.0));
    let mut owners = std::collections::HashMap::new();
    for &vertex in groups.iter().flat_map(|group| &group.1) {
        owners
            .entry(cell(vertex))
            .and_modify(|owner| *owner = vertex.max(*owner))
            .or_insert(vertex);
    }
    for (colour, vertices) in groups {
        canvas.segments(
            vertices
                .into_iter()
                .filter(|&vertex| owners[&cell(vertex)] == vertex)
                .map(|vertex| [points[vertex]; 2]),
            colour,
            diameter,
        )?;
    }
    Ok(())
}

fn colour_bar(canvas: &Canvas<'_>, scale: &Scale, frame: Frame) -> Result<f64> {
    let (em, at) = (canvas.em, |share: f64| frame.left + share * frame.width);
    let bottom = frame.top + 0.55 * em;
    for shade in 0..SHADES {
        // Each overlaps the next, so that no seam shows.
        let corners = [
            (at(shade as f64 / SHADES as f64), frame.top),
            (at(((shade + 2) as f64 / SHADES as f64).min(1.0)), bottom),
        ];
        canvas
            .area
            .draw(&Rectangle::new(corners.map(whole), shade_colour(scale, shade).filled()))?;
    }
    let fits = |ticks: &ticks::Ticks| {
        ticks.labelled.iter().all(|tick| {
            (canvas.text_width(&tick.1, 0.9) + 0.8 * em) * ticks.labelled.len() as f64
                <= frame.width
        })
    };
    let ticks = (3..=6)
        .rev()
        .map(|most| ticks::linear(scale.low, scale.high, most))
        .find(fits)
        .unwrap_or_else(|| ticks::linear(scale.low, scale.high, 3));
    for (value, label) in ticks.labelled {
        let x = at((value / 2.0 - scale.low / 2.0) / (scale.high / 2.0 - scale.low / 2.0));
        canvas.line([(x, bottom), (x, bottom + 0.25 * em)], INK, 0.06)?;
        canvas.text(&label, (x, bottom + 0.95 * em), 0.9, Place::Centre)?;
    }
    Ok(2.3 * em)
}
