//! A surface or a point cloud, as a picture inside the figure.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use fgt_drawing::{Colours, Image, MAX_CLOUD_WITH_EDGES, cluster_colours, palette};

use super::{Map, Paint, edges};
use crate::canvas::{Canvas, Frame, Point, UNITS_PER_MM};
use crate::colour_bar::ColourBar;
use crate::error::{Error, Result};
use crate::picture::MM_PER_INCH;
use crate::scale::SHADES;
use crate::{Surface, View};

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
            Paint::Clusters => render(Colours::Palette(
                &cluster_colours(&self.values, &self.edges),
                &palette::SERIES,
            )),
            Paint::Bare => render(Colours::Palette(&vec![0; self.points.len()], &palette::SERIES)),
        };
        let image = image.map_err(|error| Error::backend("picture", error))?;
        let [width, height] = image.size.map(|pixels| pixels as f64 * pixel);
        let (left, top) = (frame.left + (frame.width - width) / 2.0, frame.top + 0.3 * em);

        if surface.triangles().is_empty() && self.points.len() <= MAX_CLOUD_WITH_EDGES {
            let points: Vec<Point> =
                image.places.iter().map(|[x, y]| (left + x * pixel, top + y * pixel)).collect();
            edges::Sample::new(&self.edges, &points, None, |_| false, 1).draw(
                canvas,
                2.0,
                width * height,
            )?;
        }
        let png = encode(&image).map_err(|error| Error::backend("picture", error))?;
        writeln!(
            canvas.marks_layer,
            "<image x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" href=\"data:image/png;base64,{}\"/>",
            BASE64_STANDARD.encode(png)
        )?;
        let bar = self.scale().map(|scale| ColourBar {
            scale,
            clipped: scale.clips(&self.values),
            has_rings: false,
        });
        Ok((height + 0.9 * em, bar))
    }
}

fn encode(image: &Image) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, image.size[0] as u32, image.size[1] as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Default);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(image.pixels.as_flattened())?;
    writer.finish()?;
    Ok(file)
}
