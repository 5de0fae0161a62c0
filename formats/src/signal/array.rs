//! A signal from an array, whose rows are in vertex order.

use super::Signal;
use super::vertices::Vertices;
use crate::binary::Array;
use crate::error::{Result, refuse, shown};
use crate::gaps::{self, Gaps};
use crate::ids::first_number;
use crate::table::default_names;
use crate::{Axis, Ids, Reader};

pub(super) fn read(
    mut array: Array,
    names: Option<Vec<String>>,
    vertices: &mut Vertices<'_>,
    reader: &mut Reader,
) -> Result<Signal> {
    if reader.vertices_in == Some(Axis::Columns) {
        array.shape.reverse();
        array = Array::from_column_major(array.shape, array.complex, array.values);
    }
    let (rows, columns) = match array.shape[..] {
        [rows] => (rows, 1),
        [rows, columns @ (1..)] => (rows, columns),
        _ => refuse!("a signal has the shape (N,) or (N, d), not {:?}", array.shape),
    };
    // An edge index does not state its number of vertices, so it may lack isolated ones at the end.
    let trailing_ids = |ids: &Ids| {
        let numbers = first_number(ids).map_or(0..0, |first| first + ids.count()..first + rows);
        Ok(numbers.map(|number| number.to_string()).collect())
    };
    vertices.add(trailing_ids, reader)?;
    let ids = vertices.ids();
    if rows != ids.count() {
        let hint = match columns == ids.count() {
            true => "; transpose the array, or use --vertices-in columns",
            false => "",
        };
        refuse!("the signal has {rows} rows, but the graph has {} vertices{hint}", ids.count());
    }
    let mut signal = Signal {
        values: array.values,
        names: names
            .filter(|names| names.len() == columns)
            .unwrap_or_else(|| default_names(columns)),
        complex: array.complex,
        two_dimensional: array.shape.len() == 2,
        given: None,
    }
    .select(&reader.signal_columns)?;
    let gaps = Gaps::of(reader);
    let channels = signal.channels();
    for (index, value) in signal.values.iter_mut().enumerate() {
        let vertex = || shown(&ids.get(index / channels));
        if gaps.is_gap(*value) {
            if !gaps.are_allowed {
                refuse!(
                    "the value at vertex {} is {value}, which marks it as missing; {}",
                    vertex(),
                    gaps::ADVICE
                );
            }
            *value = f64::NAN;
        } else if value.is_infinite() {
            refuse!("the value at vertex {} is {value}, not a finite number", vertex());
        }
    }
    Ok(signal)
}
