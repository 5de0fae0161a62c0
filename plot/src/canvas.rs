//! The surface on which a figure is drawn, and its assembly into an SVG document.
//!
//! The document has three layers. At the bottom are the many dots and edges of maps, written
//! directly as compact paths, and the pictures of surfaces. Above them are the shapes that the plotters crate draws, and on top
//! is the text.
//!
//! Lengths are in *canvas units*, of which [`UNITS_PER_MM`] make a millimetre, and y grows
//! downwards. A length in *ems* is a multiple of the font size.
//!
//! plotters writes an element for each tick, dash and bar. One path takes a quarter of the space,
//! and is one object in a drawing program.

use std::cell::RefCell;
use std::fmt::Write;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::colour_map::{INK, hex};
use crate::error::Result;
use crate::text::Page;
use crate::{Picture, Style};

/// plotters rounds to whole units, so a unit must be smaller than anything visible in print.
pub(crate) const UNITS_PER_MM: f64 = 20.0;
/// The height of the drawing area. It is huge because plotters clips to it, and the real height is
/// known only after drawing.
const UNBOUNDED: u32 = 1 << 28;

pub(crate) type Point = (f64, f64);

/// Where a panel goes. It takes the height that it needs.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) width: f64,
}

impl Frame {
    /// The frame within a margin at both `sides`, and one `above`.
    pub(crate) fn inset(self, sides: f64, above: f64) -> Self {
        Self { left: self.left + sides, top: self.top + above, width: self.width - 2.0 * sides }
    }
}

pub(crate) struct Canvas<'a> {
    pub(crate) area: DrawingArea<SVGBackend<'a>, Shift>,
    pub(crate) style: &'a Style,
    /// The font size, in canvas units.
    pub(crate) em: f64,
    /// Whether no layout has wider panels, so that text must be broken where it would rather not.
    pub(crate) is_last_resort: bool,
    /// Where text may go, where it went, and what did not fit.
    pub(crate) page: RefCell<Page>,
    /// Paths of many marks, which go beneath everything else.
    pub(crate) marks_layer: String,
    /// Text, which goes above everything else.
    pub(crate) text_layer: RefCell<String>,
}

/// Rounds a point to the whole units that plotters takes.
pub(crate) fn whole((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

/// The picture of what `paint` draws. `paint` returns the height that it used.
pub(crate) fn draw(
    width: f64,
    style: &Style,
    em: f64,
    is_last_resort: bool,
    paint: impl FnOnce(&mut Canvas<'_>) -> Result<f64>,
) -> Result<Picture> {
    let font = &style.font;
    let mut drawn = String::new();
    let mut canvas = Canvas {
        area: SVGBackend::with_string(&mut drawn, (width as u32, UNBOUNDED)).into_drawing_area(),
        style,
        em,
        is_last_resort,
        page: RefCell::new(Page::new(width)),
        marks_layer: String::new(),
        text_layer: RefCell::default(),
    };
    let height = paint(&mut canvas)?.ceil();
    canvas.area.present()?;
    let marks_layer = std::mem::take(&mut canvas.marks_layer);
    let text_layer = canvas.text_layer.take();
    let faults = canvas.page.take().faults;
    drop(canvas);

    // plotters' own root element has the unbounded height, so only its content is kept.
    let content = drawn.split_once('>').map_or("", |parts| parts.1);
    let shapes = merged(&content.replace("</svg>", "").replace(" opacity=\"1\"", ""));
    let [width_mm, height_mm] = [width, height].map(|length| length / UNITS_PER_MM);
    let svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width_mm}mm\" height=\"{height_mm}mm\" viewBox=\"0 0 {width} {height}\" \
         stroke-linejoin=\"round\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <g fill=\"none\" stroke-linecap=\"round\">\n{marks_layer}</g>{shapes}\
         <g font-family=\"{}\" fill=\"{}\">\n{text_layer}</g>\n</svg>\n",
        font.families,
        hex(INK)
    );
    Ok(Picture::new(svg, [width_mm, height_mm], style, faults))
}

impl Canvas<'_> {
    /// A pen whose width is `ems` times the font size.
    pub(crate) fn stroke(&self, colour: RGBColor, ems: f64) -> ShapeStyle {
        colour.stroke_width((ems * self.em).round().max(1.0) as u32)
    }

    pub(crate) fn line(
        &self,
        points: impl IntoIterator<Item = Point>,
        colour: RGBColor,
        ems: f64,
    ) -> Result<()> {
        let points: Vec<_> = points.into_iter().map(whole).collect();
        Ok(self.area.draw(&PathElement::new(points, self.stroke(colour, ems)))?)
    }

    /// Draws many segments of one colour in few paths, which takes a tenth of the space of one
    /// element for each. A segment of zero length is a dot.
    pub(crate) fn segments(
        &mut self,
        segments: &[[Point; 2]],
        colour: RGBAColor,
        width: f64,
    ) -> Result<()> {
        let RGBAColor(red, green, blue, opacity) = colour;
        let colour = hex(RGBColor(red, green, blue));
        for part in segments.chunks(MARKS_PER_PATH) {
            write!(self.marks_layer, "<path stroke=\"{colour}\" stroke-width=\"{width:.1}\"")?;
            if opacity < 1.0 {
                write!(self.marks_layer, " stroke-opacity=\"{opacity:.3}\"")?;
            }
            self.marks_layer.push_str(" d=\"");
            for [(x, y), (to_x, to_y)] in part.iter().map(|ends| ends.map(whole)) {
                match (to_x - x, to_y - y) {
                    (0, 0) => write!(self.marks_layer, "M{x} {y}h.1"),
                    (right, down) => write!(self.marks_layer, "M{x} {y}l{right} {down}"),
                }?;
            }
            self.marks_layer.push_str("\"/>\n");
        }
        Ok(())
    }
}

/// The most marks in one path, since XML parsers limit the length of an attribute.
pub(crate) const MARKS_PER_PATH: usize = 20_000;

/// Merges the polylines in `shapes`, which must have one SVG element on each line.
pub(crate) fn merged(shapes: &str) -> String {
    let lines: Vec<&str> = shapes.lines().collect();
    let style = |line| polyline(line).map(|(style, _)| style);
    let runs = lines.chunk_by(|one, next| style(one).is_some() && style(one) == style(next));
    let mut svg = String::new();
    for run in runs.flat_map(|run| run.chunks(MARKS_PER_PATH)) {
        let moves = run.iter().filter_map(|line| polyline(line)).flat_map(|own| ["M", own.1]);
        svg += &match style(run[0]) {
            Some(style) => format!("<path {style} d=\"{}\"/>\n", moves.collect::<String>()),
            None => format!("{}\n", run[0]),
        };
    }
    svg
}

/// The attributes and the points of a polyline that has some.
fn polyline(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix("<polyline ")?.strip_suffix(" \"/>")?.split_once(" points=\"")
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_neighbours_of_one_style_merge() {
        let line = |colour: &str, x: u8| {
            format!("<polyline stroke=\"{colour}\" points=\"{x},0 {x},9 \"/>\n")
        };
        let shapes =
            [line("red", 1), line("red", 2), "<circle/>\n".into(), line("red", 3), line("tan", 4)];
        assert_eq!(
            super::merged(&shapes.concat()),
            "<path stroke=\"red\" d=\"M1,0 1,9M2,0 2,9\"/>\n<circle/>\n<path stroke=\"red\" d=\"M3,0 3,9\"/>\n<path stroke=\"tan\" d=\"M4,0 4,9\"/>\n"
        );
    }
}
