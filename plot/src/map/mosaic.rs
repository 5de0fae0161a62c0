//! A large graph as square tiles, each in the colour of the vertices on it.
//!
//! Vertices that fall at random leave some tiles empty, which would speckle the map with white. So
//! the image is *closed*, as in mathematical morphology. It is first dilated: colours spread
//! outwards for a few steps. It is then eroded: the added tiles are removed again, step by step,
//! wherever they touch an empty one. Small holes stay filled, while outlines and lone vertices keep
//! their shape.

use std::fmt::Write;

use fgt_drawing::palette::SERIES;
use plotters::style::RGBColor;

use super::edges::length;
use crate::Scale;
use crate::canvas::{Canvas, Frame, MARKS_PER_PATH, Point};
use crate::colour_map::{hex, series_colour};
use crate::error::Result;
use crate::scale::SHADES;

/// The tiles in all maps of a figure together, which bounds the file's size.
const TILES_IN_FIGURE: f64 = 150_000.0;
/// The smallest side of a tile, in canvas units. A pixel at 300 dpi is 1.7 units.
const MIN_SIDE: f64 = 3.0;
/// Holes are filled up to this radius, in mean distances between vertices.
const CLOSING_RADIUS: f64 = 1.8;

/// How the values on one tile become one.
#[derive(Clone, Copy)]
pub(super) enum Blend {
    Mean,
    /// The root mean square, with the sign of the largest.
    SignedRms,
}

pub(super) struct Mosaic {
    corner: Point,
    side: f64,
    columns: usize,
    rows: usize,
    /// The tile of each vertex.
    tiles: Vec<usize>,
    /// For each tile, its *source*: the tile whose colour it takes, or `None` if it stays empty.
    sources: Vec<Option<usize>>,
}

impl Mosaic {
    pub(super) fn new(
        points: &[Point],
        edges: &[[u32; 2]],
        frame: Frame,
        height: f64,
        panels: usize,
    ) -> Self {
        let area = frame.width * height.max(0.1 * frame.width);
        let side = (area * panels as f64 / TILES_IN_FIGURE).sqrt().max(MIN_SIDE);
        let [columns, rows] =
            [frame.width, height].map(|length| (length / side).ceil().max(1.0) as usize);
        let corner = (frame.left, frame.top);
        let mut mosaic =
            Self { corner, side, columns, rows, tiles: Vec::new(), sources: Vec::new() };
        mosaic.tiles = points.iter().map(|&point| mosaic.tile(point)).collect();

        // Where edges are long, as in a social network, holes are hardly filled, so that the edges
        // between the vertices stay visible.
        let radius = CLOSING_RADIUS * (area / points.len() as f64).sqrt();
        let sample = edges.iter().step_by(edges.len() / 1000 + 1);
        let is_long =
            |edge: &&[u32; 2]| length(edge.map(|end| points[end as usize])) > 4.0 * radius;
        let has_long_edges = 4 * sample.clone().filter(is_long).count() > sample.count();
        let steps = if has_long_edges { 1 } else { (radius / side).ceil() as usize };
        mosaic.sources = mosaic.closed(steps);
        mosaic
    }

    fn tile(&self, (x, y): Point) -> usize {
        let column = (((x - self.corner.0) / self.side) as usize).min(self.columns - 1);
        let row = (((y - self.corner.1) / self.side) as usize).min(self.rows - 1);
        row * self.columns + column
    }

    /// Whether an edge lies beneath filled tiles, judged at three points.
    pub(super) fn hides(&self, [from, to]: [Point; 2]) -> bool {
        let along =
            |share: f64| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
        [0.25, 0.5, 0.75].into_iter().all(|share| self.sources[self.tile(along(share))].is_some())
    }

    pub(super) fn draw_values(
        &self,
        canvas: &mut Canvas<'_>,
        values: &[f64],
        blend: Blend,
        scale: &Scale,
    ) -> Result<()> {
        #[derive(Clone, Default)]
        struct Tile {
            count: f64,
            sum: f64,
            squares: f64,
            largest: f64,
        }
        // In units of the limits, so that squares cannot overflow.
        let unit = scale.low.abs().max(scale.high.abs());
        let mut tiles = vec![Tile::default(); self.columns * self.rows];
        for (&tile, value) in self.tiles.iter().zip(values).filter(|pair| pair.1.is_finite()) {
            let tile = &mut tiles[tile];
            let value = value.clamp(scale.low, scale.high) / unit;
            tile.count += 1.0;
            tile.sum += value;
            tile.squares += value * value;
            if value.abs() > tile.largest.abs() {
                tile.largest = value;
            }
        }
        let shade = |tile: &Tile| {
            let value = match blend {
                Blend::Mean => tile.sum / tile.count,
                Blend::SignedRms => (tile.squares / tile.count).sqrt().copysign(tile.largest),
            };
            (tile.count > 0.0).then(|| scale.shade(value * unit))
        };
        let palette: Vec<_> = (0..SHADES).map(|shade| scale.colour(shade)).collect();
        self.draw(canvas, tiles.iter().map(shade).collect(), &palette)
    }

    /// Draws each tile in the colour of its last vertex. `colours` are indices into the palette.
    pub(super) fn draw_colours(&self, canvas: &mut Canvas<'_>, colours: &[usize]) -> Result<()> {
        let mut tiles = vec![None; self.columns * self.rows];
        self.tiles.iter().zip(colours).for_each(|(&tile, &colour)| tiles[tile] = Some(colour));
        self.draw(canvas, tiles, &Vec::from_iter((0..SERIES.len()).map(series_colour)))
    }

    /// The tiles that share a side with `tile`, and on every second step also those that share a
    /// corner. Alternating makes colours spread in an octagon, which is nearly round.
    fn neighbours(&self, tile: usize, step: usize) -> impl Iterator<Item = usize> {
        let offsets = [(-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (1, 1), (-1, 1), (1, -1)];
        let count = if step.is_multiple_of(2) { 8 } else { 4 };
        offsets.into_iter().take(count).filter_map(move |(right, down)| {
            let column = (tile % self.columns).checked_add_signed(right)?;
            let row = (tile / self.columns).checked_add_signed(down)?;
            (column < self.columns && row < self.rows).then_some(row * self.columns + column)
        })
    }

    /// Each tile's source after the closing, which dilates by `steps` tiles and then erodes.
    fn closed(&self, steps: usize) -> Vec<Option<usize>> {
        let mut own = vec![None; self.columns * self.rows];
        self.tiles.iter().for_each(|&tile| own[tile] = Some(tile));
        let mut tiles = own.clone();
        for step in 0..steps {
            let spread = |tile: usize| {
                tiles[tile].or_else(|| self.neighbours(tile, step).find_map(|other| tiles[other]))
            };
            tiles = (0..tiles.len()).map(spread).collect();
        }
        // Eroding by one step fewer leaves a lone vertex large enough to see.
        for step in 1..steps {
            let is_inside = |tile| self.neighbours(tile, step).all(|other| tiles[other].is_some());
            let kept = |tile: usize| own[tile].or_else(|| tiles[tile].filter(|_| is_inside(tile)));
            tiles = (0..tiles.len()).map(kept).collect();
        }
        tiles
    }

    /// A path for each colour, with a stroke for each run of tiles in a row.
    fn draw(
        &self,
        canvas: &mut Canvas<'_>,
        tiles: Vec<Option<usize>>,
        palette: &[RGBColor],
    ) -> Result<()> {
        let mut runs = vec![Vec::new(); palette.len()];
        let tiles: Vec<_> = self.sources.iter().map(|source| tiles[(*source)?]).collect();
        for (row, tiles) in tiles.chunks(self.columns).enumerate() {
            let mut column = 0;
            for run in tiles.chunk_by(|one, other| one == other) {
                if let Some(colour) = run[0] {
                    runs[colour].push([column as isize, row as isize, run.len() as isize]);
                }
                column += run.len();
            }
        }
        // The unit is a tile. Rows overlap a little, so that no seam shows between them.
        let [x, y] = [self.corner.0, self.corner.1].map(|edge| edge + self.side / 2.0);
        let svg = &mut canvas.marks_layer;
        writeln!(
            svg,
            "<g transform=\"translate({x:.1} {y:.1})scale({:.4})\" stroke-width=\"1.15\" stroke-linecap=\"butt\" shape-rendering=\"crispEdges\">",
            self.side
        )?;
        for (&colour, runs) in palette.iter().zip(&runs) {
            for part in runs.chunks(MARKS_PER_PATH) {
                write!(svg, "<path stroke=\"{}\" d=\"M-.5 0", hex(colour))?;
                let mut pen = [0, 0];
                for &[column, row, length] in part {
                    write!(svg, "m{} {}h{length}", column - pen[0], row - pen[1])?;
                    pen = [column + length, row];
                }
                svg.push_str("\"/>\n");
            }
        }
        Ok(svg.write_str("</g>\n")?)
    }
}
