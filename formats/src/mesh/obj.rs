//! Reads the vertices and faces of a Wavefront OBJ file.
//!
//! Crates for this format renumber the vertices and drop unused ones, after which no signal fits.

use super::{AXES, Content, Faces, Vertices};
use crate::error::{Result, refuse, shown};

pub(super) fn parse(bytes: &[u8]) -> Result<Content> {
    let text = String::from_utf8_lossy(bytes);
    let (mut values, mut faces) = (Vec::new(), Faces::default());
    // The largest corner so far, with its line. A face may come before its vertices.
    let mut last_corner = (0, 0);
    let mut lines = text.trim_start_matches('\u{feff}').lines().zip(1..);
    while let Some((start, line)) = lines.next() {
        let mut statement = std::borrow::Cow::from(start);
        while let Some(kept) = statement.trim_end().strip_suffix('\\').map(str::len) {
            statement.to_mut().truncate(kept);
            statement.to_mut().extend([" ", lines.next().map_or("", |next| next.0)]);
        }
        let mut words =
            statement.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
        match words.next() {
            // A colour or a weight may follow the three coordinates.
            Some("v") => {
                for _ in AXES {
                    let Some(word) = words.next() else {
                        refuse!(line line; "a vertex needs three coordinates")
                    };
                    let Ok(value) = fast_float2::parse(word) else {
                        refuse!(line line; "the coordinate {} is not a number", shown(word))
                    };
                    values.push(value);
                }
            }
            Some("f") => {
                let before = faces.corners.len();
                for word in words {
                    let Some(corner) = corner(word, values.len() / AXES.len()) else {
                        refuse!(line line; "{} is no vertex: they count from 1, or back from -1", shown(word))
                    };
                    last_corner = last_corner.max((corner as usize + 1, line));
                    faces.corners.push(corner);
                }
                match faces.corners.len() - before {
                    size @ ..3 => {
                        refuse!(line line; "the face has {size} corners, but a polygon has at least 3")
                    }
                    size => faces.sizes.push(size as u32),
                }
            }
            _ => {}
        }
    }
    match (values.len() / AXES.len(), last_corner) {
        (0, _) => refuse!("there are no vertices, so this is not an OBJ mesh"),
        (count, (corner, line)) if corner > count => {
            refuse!(line line; "the face has the corner {corner}, but there are {count} vertices")
        }
        _ => Ok(Content { vertices: Vertices::new(AXES.map(String::from).into(), values), faces }),
    }
}

/// The vertex, from 0, of a corner such as `7`, `7/2/3` or `-1`, after `count` vertices.
fn corner(word: &str, count: usize) -> Option<u32> {
    let number: i64 = word.split('/').next()?.parse().ok()?;
    (if number < 0 { count as i64 + number } else { number - 1 }).try_into().ok()
}
