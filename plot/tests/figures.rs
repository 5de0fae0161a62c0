//! The crate on its own: what it draws, and what it refuses.

use fgt_plot::{
    Axis, Chart, ColourMap, Diagram, DiagramEdge, Error, Figure, Font, Format, Map, Paint, Panel,
    Scale, Series, Style,
};

fn triangle(edges: &[[u32; 2]], values: Vec<f64>) -> Figure {
    let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let paint = Paint::Details(Scale::signed(&values, 0.0));
    let map = Map::new("<a & b>", points.into(), edges.into(), values, paint);
    Figure::new(1, [Panel::Map(map)])
}

fn svg(figure: &Figure) -> String {
    String::from_utf8(figure.draw(&Style::default()).unwrap().export(Format::Svg).unwrap()).unwrap()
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
    let svg = svg(&Figure::charts(1, [chart]));
    assert!(svg.contains("Empty") && !svg.contains("NaN"));
}

#[test]
fn values_that_would_overflow_an_axis_are_left_out() {
    let with = |others: &[(f64, f64)]| {
        let series = Series::markers("", 0, [&[(1.0, 1.0), (2.0, 3.0)], others].concat());
        svg(&Figure::charts(1, [Chart::new("", Axis::linear("x"), Axis::linear("y"), [series])]))
    };
    assert_eq!(with(&[(1.0, f64::MAX), (2.0, f64::MIN)]), with(&[]));
    assert_eq!(with(&[(f64::MAX, 1.0), (f64::MIN, 3.0)]), with(&[]));
}

#[test]
fn what_does_not_fit_is_refused() {
    let mut style = Style::default();
    let draw = |figure: Figure| figure.draw(&Style::default());
    assert!(matches!(
        draw(triangle(&[[0, 3]], vec![0.0; 3])),
        Err(Error::Edge { point: 3, points: 3, .. })
    ));
    assert!(matches!(draw(triangle(&[], vec![1.0])), Err(Error::ValueCount { values: 1, .. })));
    let diagram = Diagram::new("", [], [DiagramEdge::new(0, 0, "")]);
    assert!(matches!(draw(Figure::new(1, [Panel::Diagram(diagram)])), Err(Error::Edge { .. })));
    assert!(matches!(Font::from_bytes(b"no font".to_vec()), Err(Error::Font)));
    assert!(matches!("jet".parse::<ColourMap>(), Err(Error::ColourMap { .. })));
    for [low, high] in [[1.0, 1.0], [2.0, 1.0], [0.0, f64::INFINITY], [f64::NAN, 1.0]] {
        assert!(matches!(Scale::between(low, high), Err(Error::Limits { .. })));
    }
    style.font_size = f64::NAN;
    assert!(matches!(triangle(&[], vec![]).draw(&style), Err(Error::Style { .. })));
}

#[test]
fn a_pdf_embeds_the_font_that_was_chosen() {
    let from_file = Font::from_bytes(dejavu::sans_mono::regular().to_vec()).unwrap();
    for (font, name) in [(Font::serif(), "DejaVuSerif"), (from_file, "DejaVuSansMono")] {
        let mut style = Style::default();
        style.font = font;
        let pdf = triangle(&[], vec![0.0; 3]).draw(&style).unwrap().export(Format::Pdf).unwrap();
        assert!(String::from_utf8_lossy(&pdf).contains(name), "{name}");
    }
}

#[test]
fn outliers_do_not_stretch_a_scale_but_sparse_signals_keep_their_peaks() {
    let mut values: Vec<f64> = (0..200).map(f64::from).collect();
    assert_eq!(Scale::fitted(&values).limits(), [0.0, 199.0]);
    values.extend([1e6, 3e6, -9999.0, f64::NAN]);
    assert_eq!(Scale::fitted(&values).limits(), [0.0, 199.0]);
    assert_eq!(Scale::signed(&values, 0.0).limits(), [-199.0, 199.0]);

    let mut sparse = vec![1e-17; 1000];
    sparse[..3].copy_from_slice(&[2.0, -5.0, 0.0]);
    assert_eq!(Scale::signed(&sparse, 0.0).limits(), [-5.0, 5.0]);
    for flat in [&[][..], &[0.0; 30], &[f64::NAN]] {
        assert_eq!(Scale::fitted(flat).limits(), [-1.0, 1.0]);
    }
}

#[test]
fn maps_of_one_scale_share_a_bar_that_points_where_it_clips() {
    let figure = |largest: f64| {
        let map = |value| {
            let paint = Paint::Values(Scale::between(0.0, 40.0).unwrap());
            Panel::Map(Map::new("", [[0.0; 2]].into(), [].into(), vec![value], paint))
        };
        svg(&Figure::new(2, [1.0, 2.0, largest].map(map)))
    };
    assert_eq!(figure(40.0).matches(">40</text>").count(), 1);
    assert_eq!([40.0, 41.0].map(|largest| figure(largest).matches("<polygon").count()), [0, 1]);
}

#[test]
fn charts_share_a_legend_and_keep_their_own_notes() {
    let chart = |note: &str| {
        let series = Series::markers("shared", 0, vec![(1.0, 1.0), (2.0, 2.0)]);
        Chart::new("", Axis::linear("x"), Axis::linear("y"), [series.with_note(note.into())])
    };
    let svg = svg(&Figure::charts(2, [chart("first"), chart("second")]));
    assert_eq!(["shared", "first", "second"].map(|text| svg.matches(text).count()), [1; 3]);
}

#[test]
fn random_points_in_great_number_leave_no_white_specks() {
    let mut state = 1_u64;
    let mut uniform = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    let points: Vec<[f64; 2]> = (0..60_000).map(|_| [uniform(), uniform()]).collect();
    let values: Vec<f64> = points.iter().map(|point| point[0]).collect();
    let paint = Paint::Values(Scale::fitted(&values));
    let figure =
        Figure::new(1, [Panel::Map(Map::new("", points.into(), [].into(), values, paint))]);
    let mut style = Style::default();
    style.width_mm = Some(40.0);
    let file = figure.draw(&style).unwrap().export(Format::Png).unwrap();

    let mut reader = png::Decoder::new(&file[..]).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let inside = width / 8..width * 7 / 8;
    let rows = pixels.chunks(3 * width).take(inside.end).skip(inside.start);
    let inner = rows.flat_map(|row| row[3 * inside.start..3 * inside.end].chunks(3));
    // No colour of viridis has much blue.
    assert_eq!(inner.filter(|pixel| pixel[2] > 160).count(), 0);
}
