use std::fmt::Debug;
use std::sync::Arc;

use fgt_plot::{
    Axis, Chart, ColourMap, Diagram, DiagramEdge, DiagramNode, Error, Figure, Font, Format, Line,
    Map, Paint, Panel, Picture, Scale, Series, Style,
};

use super::{Outcome, is_comparable, is_plain, is_shareable};

fn chart() -> Chart {
    let points = || vec![(1.0f64, 1.0f64), (2.0, 4.0)];
    let series: [Series; 3] = [
        Series::markers("markers", 0usize, points()).with_curve(Line::Dotted, points()),
        Series::curve("curve", 1usize, Line::Dashed, points()).with_note(String::from("note")),
        Series::joined("joined", 2usize, Line::Solid, points()).with_bars(vec![(1.0f64, 0.5, 2.0)]),
    ];
    Chart::new("chart", Axis::whole("x"), Axis::log("y"), series)
        .with_marks(vec![(1.5f64, String::from("mark"))])
        .including(8.0f64)
        .with_note_heading("notes")
}

fn map(paint: Paint) -> Map {
    let points: Arc<[[f64; 2]]> = Arc::new([[0.0, 0.0], [1.0, 1.0]]);
    let edges: Arc<[[u32; 2]]> = Arc::new([[0, 1]]);
    Map::new("map", points, edges, vec![0.0f64, 1.0], paint)
}

#[test]
fn traits() {
    fn is_copy<T: Debug + Copy + Send + Sync>() {}
    fn is_movable<T: Debug + Send>() {}
    fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
    is_shareable::<(Axis, Chart, Series, Diagram, DiagramEdge, DiagramNode)>();
    is_shareable::<(Figure, Font, Map, Panel, Style)>();
    is_plain::<(ColourMap, Format, Line)>();
    is_comparable::<Scale>();
    is_copy::<(Paint, Scale)>();
    is_movable::<Picture>();
    is_error::<Error>();
}

#[test]
fn a_figure_of_each_kind_of_panel() -> Outcome {
    let nodes =
        [DiagramNode::new("a", (0.0f64, 0.0f64), 0usize), DiagramNode::new("b", (1.0, 1.0), 1)];
    let diagram = Diagram::new("diagram", nodes, [DiagramEdge::new(0usize, 1usize, "edge")]);
    let panels = [Panel::Chart(chart()), Panel::Map(map(Paint::Clusters)), Panel::Diagram(diagram)];
    let mut style = Style::default();
    assert_eq!((style.width_mm, style.font_size, style.title), (None, 7.0f64, None));
    style.width_mm = Some(120.0f64);
    style.font = Font::serif();
    style.title = Some(String::from("title"));
    let picture: Result<Picture, Error> = Figure::new(3usize, panels).draw(&style);
    let picture = picture?;
    let _: f64 = picture.raster_bytes(Format::Png);
    let svg: Result<Vec<u8>, Error> = picture.export(Format::Svg);
    assert!(String::from_utf8(svg?)?.contains("<svg"));

    assert!(!Figure::charts(1usize, [chart()]).is_empty());
    let _: (Axis, Line, Font) = (Axis::linear("x"), Line::LongDashed, Font::sans());
    let all: &'static [Format] = Format::ALL;
    for (format, extension) in [(Format::Svg, "svg"), (Format::Pdf, "pdf"), (Format::Png, "png")] {
        let found: &'static str = format.extension();
        assert!(all.contains(&format) && found == extension);
    }
    Ok(())
}

#[test]
fn scales() -> Outcome {
    let colours: Result<ColourMap, Error> = "magma_r".parse();
    let scale: Result<Scale, Error> = Scale::between(-1.0f64, 2.0f64);
    let limits: [f64; 2] = scale?.with_colours(colours?).limits();
    assert_eq!(limits, [-1.0, 2.0]);
    let values: &[f64] = &[0.0, 1.0];
    let _: [Paint; 3] = [
        Paint::Values(Scale::fitted(values)),
        Paint::Details(Scale::signed(values, 0.5f64)),
        Paint::Bare,
    ];
    Ok(())
}

#[test]
fn errors() {
    let font: Result<Font, Error> = Font::from_bytes(vec![0u8]);
    assert!(matches!(font, Err(Error::Font)));
    let _ = |error: Error| match error {
        Error::Style { what, value, least, most, .. } => {
            let _: (&'static str, [f64; 3]) = (what, [value, least, most]);
        }
        Error::Edge { point, points, .. } => {
            let _: [usize; 2] = [point, points];
        }
        Error::ValueCount { values, points, .. } => {
            let _: [usize; 2] = [values, points];
        }
        Error::ColourMap { name, .. } => {
            let _: String = name;
        }
        Error::Limits { low, high, .. } => {
            let _: [f64; 2] = [low, high];
        }
        Error::TooManyPixels { width, height, .. } => {
            let _: [u32; 2] = [width, height];
        }
        Error::Backend { format, cause, .. } => {
            let _: (&'static str, String) = (format, cause);
        }
        _ => {}
    };
}
