//! Merges consecutive polylines of one style into a single SVG path.
//!
//! plotters writes an element for each tick, dash and bar. One path takes a quarter of the space,
//! and is one object in a drawing program.

use std::fmt::Write;

/// The most marks in one path, since XML parsers limit the length of an attribute.
pub(crate) const MARKS_PER_PATH: usize = 20_000;

/// Merges the polylines in `shapes`, which must have one SVG element on each line.
pub(crate) fn merged(shapes: &str) -> String {
    let lines: Vec<&str> = shapes.lines().collect();
    let style = |line| polyline(line).map(|(style, _)| style);
    let runs = lines.chunk_by(|one, next| style(one).is_some() && style(one) == style(next));
    let mut svg = String::new();
    for run in runs.flat_map(|run| run.chunks(MARKS_PER_PATH)) {
        let moves =
            run.iter().filter_map(|line| polyline(line)).flat_map(|(_, points)| ["M", points]);
        match style(run[0]) {
            Some(style) => writeln!(svg, "<path {style} d=\"{}\"/>", moves.collect::<String>()),
            None => writeln!(svg, "{}", run[0]),
        }
        .expect("a string takes all text");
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
