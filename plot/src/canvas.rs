//! A plotters drawing area in fine units, with text that is measured, wrapped and safe.

use std::fmt::Write;
use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::Picture;
use crate::colour::{INK, hex};
use crate::error::Result;

/// plotters rounds to whole units, so they must be finer than print.
pub(crate) const UNITS_PER_MM: f64 = 20.0;
pub(crate) const FONT: &str = "DejaVu Sans";
/// plotters divides a font size by this on the way into SVG.
const PLOTTERS_FONT_FACTOR: f64 = 1.24;
pub(crate) const LINE_SPACING: f64 = 1.3;
/// The height is known only after drawing, and plotters clips to its area.
const UNBOUNDED: u32 = 1 << 28;
const MAX_WRAPPED_LINES: usize = 4;

pub(crate) type Point = (f64, f64);

/// Where a panel goes. It takes the height that it needs.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) width: f64,
}

/// Which part of a text stands at its point.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Left,
    Centre,
    Right,
    /// Centred, and turned to read upwards.
    Upright,
}

pub(crate) struct Canvas<'a> {
    pub(crate) area: DrawingArea<SVGBackend<'a>, Shift>,
    /// The font size.
    pub(crate) em: f64,
    /// Paths of many marks, which go beneath everything else.
    bulk: String,
}

pub(crate) fn whole((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

/// The SVG document of what `paint` draws; it returns the height that it used.
pub(crate) fn draw(
    width: f64,
    em: f64,
    paint: impl FnOnce(&mut Canvas<'_>) -> Result<f64>,
) -> Result<Picture> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        assert!(
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
                .is_ok()
        )
    });
    let mut drawn = String::new();
    let mut canvas = Canvas {
        area: SVGBackend::with_string(&mut drawn, (width as u32, UNBOUNDED)).into_drawing_area(),
        em,
        bulk: String::new(),
    };
    let height = paint(&mut canvas)?.ceil();
    canvas.area.present()?;
    let bulk = std::mem::take(&mut canvas.bulk);
    drop(canvas);

    let body = drawn
        .split_once('>')
        .map_or("", |parts| parts.1)
        .replace(&format!(" font-family=\"{FONT}\""), "")
        .replace(" opacity=\"1\"", "");
    let (width_mm, height_mm) = (width / UNITS_PER_MM, height / UNITS_PER_MM);
    let svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width_mm}mm\" height=\"{height_mm}mm\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"{FONT}, Verdana, sans-serif\" stroke-linejoin=\"round\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <g fill=\"none\" stroke-linecap=\"round\">\n{bulk}</g>{body}"
    );
    Ok(Picture::new(svg, [width_mm, height_mm]))
}

impl Canvas<'_> {
    /// A line width, as a share of the font size.
    pub(crate) fn stroke(&self, colour: RGBColor, ems: f64) -> ShapeStyle {
        colour.stroke_width((ems * self.em).round().max(1.0) as u32)
    }

    pub(crate) fn line(
        &self,
        points: impl IntoIterator<Item = Point>,
        colour: RGBColor,
        ems: f64,
    ) -> Result<()> {
        Ok(self.area.draw(&PathElement::new(
            points.into_iter().map(whole).collect::<Vec<_>>(),
            self.stroke(colour, ems),
        ))?)
    }

    /// Many segments of one colour as a single path, a tenth the size of an element for each. A
    /// segment without length is a dot.
    pub(crate) fn segments(
        &mut self,
        segments: impl IntoIterator<Item = [Point; 2]>,
        colour: RGBColor,
        width: f64,
    ) -> Result<()> {
        let mut segments = segments.into_iter().map(|ends| ends.map(whole)).peekable();
        while segments.peek().is_some() {
            write!(self.bulk, "<path stroke=\"{}\" stroke-width=\"{width:.1}\" d=\"", hex(colour))?;
            // XML parsers limit the length of an attribute.
            for [(x, y), (to_x, to_y)] in segments.by_ref().take(20_000) {
                match (to_x - x, to_y - y) {
                    (0, 0) => write!(self.bulk, "M{x} {y}h.1"),
                    (right, down) => write!(self.bulk, "M{x} {y}l{right} {down}"),
                }?;
            }
            self.bulk.push_str("\"/>\n");
        }
        Ok(())
    }

    fn font(&self, scale: f64) -> FontDesc<'static> {
        (FONT, (scale * self.em).round() * PLOTTERS_FONT_FACTOR).into_font()
    }

    pub(crate) fn text_width(&self, text: &str, scale: f64) -> f64 {
        // plotters measures with the height of a line, 1.164 em in this font, as the size.
        let measured = self.font(scale).box_size(text).map_or(0.0, |size| f64::from(size.0));
        measured * 1.164 / PLOTTERS_FONT_FACTOR
    }

    /// One line, with its middle at the height of `at`.
    pub(crate) fn text(&self, text: &str, at: Point, scale: f64, place: Place) -> Result<()> {
        // plotters escapes markup, but XML has no way to hold control characters.
        let text = text.replace(
            |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'),
            " ",
        );
        let (horizontal, turn) = match place {
            Place::Left => (HPos::Left, FontTransform::None),
            Place::Centre => (HPos::Center, FontTransform::None),
            Place::Right => (HPos::Right, FontTransform::None),
            Place::Upright => (HPos::Center, FontTransform::Rotate270),
        };
        let style =
            self.font(scale).transform(turn).color(&INK).pos(Pos::new(horizontal, VPos::Center));
        Ok(self.area.draw_text(&text, &style, whole(at))?)
    }

    /// `text`, cut with an ellipsis if it is wider than `width`.
    pub(crate) fn shortened(&self, text: &str, width: f64, scale: f64) -> String {
        if self.text_width(text, scale) <= width {
            return text.to_owned();
        }
        let ends = text
            .char_indices()
            .map(|letter| letter.0)
            .take_while(|&end| self.text_width(&text[..end], scale) + self.em <= width);
        format!("{}…", &text[..ends.last().unwrap_or(0)])
    }

    /// Text from `top` down, broken at line ends and at spaces to fit `width`. Returns its height.
    pub(crate) fn wrapped_text(
        &self,
        text: &str,
        (x, top): Point,
        width: f64,
        scale: f64,
        place: Place,
    ) -> Result<f64> {
        let mut lines: Vec<String> = Vec::new();
        for (index, word) in text.lines().flat_map(|line| line.split_whitespace().enumerate()) {
            let is_last = lines.len() == MAX_WRAPPED_LINES;
            match lines.last_mut() {
                Some(line)
                    if is_last
                        || (index > 0
                            && self.text_width(&format!("{line} {word}"), scale) <= width) =>
                {
                    write!(line, " {word}")?
                }
                _ => lines.push(word.to_owned()),
            }
        }
        let step = LINE_SPACING * scale * self.em;
        for (index, line) in lines.iter().enumerate() {
            self.text(
                &self.shortened(line, width, scale),
                (x, top + (index as f64 + 0.5) * step),
                scale,
                place,
            )?;
        }
        Ok(lines.len() as f64 * step)
    }
}
