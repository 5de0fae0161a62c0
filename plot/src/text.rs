//! Text that is measured, wrapped, and safe in SVG.
//!
//! Unicode's superscript and subscript digits are drawn as ordinary digits, smaller and shifted.
//! Few fonts have them all, and Unicode has no subscript comma.

use std::fmt::Write;

use crate::canvas::{Canvas, Frame, Point};
use crate::error::Result;

pub(crate) const LINE_SPACING: f64 = 1.3;
const MAX_WRAPPED_LINES: usize = 6;
const SCRIPT_EMS: f64 = 0.75;
/// From the middle of a line down to its baseline, in units of the font size.
const BASELINE: f64 = 0.35;
/// From the middle of a line to the top and to the bottom of its letters, in the same units.
const REACH: [f64; 2] = [-0.45, 0.58];

/// Which part of a text stands at its point.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Left,
    Centre,
    Right,
    /// Centred, and turned to read upwards.
    Upright,
}

/// How a run of characters is typeset.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Setting {
    Plain,
    /// A single lower-case letter with a subscript, which is set in italics.
    Variable,
    Superscript,
    Subscript,
}

impl Setting {
    /// The font size, and the shift down from the baseline, both relative to the text's size.
    fn shape(self) -> (f64, f64) {
        match self {
            Self::Plain | Self::Variable => (1.0, 0.0),
            Self::Superscript => (SCRIPT_EMS, -0.38),
            Self::Subscript => (SCRIPT_EMS, 0.2),
        }
    }
}

/// The setting and the plain form of a raised or lowered digit or minus.
fn script(letter: char) -> Option<(Setting, char)> {
    let among = |scripts: &str| {
        scripts.chars().zip("0123456789−".chars()).find(|pair| pair.0 == letter).map(|pair| pair.1)
    };
    let raised = among("⁰¹²³⁴⁵⁶⁷⁸⁹⁻").map(|plain| (Setting::Superscript, plain));
    raised.or_else(|| among("₀₁₂₃₄₅₆₇₈₉₋").map(|plain| (Setting::Subscript, plain)))
}

/// Splits `text` wherever its setting changes.
fn runs(text: &str) -> Vec<(Setting, String)> {
    let letters: Vec<char> = text.chars().collect();
    let is_subscript = |letter: char| matches!(script(letter), Some((Setting::Subscript, _)));
    let mut runs: Vec<(Setting, String)> = Vec::new();
    for (index, &letter) in letters.iter().enumerate() {
        let before = letters[..index].last().copied().unwrap_or(' ');
        let has_index = letters.get(index + 1).copied().is_some_and(is_subscript);
        let (setting, letter) = script(letter).unwrap_or(match letter {
            ',' if has_index && is_subscript(before) => (Setting::Subscript, letter),
            _ if has_index && letter.is_lowercase() && !before.is_alphanumeric() => {
                (Setting::Variable, letter)
            }
            _ => (Setting::Plain, letter),
        });
        match runs.last_mut() {
            Some(run) if run.0 == setting => run.1.push(letter),
            _ => runs.push((setting, letter.into())),
        }
    }
    runs
}

fn escape(text: &str) -> String {
    let is_outside_xml =
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    html_escape::encode_double_quoted_attribute(&text.replace(is_outside_xml, " ")).into()
}

/// In all of these, `ems` is the text's size as a multiple of the figure's font size.
impl Canvas<'_> {
    pub(crate) fn text_width(&self, text: &str, ems: f64) -> f64 {
        let run_width =
            |(setting, run): &(Setting, String)| setting.shape().0 * self.style.font.width(run);
        runs(text).iter().map(run_width).sum::<f64>() * ems * self.em
    }

    /// The room that a line of text would take.
    pub(crate) fn extent(&self, text: &str, (x, y): Point, ems: f64, anchor: Anchor) -> Extent {
        let width = self.text_width(text, ems);
        let across = |middle: f64| REACH.map(|reach| middle + reach * ems * self.em);
        match anchor {
            Anchor::Left => [[x, x + width], across(y)],
            Anchor::Centre => [[x - width / 2.0, x + width / 2.0], across(y)],
            Anchor::Right => [[x - width, x], across(y)],
            Anchor::Upright => [across(x), [y - width / 2.0, y + width / 2.0]],
        }
    }

    /// Keeps all further text within `frame`, less a margin between neighbours.
    pub(crate) fn confine_text(&self, frame: Frame) {
        let margin = 0.15 * self.em;
        self.page.borrow_mut().sides = [frame.left + margin, frame.left + frame.width - margin];
    }

    /// Notes that something does not fit in this layout.
    pub(crate) fn fault(&self, fault: String) {
        self.page.borrow_mut().faults.push(fault);
    }

    /// Draws one line of text, vertically centred on `y`. It is moved sideways into its panel.
    pub(crate) fn text(&self, text: &str, (x, y): Point, ems: f64, anchor: Anchor) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        let mut extent = self.extent(text, (x, y), ems, anchor);
        let shift = self.page.borrow().shift(extent);
        extent[0] = extent[0].map(|side| side + shift);
        self.page.borrow_mut().add(text, extent);
        let (x, size) = (x + shift, ems * self.em);
        let mut svg = self.text_layer.borrow_mut();
        write!(svg, "<text x=\"{x:.0}\" y=\"{:.0}\" font-size=\"{size:.1}\"", y + BASELINE * size)?;
        match anchor {
            Anchor::Left => Ok(()),
            Anchor::Centre => write!(svg, " text-anchor=\"middle\""),
            Anchor::Right => write!(svg, " text-anchor=\"end\""),
            Anchor::Upright => {
                write!(svg, " text-anchor=\"middle\" transform=\"rotate(-90 {x:.0} {y:.0})\"")
            }
        }?;
        let runs = runs(text);
        if runs.iter().any(|run| run.0 != Setting::Plain) {
            write!(svg, " aria-label=\"{}\"", escape(text))?;
        }
        svg.push('>');
        let mut depth = 0.0;
        for (setting, run) in runs {
            let (share, down) = setting.shape();
            let shift = (down - depth) * size;
            depth = down;
            let slant = if setting == Setting::Variable { " font-style=\"italic\"" } else { "" };
            if setting == Setting::Plain && shift == 0.0 {
                svg.push_str(&escape(&run));
            } else {
                let (size, run) = (share * size, escape(&run));
                write!(
                    svg,
                    "<tspan dy=\"{shift:.1}\" font-size=\"{size:.1}\"{slant}>{run}</tspan>"
                )?;
            }
        }
        Ok(svg.write_str("</text>\n")?)
    }

    /// `text` broken at line ends and at spaces to fit `width`. A word that is too wide is broken
    /// too, and text beyond the last allowed line is cut off with an ellipsis.
    pub(crate) fn lines(&self, text: &str, width: f64, ems: f64) -> Vec<String> {
        let fits = |line: &str| self.text_width(line, ems) <= width;
        let mut lines: Vec<String> = Vec::new();
        for (index, word) in text.lines().flat_map(|line| line.split_whitespace().enumerate()) {
            match lines.last_mut() {
                Some(line) if index > 0 && fits(&format!("{line} {word}")) => {
                    *line += &format!(" {word}")
                }
                _ if fits(word) => lines.push(word.into()),
                _ => {
                    if !self.is_last_resort {
                        self.fault(format!("{word:?} is wider than its panel"));
                    }
                    lines.push(String::new());
                    for letter in word.chars() {
                        let last = lines.len() - 1;
                        match lines[last].is_empty() || fits(&format!("{}{letter}", lines[last])) {
                            _ if last >= MAX_WRAPPED_LINES => break,
                            true => lines[last].push(letter),
                            false => lines.push(letter.into()),
                        }
                    }
                }
            }
            if lines.len() > MAX_WRAPPED_LINES {
                lines.truncate(MAX_WRAPPED_LINES);
                self.fault(format!("the text that starts with {:?} is cut", lines[0]));
                let last = &mut lines[MAX_WRAPPED_LINES - 1];
                while !fits(&format!("{last}…")) && last.pop().is_some() {}
                last.push('…');
                break;
            }
        }
        lines
    }

    /// Draws the [`Canvas::lines`] of `text` in `frame`, and returns their height.
    pub(crate) fn wrapped_text(
        &self,
        text: &str,
        frame: Frame,
        ems: f64,
        anchor: Anchor,
    ) -> Result<f64> {
        let Frame { left, top, width } = frame;
        let x = if let Anchor::Centre = anchor { left + width / 2.0 } else { left };
        let lines = self.lines(text, width, ems);
        let step = LINE_SPACING * ems * self.em;
        for (index, line) in lines.iter().enumerate() {
            self.text(line, (x, top + (index as f64 + 0.5) * step), ems, anchor)?;
        }
        Ok(lines.len() as f64 * step)
    }
}

/// A text's extent from left to right, and from top to bottom.
pub(crate) type Extent = [[f64; 2]; 2];

#[derive(Default)]
pub(crate) struct Page {
    /// The sides of the panel that is being drawn.
    pub(crate) sides: [f64; 2],
    texts: Vec<(Extent, String)>,
    pub(crate) faults: Vec<String>,
}

impl Page {
    pub(crate) fn new(width: f64) -> Self {
        Self { sides: [0.0, width], ..Self::default() }
    }

    /// How far a text must move to the right to lie between the sides.
    pub(crate) fn shift(&self, [[left, right], _]: Extent) -> f64 {
        (self.sides[1] - right).min(0.0).max(self.sides[0] - left)
    }

    /// The text that already stands somewhere in `extent`, if any.
    pub(crate) fn occupant(&self, extent: Extent) -> Option<&str> {
        let overlaps = |other: &Extent| {
            (0..2).all(|axis| extent[axis][0] < other[axis][1] && other[axis][0] < extent[axis][1])
        };
        self.texts.iter().find(|text| overlaps(&text.0)).map(|text| &text.1[..])
    }

    pub(crate) fn add(&mut self, text: &str, extent: Extent) {
        if let Some(other) = self.occupant(extent) {
            self.faults.push(format!("{text:?} overprints {other:?}"));
        } else if extent[0][1] - extent[0][0] > self.sides[1] - self.sides[0] {
            self.faults.push(format!("{text:?} is wider than its panel"));
        }
        self.texts.push((extent, text.into()));
    }
}

#[cfg(test)]
mod tests {
    use super::{Setting, runs};

    #[test]
    fn only_a_lone_small_letter_with_an_index_is_a_variable() {
        let expected = [
            (Setting::Variable, "w"),
            (Setting::Subscript, "2,1"),
            (Setting::Plain, ", CO"),
            (Setting::Subscript, "2"),
            (Setting::Plain, ", 10"),
            (Setting::Superscript, "−3"),
        ];
        assert_eq!(runs("w₂,₁, CO₂, 10⁻³"), expected.map(|(setting, run)| (setting, run.into())));
    }
}
