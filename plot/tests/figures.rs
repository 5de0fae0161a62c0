//! The crate on its own: what it draws, and what it refuses.

use fgt_plot::{Axis, Chart, Diagram, Error, Figure, Format, Map, Paint, Panel, Series, Style};

fn triangle(edges: &[[u32; 2]], values: Vec<f64>) -> Figure {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let map = Map::new("<a & b>", points.into(), edges.into(), values, Paint::Signed);
    Figure::new(1, [Panel::Map(map)])
}

#[test]
fn every_format_has_the_width_asked_for_and_keeps_text_as_text() {
    let mut style = Style::default();
    style.width_mm = Some(50.8);
    let picture = triangle(&[[0, 1]], vec![-1.0, f64::NAN, 2.0]).draw(&style).unwrap();
    let text = |format| String::from_utf8_lossy(&picture.export(format).unwrap()).into_owned();

    let svg = text(Format::Svg);
    assert!(svg.contains("width=\"50.8mm\"") && svg.contains("&lt;a &amp; b&gt;"));
    let pdf = text(Format::Pdf);
    assert!(pdf.contains("/MediaBox [0 0 144 ") && pdf.contains("DejaVuSans"));
    let png = picture.export(Format::Png).unwrap();
    let [width, height] =
        [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()));
    assert_eq!(width, 600);
    assert!(picture.raster_bytes(Format::Png) >= f64::from(4 * width * height));
}

#[test]
fn a_chart_without_finite_points_is_drawn_empty() {
    let series = Series::markers("none", 0, vec![(0.0, f64::NAN), (-1.0, f64::INFINITY)]);
    let chart = Chart::new("Empty", Axis::log("x"), Axis::log("y"), [series]);
    let svg = Figure::charts(1, [chart]).draw(&Style::default()).unwrap().export(Format::Svg);
    let svg = String::from_utf8(svg.unwrap()).unwrap();
    assert!(svg.contains("Empty") && !svg.contains("NaN"));
}

#[test]
fn what_does_not_fit_is_refused() {
    let mut style = Style::default();
    let draw = |figure: Figure| figure.draw(&Style::default());
    assert!(matches!(draw(triangle(&[[0, 3]], vec![])), Err(Error::Edge { point: 3, points: 3 })));
    assert!(matches!(draw(triangle(&[], vec![1.0])), Err(Error::ValueCount { values: 1, .. })));
    let diagram = Diagram::new("", vec![], vec![(0, 0, String::new())]);
    assert!(matches!(draw(Figure::new(1, [Panel::Diagram(diagram)])), Err(Error::Edge { .. })));
    style.font_size = f64::NAN;
    assert!(matches!(triangle(&[], vec![]).draw(&style), Err(Error::Style { .. })));
}
