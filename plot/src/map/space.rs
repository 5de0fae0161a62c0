//! A surface or a point cloud, as a picture inside the figure.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use fgt_drawing::{Colours, MAX_CLOUD_WITH_EDGES, palette};

use super::{Map, Paint, edges};
use crate::canvas::{Canvas, Frame, Point, UNITS_PER_MM};
use crate::colour_bar::ColourBar;
use crate::error::{Error, Result};
use crate::picture::{MM_PER_INCH, encode_png};
use crate::scale::SHADES;
use crate::{Scale, Surface, View};

impl Map {
    /// Draws the map, and returns its height and the colour bar that belongs beneath it.
    pub(super) fn draw_in_space(
        &self,
        canvas: &mut Canvas<'_>,
        frame: Frame,
        surface: &Surface,
        view: View,
    ) -> Result<(f64, Option<ColourBar>)> {
        let em = canvas.em;
        let pixels_per_mm = canvas.style.dpi / MM_PER_INCH;
        let pixel = UNITS_PER_MM / pixels_per_mm;
        let dot = canvas.style.dot_size_mm.map(|size| size * pixels_per_mm);
        let render = |colours: Colours<'_>| {
            surface.render(view, ((frame.width - em) / pixel) as usize, dot, colours)
        };
        let image = match self.paint {
            Paint::Values(scale) | Paint::Details(scale) => {
                let shares: Vec<f64> =
                    self.values.iter().map(|&value| scale.share(value)).collect();
                let shades =
                    (0..SHADES).map(|shade| scale.colour(shade)).map(|own| [own.0, own.1, own.2]);
                render(Colours::Scale(&shares, &shades.collect::<Vec<_>>()))
            }
            _ => render(Colours::Palette(&self.palette_indices(), &palette::SERIES)),
        };
        let image = image.map_err(|error| Error::backend("picture", error))?;
        let [width, height] = image.size.map(|pixels| pixels as f64 * pixel);
        let (left, top) = (frame.left + (frame.width - width) / 2.0, frame.top + 0.3 * em);

        if surface.triangles().is_empty() && self.points.len() <= MAX_CLOUD_WITH_EDGES {
            let points: Vec<Point> =
                image.places.iter().map(|[x, y]| (left + x * pixel, top + y * pixel)).collect();
            let edges = edges::Sample::new(&self.edges, &points, None, |_| false, 1);
            edges.draw(canvas, 2.0, width * height)?;
        }
        let png = encode_png(image.pixels.as_flattened(), image.size.map(|own| own as u32), None);
        let png = png.map_err(|error| Error::backend("picture", error))?;
        writeln!(
            canvas.marks_layer,
            "<image x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" href=\"data:image/png;base64,{}\"/>",
            BASE64_STANDARD.encode(png)
        )?;
        let bar = |scale: Scale| ColourBar {
            scale,
            clipped: scale.clips(&self.values),
            has_rings: false,
        };
        Ok((height + 0.9 * em, self.scale().map(bar)))
    }
}
