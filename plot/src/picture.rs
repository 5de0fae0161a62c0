//! A drawn figure, and its way from SVG to PDF and PNG.

use std::cell::OnceCell;
use std::sync::{Arc, LazyLock};

use resvg::usvg::fontdb::{Database, Source};
use resvg::{tiny_skia, usvg};

use crate::canvas::FONT;
use crate::error::{Error, Result};

const PNG_DPI: f32 = 300.0;
/// usvg turns millimetres into pixels of this density.
const SVG_DPI: f32 = 96.0;
/// The image, its copy without premultiplied alpha, and at worst the file.
const BYTES_PER_PIXEL: f64 = 12.0;

static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_font_source(Source::Binary(Arc::new(dejavu::sans::regular())));
    Arc::new(fonts)
});

/// A file format for figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Names its font, and leaves it to the viewer.
    Svg,
    /// Embeds its font; the text can be selected.
    Pdf,
    /// At 300 dpi, on white.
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
    /// Setting the text is most of an export, so PDF and PNG share it.
    parsed: OnceCell<usvg::Tree>,
}

impl Picture {
    pub(crate) fn new(svg: String, size_mm: [f64; 2]) -> Self {
        Self { svg, size_mm, parsed: OnceCell::new() }
    }

    /// About how many bytes [`Picture::export`] takes for pixels, so that a caller can refuse first.
    pub fn raster_bytes(&self, format: Format) -> f64 {
        let [width, height] = self.size_mm.map(|length| length / 25.4 * f64::from(PNG_DPI));
        if format == Format::Png { BYTES_PER_PIXEL * width * height } else { 0.0 }
    }

    /// The content of a file in `format`.
    ///
    /// # Errors
    /// [`Error::TooManyPixels`], or a converter that fails.
    pub fn export(&self, format: Format) -> std::result::Result<Vec<u8>, Error> {
        match format {
            Format::Svg => Ok(self.svg.as_bytes().to_vec()),
            Format::Pdf => {
                let page = svg2pdf::PageOptions { dpi: SVG_DPI };
                svg2pdf::to_pdf(self.tree()?, Default::default(), page)
                    .map_err(|error| Error::backend("PDF", error))
            }
            Format::Png => png(self.tree()?),
        }
    }

    fn tree(&self) -> Result<&usvg::Tree> {
        if let Some(tree) = self.parsed.get() {
            return Ok(tree);
        }
        let options =
            usvg::Options { font_family: FONT.into(), fontdb: FONTS.clone(), ..Default::default() };
        let tree = usvg::Tree::from_str(&self.svg, &options)
            .map_err(|error| Error::backend("SVG", error))?;
        Ok(self.parsed.get_or_init(|| tree))
    }
}

fn png(tree: &usvg::Tree) -> Result<Vec<u8>> {
    let scale = PNG_DPI / SVG_DPI;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|length| (length * scale).round() as u32);
    let mut image =
        tiny_skia::Pixmap::new(width, height).ok_or(Error::TooManyPixels { width, height })?;
    image.fill(tiny_skia::Color::WHITE);
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut image.as_mut());
    image.encode_png().map_err(|error| Error::backend("PNG", error))
}
