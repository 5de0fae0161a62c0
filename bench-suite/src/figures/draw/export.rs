//! SVG to PDF and PNG, with the built-in font.

use anyhow::{Context, Result, anyhow};
use clap::ValueEnum;
use resvg::{tiny_skia, usvg};

use super::canvas::FONT;

const PNG_DPI: f32 = 300.0;
/// usvg turns millimetres into pixels of this density.
const SVG_DPI: f32 = 96.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Svg,
    Pdf,
    Png,
}

impl Format {
    pub(crate) const ALL: [Self; 3] = [Self::Svg, Self::Pdf, Self::Png];

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }

    pub(crate) fn convert(self, svg: &str) -> Result<Vec<u8>> {
        let parse = || {
            let mut options = usvg::Options { font_family: FONT.into(), ..Default::default() };
            options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
            usvg::Tree::from_str(svg, &options)
        };
        match self {
            Self::Svg => Ok(svg.into()),
            Self::Pdf => svg2pdf::to_pdf(
                &parse()?,
                Default::default(),
                svg2pdf::PageOptions { dpi: SVG_DPI },
            )
            .map_err(|error| anyhow!("cannot make the PDF: {error}")),
            Self::Png => {
                let (tree, scale) = (parse()?, PNG_DPI / SVG_DPI);
                let [width, height] = [tree.size().width(), tree.size().height()]
                    .map(|length| (length * scale).round() as u32);
                fgt_transform::chain::memory::ensure(
                    12.0 * f64::from(width) * f64::from(height),
                    || format!("a PNG of {width} × {height} pixels"),
                )?;
                let mut image = tiny_skia::Pixmap::new(width, height)
                    .context("the figure is too large for a PNG")?;
                image.fill(tiny_skia::Color::WHITE);
                resvg::render(
                    &tree,
                    tiny_skia::Transform::from_scale(scale, scale),
                    &mut image.as_mut(),
                );
                Ok(image.encode_png()?)
            }
        }
    }
}
