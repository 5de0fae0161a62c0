//! A drawn figure, and its conversion from SVG to PDF and PNG.

use std::cell::OnceCell;

use resvg::{tiny_skia, usvg};

use crate::error::{Error, Result};
use crate::{Font, Style};

pub(crate) const MM_PER_INCH: f64 = 25.4;
/// usvg turns millimetres into pixels of this density.
const SVG_DPI: f32 = 96.0;
/// The memory for a PNG: the image, its copy without alpha, and the file if it does not compress.
const BYTES_PER_PIXEL: f64 = 12.0;

/// A file format for figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Names its font, and leaves it to the viewer.
    Svg,
    /// Embeds its font; the text can be selected.
    Pdf,
    /// At the style's resolution, on white.
    Png,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Svg, Self::Pdf, Self::Png];

    /// In lower case, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }
}

/// What [`Figure::draw`](crate::Figure::draw) gives.
#[derive(Debug)]
pub struct Picture {
    svg: String,
    size_mm: [f64; 2],
    font: Font,
    dpi: f64,
    faults: Vec<String>,
    /// The parsed SVG. Laying out its text is most of an export's work, so PDF and PNG share it.
    parsed: OnceCell<usvg::Tree>,
}

impl Picture {
    pub(crate) fn new(svg: String, size_mm: [f64; 2], style: &Style, faults: Vec<String>) -> Self {
        let (font, dpi) = (style.font.clone(), style.dpi);
        Self { svg, size_mm, font, dpi, faults, parsed: OnceCell::new() }
    }

    /// What did not fit in any layout: each text that is cut, overprints another, or leaves its
    /// panel. A wider figure or a smaller font mends that.
    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// About how many bytes of memory [`Picture::export`] needs for pixels. A caller can check this
    /// before exporting.
    pub fn raster_bytes(&self, format: Format) -> f64 {
        let [width, height] = self.size_mm.map(|length| length / MM_PER_INCH * self.dpi);
        if format == Format::Png { BYTES_PER_PIXEL * width * height } else { 0.0 }
    }

    /// The content of a file in `format`.
    ///
    /// # Errors
    /// Returns [`Error::TooManyPixels`] if a PNG would be too large, and [`Error::Backend`] if the
    /// conversion fails.
    pub fn export(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => Ok(self.svg.as_bytes().to_vec()),
            Format::Pdf => {
                let page = svg2pdf::PageOptions { dpi: SVG_DPI };
                svg2pdf::to_pdf(self.tree()?, Default::default(), page)
                    .map_err(|error| Error::backend("PDF", error))
            }
            Format::Png => raster(self.tree()?, self.dpi),
        }
    }

    fn tree(&self) -> Result<&usvg::Tree> {
        if let Some(tree) = self.parsed.get() {
            return Ok(tree);
        }
        let tree = self.font.parse(&self.svg)?;
        Ok(self.parsed.get_or_init(|| tree))
    }
}

fn raster(tree: &usvg::Tree, dpi: f64) -> Result<Vec<u8>> {
    let scale = dpi as f32 / SVG_DPI;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|length| (length * scale).round() as u32);
    let mut image =
        tiny_skia::Pixmap::new(width, height).ok_or(Error::TooManyPixels { width, height })?;
    image.fill(tiny_skia::Color::WHITE);
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut image.as_mut());
    let colours: Vec<[u8; 3]> =
        image.data().chunks_exact(4).map(|own| [own[0], own[1], own[2]]).collect();
    encode_png(colours.as_flattened(), [width, height], Some(dpi))
        .map_err(|error| Error::backend("PNG", error))
}

/// Encodes pixels with transparency. With a `dpi` they have none, and the resolution is recorded, as
/// journals require.
pub(crate) fn encode_png(
    pixels: &[u8],
    [width, height]: [u32; 2],
    dpi: Option<f64>,
) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(if dpi.is_some() { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_compression(png::Compression::Default);
    if let Some(xppu) = dpi.map(|dpi| (dpi / 0.0254).round() as u32) {
        encoder.set_filter(png::FilterType::NoFilter);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu,
            yppu: xppu,
            unit: png::Unit::Meter,
        }));
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}
