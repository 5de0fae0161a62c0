//! No text overprints other text or leaves the page. The text is measured anew here, from the SVG.

use ttf_parser::Face;

use crate::Session;

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

fn number(tag: &str, name: &str) -> Option<f64> {
    attribute(tag, name)?.parse().ok()
}

/// The left, right, top and bottom of a `<text>` element, given without its closing tag.
fn extent(element: &str, face: &Face<'_>) -> [f64; 4] {
    let tag = element.split('>').next().unwrap();
    let [x, y, size] = ["x", "y", "font-size"].map(|name| number(tag, name).unwrap());
    let mut width = 0.0;
    for (tag, text) in element.split('<').filter_map(|part| part.split_once('>')) {
        let advance = |letter| face.glyph_hor_advance(face.glyph_index(letter)?);
        let units: f64 =
            text.replace("&amp;", "&").chars().filter_map(advance).map(f64::from).sum();
        width += units / f64::from(face.units_per_em()) * number(tag, "font-size").unwrap_or(size);
    }
    let (above, below) = (0.76 * size, 0.21 * size);
    if attribute(tag, "transform").is_some() {
        let (middle, across) = (y - 0.35 * size, x + 0.35 * size);
        return [across - above, across + below, middle - width / 2.0, middle + width / 2.0];
    }
    let left = match attribute(tag, "text-anchor") {
        Some("middle") => x - width / 2.0,
        Some("end") => x - width,
        _ => x,
    };
    [left, left + width, y - above, y + below]
}

fn faults(svg: &str, face: &Face<'_>) -> Vec<String> {
    let page: Vec<f64> =
        attribute(svg, "viewBox").unwrap().split(' ').flat_map(str::parse).collect();
    let elements = svg.split("<text").skip(1).map(|rest| rest.split("</text>").next().unwrap());
    let texts: Vec<(&str, [f64; 4])> = elements.map(|own| (own, extent(own, face))).collect();
    let mut faults = Vec::new();
    for (index, &(text, [left, right, top, bottom])) in texts.iter().enumerate() {
        if left < 0.0 || top < 0.0 || right > page[2] || bottom > page[3] {
            faults.push(format!("{text} leaves the page"));
        }
        for (other, own) in &texts[..index] {
            if left < own[1] && own[0] < right && top < own[3] && own[2] < bottom {
                faults.push(format!("{text} overprints {other}"));
            }
        }
    }
    faults
}

fn check_every_study(font: &str, bytes: &[u8]) {
    let (session, face) = (Session::new(), Face::parse(bytes, 0).unwrap());
    let studies = [
        "complexity",
        "scale",
        "speed",
        "clustering",
        "denoising",
        "figures",
        "classification/MUTAG",
    ];
    for folder in studies.map(|study| format!("reports/{study}")) {
        session.copy(&folder);
        for (width, size) in [(84, 7), (84, 9), (180, 7), (180, 9)] {
            let line = format!(
                "redraw {folder} --width {width} --font-size {size} --font {font} --format svg"
            );
            assert_eq!(session.warnings(&line), "", "{line}");
            for entry in session.path(&folder).read_dir().unwrap() {
                let path = entry.unwrap().path();
                if path.extension().is_some_and(|extension| extension == "svg") {
                    let found = faults(&std::fs::read_to_string(&path).unwrap(), &face);
                    assert!(found.is_empty(), "{line}: {}: {found:#?}", path.display());
                }
            }
        }
    }
}

#[test]
fn every_study_fits_a_column_and_a_page_in_sans() {
    check_every_study("sans", dejavu::sans::regular());
}

#[test]
fn every_study_fits_a_column_and_a_page_in_serif() {
    check_every_study("serif", dejavu::serif::regular());
}

#[test]
fn what_cannot_fit_is_warned_of_and_panels_can_be_chosen() {
    let session = Session::new();
    session.copy("reports/complexity");
    let redraw = "redraw reports/complexity --format svg";
    assert!(
        session.warnings(&format!("{redraw} --width 30 --font-size 40")).contains("does not fit")
    );
    let svg = session.read("reports/complexity/complexity.svg");
    assert!(!faults(&svg, &Face::parse(dejavu::sans::regular(), 0).unwrap()).is_empty());

    session.run(&format!("{redraw} --panels a,c"));
    let svg = session.read("reports/complexity/complexity.svg");
    assert!(svg.contains("(b) Decomposition") && !svg.contains("(c)") && !svg.contains("Adjoint"));
}
