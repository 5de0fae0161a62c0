//! A dot for each vertex.

use plotters::style::{Color, RGBColor, WHITE};

use crate::Scale;
use crate::canvas::{Canvas, Point, UNITS_PER_MM};
use crate::error::Result;
use crate::scale::SHADES;

/// On a sequential scale, dots are drawn in this many interleaved passes. In a single pass, the
/// last shade would cover all others wherever dots are dense.
const PASSES: usize = 7;
const MIN_RING_MM: f64 = 0.5;

/// In grey the ends of a diverging scale look alike. So a grey-safe figure draws the lower half as
/// rings, where they are large enough to print.
pub(super) fn has_rings(canvas: &Canvas<'_>, scale: &Scale, diameter: f64) -> bool {
    canvas.style.grey_safe && scale.colours.is_diverging && diameter >= MIN_RING_MM * UNITS_PER_MM
}

pub(super) fn draw(
    canvas: &mut Canvas<'_>,
    points: &[Point],
    colour: RGBColor,
    diameter: f64,
) -> Result<()> {
    let dots: Vec<_> = points.iter().map(|&point| [point; 2]).collect();
    canvas.segments(&dots, colour.to_rgba(), diameter)
}

/// Draws a dot for each finite value. On a diverging scale, the values farthest from the middle are
/// drawn last, so that they lie on top.
pub(super) fn draw_values(
    canvas: &mut Canvas<'_>,
    points: &[Point],
    values: &[f64],
    scale: &Scale,
    diameter: f64,
) -> Result<()> {
    let mut shades: Vec<usize> = (0..SHADES).collect();
    let passes = if scale.colours.is_diverging { 1 } else { PASSES };
    if scale.colours.is_diverging {
        shades.sort_by_key(|shade| shade.abs_diff(SHADES / 2));
    }
    for pass in 0..passes {
        let mut by_shade = vec![Vec::new(); SHADES];
        let own = points.iter().zip(values).skip(pass).step_by(passes);
        for (&point, &value) in own.filter(|pair| pair.1.is_finite()) {
            by_shade[scale.shade(value)].push(point);
        }
        for &shade in &shades {
            draw(canvas, &by_shade[shade], scale.colour(shade), diameter)?;
            if shade < SHADES / 2 - 1 && has_rings(canvas, scale, diameter) {
                draw(canvas, &by_shade[shade], WHITE, 0.4 * diameter)?;
            }
        }
    }
    Ok(())
}
