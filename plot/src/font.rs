//! Typefaces, and the widths of their letters.

use std::sync::Arc;

use resvg::usvg::fontdb::{Database, ID, Source};
use resvg::usvg::{FontResolver, FontStyle, Options};

use crate::error::{Error, Result};

/// The width assumed for a letter that no loaded font has. It is generous, since an SVG viewer may
/// find the letter in another font.
const UNKNOWN_LETTER_EMS: f64 = 1.0;

/// The typeface of a figure. Letters that it lacks come from DejaVu Sans.
#[derive(Debug, Clone)]
pub struct Font {
    faces: Arc<Database>,
    upright: ID,
    italic: ID,
    /// The families for an SVG viewer to try.
    pub(crate) families: String,
}

impl Font {
    /// DejaVu Sans.
    pub fn sans() -> Self {
        Self::built_in(dejavu::sans::regular(), dejavu::sans::oblique(), "Verdana, sans-serif")
    }

    /// DejaVu Serif.
    pub fn serif() -> Self {
        Self::built_in(dejavu::serif::regular(), dejavu::serif::italic(), "Georgia, serif")
    }

    /// Loads the bytes of a TrueType or OpenType file. Of a collection, the first font is used.
    ///
    /// # Errors
    /// Returns [`Error::Font`] if the bytes are not such a font.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::load(Source::Binary(Arc::new(bytes)), None, "sans-serif").ok_or(Error::Font)
    }

    fn built_in(upright: &'static [u8], italic: &'static [u8], others: &str) -> Self {
        Self::load(embedded(upright), Some(embedded(italic)), others).expect("these are fonts")
    }

    fn load(upright: Source, italic: Option<Source>, other_families: &str) -> Option<Self> {
        let mut faces = Database::new();
        let upright = *faces.load_font_source(upright).first()?;
        let has_letters = faces.with_face_data(upright, |bytes, index| {
            ttf_parser::Face::parse(bytes, index).is_ok_and(|face| face.tables().cmap.is_some())
        })?;
        if !has_letters {
            return None;
        }
        faces.load_font_source(embedded(dejavu::sans::regular()));
        let italic = italic.and_then(|italic| faces.load_font_source(italic).first().copied());
        // The name goes into an attribute of the SVG, so only harmless characters are kept.
        let is_plain = |letter: &char| letter.is_alphanumeric() || " -_.".contains(*letter);
        let name: String =
            faces.face(upright)?.families.first()?.0.chars().filter(is_plain).collect();
        Some(Self {
            faces: Arc::new(faces),
            upright,
            italic: italic.unwrap_or(upright),
            families: format!("'{name}', {other_families}"),
        })
    }

    /// The width of `text` in ems, without kerning. Each letter is measured in the first face that
    /// has it.
    pub(crate) fn width(&self, text: &str) -> f64 {
        let mut missing: Vec<char> = text.chars().collect();
        let mut width = 0.0;
        for face in self.faces.faces() {
            if missing.is_empty() {
                break;
            }
            self.faces.with_face_data(face.id, |bytes, index| {
                let Ok(face) = ttf_parser::Face::parse(bytes, index) else { return };
                missing.retain(|&letter| {
                    let advance =
                        face.glyph_index(letter).and_then(|glyph| face.glyph_hor_advance(glyph));
                    width += f64::from(advance.unwrap_or(0)) / f64::from(face.units_per_em());
                    advance.is_none()
                });
            });
        }
        width + missing.len() as f64 * UNKNOWN_LETTER_EMS
    }

    /// Reads an SVG with this font, whatever family it names.
    pub(crate) fn parse(&self, svg: &str) -> Result<resvg::usvg::Tree> {
        let font_resolver = FontResolver {
            select_font: Box::new(|wanted, _| {
                Some(if wanted.style() == FontStyle::Normal { self.upright } else { self.italic })
            }),
            select_fallback: FontResolver::default_fallback_selector(),
        };
        let options = Options { font_resolver, fontdb: self.faces.clone(), ..Default::default() };
        resvg::usvg::Tree::from_str(svg, &options).map_err(|error| Error::backend("SVG", error))
    }
}

fn embedded(bytes: &'static [u8]) -> Source {
    Source::Binary(Arc::new(bytes))
}
