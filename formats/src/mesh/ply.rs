//! Reads PLY, in text and in both byte orders.
//!
//! The elements are read one at a time, so a false count in the header allocates nothing.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType,
};

use super::{Content, Faces, Vertices};
use crate::Error;
use crate::error::{Result, refuse, shown, start_of};

/// The two names in use for a face's list of corners.
const CORNERS: [&str; 2] = ["vertex_indices", "vertex_index"];

pub(super) fn is_ply(head: &[u8]) -> bool {
    head.starts_with(b"ply\nformat ") || head.starts_with(b"ply\r\nformat ")
}

/// One element: its single numbers in order, and its corners if it is a face.
struct Element {
    numbers: Vec<f64>,
    corners: Vec<f64>,
}

fn widened<T: Into<f64>>(list: Vec<T>) -> Vec<f64> {
    list.into_iter().map(Into::into).collect()
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self { numbers: Vec::new(), corners: Vec::new() }
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        match property {
            Property::Char(number) => self.numbers.push(number.into()),
            Property::UChar(number) => self.numbers.push(number.into()),
            Property::Short(number) => self.numbers.push(number.into()),
            Property::UShort(number) => self.numbers.push(number.into()),
            Property::Int(number) => self.numbers.push(number.into()),
            Property::UInt(number) => self.numbers.push(number.into()),
            Property::Float(number) => self.numbers.push(number.into()),
            Property::Double(number) => self.numbers.push(number),
            _ if !CORNERS.contains(&name) => return PropertyAccessResult::Ignored,
            Property::ListChar(list) => self.corners = widened(list),
            Property::ListUChar(list) => self.corners = widened(list),
            Property::ListShort(list) => self.corners = widened(list),
            Property::ListUShort(list) => self.corners = widened(list),
            Property::ListInt(list) => self.corners = widened(list),
            Property::ListUInt(list) => self.corners = widened(list),
            Property::ListFloat(list) => self.corners = widened(list),
            Property::ListDouble(list) => self.corners = list,
        }
        PropertyAccessResult::Set
    }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Content> {
    let parser = Parser::<Element>::new();
    let mut reader = Reader::new(bytes);
    let header = parser.read_header(&mut reader).map_err(|error| {
        Error::new(format!("the PLY header is damaged: {}", first_line(&error)))
    })?;
    let mut rest = reader.into_inner();
    let (mut names, mut values, mut faces) = (Vec::new(), Vec::new(), Faces::default());
    for definition in header.elements.values().filter(|own| !own.properties.is_empty()) {
        let ElementDef { name, count, properties } = definition;
        if *count > rest.len() {
            refuse!(
                "the header counts {count} of {}, but the file is too short for them; it may be cut short",
                shown(name)
            );
        }
        if name == "vertex" {
            let single =
                properties.values().filter(|own| matches!(own.data_type, PropertyType::Scalar(_)));
            names = single.map(|own| own.name.clone()).collect();
        }
        for number in 0..*count {
            let element = match header.encoding {
                Encoding::Ascii => parser.read_ascii_element(&next_line(&mut rest), definition),
                Encoding::BinaryBigEndian => parser.read_big_endian_element(&mut rest, definition),
                Encoding::BinaryLittleEndian => {
                    parser.read_little_endian_element(&mut rest, definition)
                }
            };
            let element = match element {
                Ok(element) => element,
                Err(_) if rest.is_empty() => {
                    refuse!("{} {number} of {count}: the file is cut short", shown(name))
                }
                Err(error) => {
                    refuse!("{} {number} of {count}: {}", shown(name), first_line(&error))
                }
            };
            if name == "vertex" {
                values.extend(element.numbers);
            } else if name == "face" {
                if let Some(wrong) =
                    element.corners.iter().find(|&&corner| f64::from(corner as u32) != corner)
                {
                    refuse!("face {number} has the corner {wrong}, which is no vertex's number");
                }
                faces.corners.extend(element.corners.iter().map(|&corner| corner as u32));
                faces.sizes.push(element.corners.len() as u32);
            }
        }
    }
    if !rest.trim_ascii().is_empty() {
        refuse!("{} bytes follow the counted elements, so a count is wrong", rest.len());
    }
    if values.is_empty() {
        refuse!("the file has no vertices");
    }
    Ok(Content { vertices: Vertices::new(names, values), faces })
}

/// Takes the next line that is not blank.
fn next_line<'a>(rest: &mut &'a [u8]) -> std::borrow::Cow<'a, str> {
    let text = rest.trim_ascii_start();
    let line;
    (line, *rest) = text.split_at(memchr::memchr(b'\n', text).unwrap_or(text.len()));
    String::from_utf8_lossy(line.trim_ascii_end())
}

fn first_line(error: &impl ToString) -> String {
    start_of(error.to_string().lines().next().unwrap_or_default(), 120)
}
