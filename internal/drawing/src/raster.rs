//! Draws a surface or a cloud as pixels, with hidden parts removed.
//!
//! Each pixel has several *samples*, which smooths the outlines. A first pass finds the nearest
//! triangle or dot at each sample (a z-buffer). A second colours the samples, and averages them.
//!
//! Light must not spoil the reading of a colour bar. So whatever faces the viewer has exactly the
//! bar's colour, and other parts are only darkened, never tinted. Dots are not shaded at all.

use fgt_runtime::dot;
use fgt_runtime::memory::{self, OutOfMemory};

use crate::limits::range;
use crate::{Surface, View};

const NOTHING: u32 = u32::MAX;
/// The colour of a vertex without a value.
const GAP: [u8; 3] = [150; 3];
/// Black could not show a surface's shape.
const INSTEAD_OF_BLACK: [u8; 3] = [215; 3];
/// The light comes from above the viewer's left shoulder. A triangle that faces the viewer gets 1.
const LIGHT: [f64; 3] = [-0.3, 0.4, 1.0];
/// The brightness of a triangle that gets no light.
const DARKEST: f64 = 0.55;
/// A triangle whose light differs this much from its corner's lies at a crease, which stays sharp.
const CREASE: f64 = 0.2;
/// A picture with more pixels across is fine enough with one sample for each.
const MAX_SMOOTHED_PIXELS: usize = 2500;
/// Dots that only touched would leave cracks between them.
const DOT_OVER_SPACING: f64 = 1.3;
/// A cloud's dots are at most this share of the picture wide, unless the user says otherwise.
const MAX_DOT: f64 = 0.025;

/// How vertices get their colours.
#[derive(Clone, Copy)]
pub enum Colours<'a> {
    /// Each vertex's place on a scale, from 0 to 1 or NaN for a gap, and the scale's colours in
    /// equal steps. The places are interpolated, so that every pixel has a colour of the scale.
    Scale(&'a [f64], &'a [[u8; 3]]),
    /// Each vertex's index into a palette. A pixel takes that of the nearest corner.
    Palette(&'a [usize], &'a [[u8; 3]]),
}

/// A picture with a transparent background.
pub struct Image {
    /// The numbers of pixels across and down.
    pub size: [usize; 2],
    /// Red, green, blue and opacity, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
    /// Where each vertex lies, in pixels from the top left corner.
    pub places: Vec<[f64; 2]>,
}

/// What is nearest to the viewer at each sample.
struct Samples {
    size: [usize; 2],
    /// Each vertex in samples: to the right, downwards, and towards the viewer.
    points: Vec<[f64; 3]>,
    /// The nearness and the number of a triangle, or of a vertex in a cloud.
    nearest: Vec<(f32, u32)>,
}

impl Surface {
    /// The picture from `view`, whose longer side has `pixels`. `dot` is the width in pixels of a
    /// cloud's dots; by default they overlap a little.
    ///
    /// # Errors
    /// Returns an error if the picture would not fit in memory.
    ///
    /// # Panics
    /// Panics unless `colours` has an entry for each vertex, and at least one colour.
    #[doc(hidden)]
    pub fn render(
        &self,
        view: View,
        pixels: usize,
        dot: Option<f64>,
        colours: Colours<'_>,
    ) -> Result<Image, OutOfMemory> {
        let fineness = if pixels > MAX_SMOOTHED_PIXELS { 1 } else { 2 };
        let bytes = 16.0 * ((fineness * pixels) as f64).powi(2);
        memory::ensure(bytes, || format!("a picture of {pixels} pixels across"))?;
        let samples = self.sample(view, fineness * pixels, dot.map(|dot| dot * fineness as f64));
        let lights = samples.lights(&self.triangles);
        let size = samples.size.map(|length| length.div_ceil(fineness));

        let mut image = Vec::with_capacity(size[0] * size[1]);
        for (row, column) in
            (0..size[1]).flat_map(|row| (0..size[0]).map(move |column| (row, column)))
        {
            let (mut sum, mut count) = ([0.0; 3], 0.0);
            for y in fineness * row..samples.size[1].min(fineness * (row + 1)) {
                for x in fineness * column..samples.size[0].min(fineness * (column + 1)) {
                    if let Some(colour) = self.colour_at(&samples, [x, y], colours, &lights) {
                        sum = [0, 1, 2].map(|part| sum[part] + colour[part]);
                        count += 1.0;
                    }
                }
            }
            let [red, green, blue] =
                sum.map(|part| if count > 0.0 { (part / count + 0.5) as u8 } else { 255 });
            image.push([red, green, blue, (255.0 * count / (fineness * fineness) as f64) as u8]);
        }
        let places =
            samples.points.iter().map(|point| [0, 1].map(|axis| point[axis] / fineness as f64));
        Ok(Image { size, pixels: image, places: places.collect() })
    }

    /// The number of vertices that show in a picture of `pixels` across.
    pub(crate) fn count_seen(&self, view: View, pixels: usize) -> usize {
        let mut is_seen = vec![false; self.points.len()];
        for (_, nearest) in self.sample(view, pixels, None).nearest {
            if let Some(corners) = self.triangles.get(nearest as usize) {
                corners.iter().for_each(|&corner| is_seen[corner as usize] = true);
            } else if nearest != NOTHING {
                is_seen[nearest as usize] = true;
            }
        }
        is_seen.into_iter().filter(|&is_seen| is_seen).count()
    }

    fn sample(&self, view: View, longer_side: usize, dot: Option<f64>) -> Samples {
        let mut points = self.seen_from(view);
        let [[left, right], [low, high], [far, _]] =
            [0, 1, 2].map(|axis| range(points.iter().map(|point| point[axis])));
        let (side, span) = (longer_side.max(8) as f64, (right - left).max(high - low).max(1e-300));
        let touching =
            (DOT_OVER_SPACING * self.spacing / span * side).clamp(3.0, (MAX_DOT * side).max(3.0));
        let radius = if self.triangles.is_empty() {
            dot.unwrap_or(touching).clamp(1.5, side / 4.0) / 2.0
        } else {
            0.0
        };
        let unit = (side - 2.0 * radius) / span;
        for point in &mut points {
            let [x, y, z] = *point;
            *point = [radius + (x - left) * unit, radius + (high - y) * unit, (z - far) * unit];
        }
        let size = [right - left, high - low]
            .map(|length| (length * unit + 2.0 * radius).ceil().clamp(1.0, side) as usize);
        let mut samples =
            Samples { size, points, nearest: vec![(f32::MIN, NOTHING); size[0] * size[1]] };

        for (triangle, number) in self.triangles.iter().zip(0..) {
            let corners = triangle.map(|corner| samples.points[corner as usize]);
            let bounds = [0, 1].map(|axis| range(corners.iter().map(|corner| corner[axis])));
            samples.cover(bounds, number, |place| {
                let weights = barycentric(corners, place);
                let is_inside = weights.iter().all(|&weight| weight >= -1e-9);
                is_inside.then(|| fgt_runtime::dot(&weights, &corners.map(|corner| corner[2])))
            });
        }
        for vertex in (0..samples.points.len()).filter(|_| self.triangles.is_empty()) {
            let [x, y, nearness] = samples.points[vertex];
            // A dot is a ball, so that neighbours at one depth share the space between them.
            let bounds = [x, y].map(|middle| [middle - radius, middle + radius]);
            samples.cover(bounds, vertex as u32, |place| {
                let bulge = radius * radius - (place[0] - x).powi(2) - (place[1] - y).powi(2);
                (bulge >= 0.0).then(|| nearness + bulge.sqrt())
            });
        }
        samples
    }

    fn colour_at(
        &self,
        samples: &Samples,
        [x, y]: [usize; 2],
        colours: Colours<'_>,
        lights: &[[f64; 3]],
    ) -> Option<[f64; 3]> {
        let nearest =
            Some(samples.nearest[y * samples.size[0] + x].1).filter(|&own| own != NOTHING)?;
        let Some(triangle) = self.triangles.get(nearest as usize) else {
            return Some(colours.between([nearest; 3], [1.0, 0.0, 0.0]).map(f64::from));
        };
        let corners = triangle.map(|corner| samples.points[corner as usize]);
        let weights = barycentric(corners, [x as f64 + 0.5, y as f64 + 0.5]);
        let brightness = DARKEST + (1.0 - DARKEST) * dot(&weights, &lights[nearest as usize]);
        Some(colours.between(*triangle, weights).map(|part| brightness * f64::from(part)))
    }
}

impl Samples {
    /// Enters shape `number` at the samples within `bounds` where it is nearest. `nearness` is
    /// `None` at a place outside the shape.
    fn cover(
        &mut self,
        bounds: [[f64; 2]; 2],
        number: u32,
        nearness: impl Fn([f64; 2]) -> Option<f64>,
    ) {
        // A sample's place is its middle.
        let [columns, rows] = [0, 1].map(|axis| {
            let [low, high] = bounds[axis];
            (low + 0.499) as usize..self.size[axis].min((high + 0.501) as usize)
        });
        for y in rows {
            for x in columns.clone() {
                let nearest = &mut self.nearest[y * self.size[0] + x];
                if let Some(own) =
                    nearness([x as f64 + 0.5, y as f64 + 0.5]).filter(|&own| own as f32 > nearest.0)
                {
                    *nearest = (own as f32, number);
                }
            }
        }
    }

    /// The light at each corner of each triangle, from 0 to 1. A vertex's is the mean over its
    /// triangles, which hides the facets and needs no consistent orientation.
    fn lights(&self, triangles: &[[u32; 3]]) -> Vec<[f64; 3]> {
        let mut sums = vec![[0.0; 2]; self.points.len()];
        let mut own_lights = Vec::with_capacity(triangles.len());
        for triangle in triangles {
            let [first, second, third] = triangle.map(|corner| self.points[corner as usize]);
            let [u, v] = [second, third]
                .map(|end| [end[0] - first[0], first[1] - end[1], end[2] - first[2]]);
            let normal =
                [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
            let area = dot(&normal, &normal).sqrt().max(f64::MIN_POSITIVE);
            let light = (dot(&normal, &LIGHT) / area.copysign(normal[2])).clamp(0.0, 1.0);
            own_lights.push(light);
            for &corner in triangle {
                let [lit, total] = &mut sums[corner as usize];
                (*lit, *total) = (*lit + area * light, *total + area);
            }
        }
        let at_corners = |(triangle, own): (&[u32; 3], f64)| {
            let means = triangle.map(|corner| sums[corner as usize][0] / sums[corner as usize][1]);
            means.map(|mean| if (mean - own).abs() < CREASE { mean } else { own })
        };
        triangles.iter().zip(own_lights).map(at_corners).collect()
    }
}

/// The weights of the corners that give `place`. They are not finite for a triangle seen edge-on.
fn barycentric([a, b, c]: [[f64; 3]; 3], [x, y]: [f64; 2]) -> [f64; 3] {
    let area = |p: [f64; 3], q: [f64; 3]| (p[0] - x) * (q[1] - y) - (q[0] - x) * (p[1] - y);
    let areas = [area(b, c), area(c, a), area(a, b)];
    let inverse = 1.0 / (areas[0] + areas[1] + areas[2]);
    areas.map(|own| own * inverse)
}

impl Colours<'_> {
    /// The colour at the point that has these `weights` of the `corners`.
    fn between(self, corners: [u32; 3], weights: [f64; 3]) -> [u8; 3] {
        let heaviest = (0..3).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
        match self {
            Self::Palette(indices, palette) => {
                match palette[indices[corners[heaviest] as usize] % palette.len()] {
                    [0, 0, 0] => INSTEAD_OF_BLACK,
                    colour => colour,
                }
            }
            Self::Scale(shares, scale) => {
                let own = corners.map(|corner| shares[corner as usize]);
                if own[heaviest].is_nan() {
                    return GAP;
                }
                let own = own.map(|share| if share.is_nan() { own[heaviest] } else { share });
                let share = dot(&weights, &own);
                scale[((share * scale.len() as f64) as usize).min(scale.len() - 1)]
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PALETTE: [[u8; 3]; 2] = [[200, 40, 0], [0, 40, 200]];

    /// Two squares, at x = 1 with the first colour and at x = −1 with the second.
    fn middle(view: &str, has_triangles: bool, colours: Colours<'_>) -> [u8; 4] {
        let square =
            |x| [[x, -1.0, -1.0], [x, 1.0, -1.0], [x, 1.0, 1.0], [x, -1.0, 1.0], [x, 0.0, 0.0]];
        let triangles = has_triangles.then(|| vec![[0, 1, 2], [0, 2, 3], [5, 7, 6], [5, 8, 7]]);
        let surface = Surface::new([square(1.0), square(-1.0)].concat(), &[], triangles);
        let image = surface.render(view.parse().unwrap(), 40, Some(6.0), colours).unwrap();
        image.pixels[image.size[1] / 2 * image.size[0] + image.size[0] / 2]
    }

    #[test]
    fn the_near_side_hides_the_far_one_and_has_exactly_its_colour() {
        let sides = Colours::Palette(&[0, 0, 0, 0, 0, 1, 1, 1, 1, 1], &PALETTE);
        for has_triangles in [true, false] {
            assert_eq!(middle("x", has_triangles, sides), [200, 40, 0, 255]);
            assert_eq!(middle("180,0", has_triangles, sides), [0, 40, 200, 255]);
        }
        assert_eq!(
            middle("x", true, Colours::Scale(&[f64::NAN; 10], &PALETTE)),
            [150, 150, 150, 255]
        );
    }

    #[test]
    fn light_darkens_a_slope_without_tinting_it() {
        let [red, green, blue, _] = middle("-40,0", true, Colours::Scale(&[0.0; 10], &PALETTE));
        assert!((110..200).contains(&red) && red.abs_diff(5 * green) <= 3 && blue == 0);
    }

    #[test]
    fn the_sides_of_an_octahedron_are_a_surface_and_a_ring_is_not() {
        let points = vec![[1.0; 3]; 6];
        let pairs = (0..6).flat_map(|one| (0..one).map(move |other| [one, other]));
        let sides: Vec<[u32; 2]> = pairs.filter(|[one, other]| one + other != 5).collect();
        assert_eq!(Surface::new(points.clone(), &sides, None).triangles().len(), 8);
        assert!(
            Surface::new(points, &[[0, 1], [1, 2], [2, 3], [3, 0]], None).triangles().is_empty()
        );
    }
}
