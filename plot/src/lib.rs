//! Charts and maps for journals, as SVG, PDF and PNG. A *map* shows values or clusters on a drawn
//! graph, flat or in space.
//!
//! The fonts are built in, so a PDF or PNG looks the same on every machine. Unicode's superscript
//! and subscript digits, as in `w₂,₁`, are typeset as mathematics.
//!
//! ```
//! use fgt_plot::{Axis, Chart, Figure, Format, Line, Series, Style};
//!
//! let times = Series::joined("measured", 0, Line::Solid, vec![(1e3, 2e-6), (1e6, 3e-3)]);
//! let chart = Chart::new("Cost", Axis::log("size"), Axis::log("seconds"), [times]);
//! let picture = Figure::charts(1, [chart]).draw(&Style::default())?;
//! assert!(picture.export(Format::Pdf)?.starts_with(b"%PDF"));
//! # Ok::<(), fgt_plot::Error>(())
//! ```

mod canvas;
mod chart;
mod colour_bar;
mod colour_map;
mod diagram;
mod error;
mod figure;
mod font;
mod grid;
mod legend;
mod map;
mod picture;
mod scale;
mod series;
mod style;
mod text;
mod ticks;

pub use chart::Chart;
pub use colour_map::ColourMap;
pub use diagram::{Diagram, DiagramEdge, DiagramNode};
pub use error::Error;
pub use fgt_drawing::{Surface, View};
pub use figure::{Figure, Panel};
pub use font::Font;
pub use map::{Map, Paint};
pub use picture::{Format, Picture};
pub use scale::Scale;
pub use series::{Line, Series};
pub use style::Style;
pub use ticks::Axis;
