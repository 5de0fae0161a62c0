//! Keeps track of where text stands, so that a layout knows whether it fits.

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
