//! Reads one array of a MATLAB file, and the arrays that are nested in it.

use super::elements::{Elements, MATRIX, damaged};
use super::{Value, Variable};
use crate::binary::{Array, Sparse, expand_offsets};
use crate::error::Result;

const CELL_CLASS: u32 = 1;
const STRUCT_CLASS: u32 = 2;
const TEXT_CLASS: u32 = 4;
const SPARSE_CLASS: u32 = 5;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
const CLASS_MASK: u32 = 0xff;
const COMPLEX_FLAG: u32 = 0x800;
const LOGICAL_FLAG: u32 = 0x200;
/// Deep enough for the SuiteSparse collection's `Problem.aux.coord`.
const MAX_NAMED_DEPTH: usize = 3;
const MAX_NESTING: usize = 32;

/// Where an array is nested, which decides its name.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Top,
    /// In a struct, with its whole name.
    Field(&'a str),
    /// Within a cell or an array of structs, where no name reaches it.
    Unnamed,
}

struct Head {
    flags: u32,
    shape: Vec<usize>,
    name: String,
}

/// Moves past the next array, and adds what it holds to `variables`. Text is passed over.
///
/// Octave overstates the size of short text, and so of every cell or struct that holds some. Those
/// are therefore parsed to their end, not skipped by their size.
pub(super) fn read(
    elements: &mut Elements<'_>,
    (place, depth): (Place<'_>, usize),
    variables: &mut Vec<Variable>,
) -> Result<()> {
    if elements.word()? != MATRIX {
        return Err(damaged());
    }
    let size = elements.word()? as usize;
    if size == 0 {
        return Ok(());
    }
    let start = *elements;
    let (_, mut flags) = start.clone().next()?;
    let class = flags.word()? & CLASS_MASK;
    if class == TEXT_CLASS {
        head(elements, place)?;
        let has_data = start.bytes.len() - elements.bytes.len() < size;
        return if has_data { elements.next().map(drop) } else { Ok(()) };
    }
    if [CELL_CLASS, STRUCT_CLASS].contains(&class) && depth < MAX_NESTING {
        return container(elements, (place, depth + 1), variables);
    }
    let mut content = Elements { bytes: start.bytes.get(..size).ok_or_else(damaged)?, ..start };
    elements.bytes = start.bytes.get(size.next_multiple_of(8)..).unwrap_or_default();
    let is_numeric = class == SPARSE_CLASS || NUMERIC_CLASSES.contains(&class);
    if is_numeric && !matches!(place, Place::Unnamed) {
        let Head { flags, shape, name } = head(&mut content, place)?;
        let value = match shape[..] {
            [rows, columns] => numbers(content, flags, [rows, columns])?,
            _ => Value::Other,
        };
        variables.push(Variable { name, shape, value });
    }
    Ok(())
}

fn head(elements: &mut Elements<'_>, place: Place<'_>) -> Result<Head> {
    let flags = elements.next()?.1.word()?;
    let shape = elements.indices()?.into_iter().map(|size| size as usize).collect();
    let own_name = String::from_utf8_lossy(elements.next()?.1.bytes).into_owned();
    let name = if let Place::Field(path) = place { path.into() } else { own_name };
    Ok(Head { flags, shape, name })
}

/// A cell or a struct. Only a single struct's fields become variables.
fn container(
    elements: &mut Elements<'_>,
    (place, depth): (Place<'_>, usize),
    variables: &mut Vec<Variable>,
) -> Result<()> {
    let Head { flags, shape, name } = head(elements, place)?;
    let count = shape.iter().fold(1usize, |count, &size| count.saturating_mul(size));
    let is_named = !matches!(place, Place::Unnamed);

    let mut members = 1;
    if flags & CLASS_MASK == STRUCT_CLASS {
        let width = (elements.next()?.1.word()? as usize).max(1);
        let mut fields = elements.next()?.1.bytes.chunks(width);
        if is_named && count == 1 && depth <= MAX_NAMED_DEPTH {
            return fields.try_for_each(|padded| {
                let field = padded.split(|&byte| byte == 0).next().unwrap_or_default();
                let path = format!("{name}.{}", String::from_utf8_lossy(field));
                read(elements, (Place::Field(&path), depth), variables)
            });
        }
        members = fields.len();
    }
    for _ in 0..count.saturating_mul(members) {
        read(elements, (Place::Unnamed, depth), variables)?;
    }
    variables.extend(is_named.then_some(Variable { name, shape, value: Value::Other }));
    Ok(())
}

fn numbers(mut content: Elements<'_>, flags: u32, shape: [usize; 2]) -> Result<Value> {
    let complex = flags & COMPLEX_FLAG != 0;
    let is_logical = flags & LOGICAL_FLAG != 0;
    let has_several_parts = || {
        let mut rest = content;
        rest.next().is_ok() && !rest.bytes.is_empty()
    };
    // Octave gives a sparse logical matrix the class of a dense one.
    if flags & CLASS_MASK != SPARSE_CLASS && !(is_logical && has_several_parts()) {
        let values = content.entries(shape[0].saturating_mul(shape[1]), complex)?;
        return Ok(Value::Dense(Array::from_column_major(shape.to_vec(), complex, values)));
    }
    let mut rows = content.indices()?;
    let capacity = rows.len();
    let columns = expand_offsets(&content.indices()?, shape[1], capacity)?;
    rows.truncate(columns.len());
    let values = match is_logical {
        true => content.logicals(rows.len(), capacity)?,
        false => content.entries(rows.len(), complex)?,
    };
    let values = Array::from_column_major(vec![rows.len()], complex && !is_logical, values);
    Ok(Value::Sparse(Sparse { shape, rows, columns, values }))
}
