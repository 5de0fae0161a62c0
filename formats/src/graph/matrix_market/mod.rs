//! Matrix Market, read in blocks that are parsed in parallel, so that the text is never held whole.
//!
//! sprs has a reader, but it rejects pattern and array files and panics on a bad index.

mod body;
mod header;

use std::io::{BufReader, Read};

use fgt_runtime::{memory, threads};
use fgt_transform::Graph;
use rayon::prelude::*;

use self::body::Batch;
pub(super) use self::header::can_stream;
pub(crate) use self::header::has_banner;
use self::header::{Header, read_block};
use super::arrays::{from_dense, square_size};
use super::weights::validate_matrix;
use super::{Entries, Entry, GraphFile, Listing};
use crate::binary::Array;
use crate::error::{Result, refuse};
use crate::{Error, Reader, Weights};

pub(super) fn read(source: impl Read + Send, reader: &mut Reader) -> Result<GraphFile> {
    let mut source = BufReader::new(source);
    let header = Header::read(&mut source, reader.weights)?;
    let vertices = square_size(&header.shape).map_err(|error| error.at(header.lines))?;
    Graph::ensure_fits(vertices, header.entries)
        .map_err(|error| Error::from(error).at(header.lines))?;
    let mut batches = Vec::new();
    let mut lines = header.lines;
    let mut count = 0;
    let mut lacks_line_end = false;
    // The index and line of each block's first suspect entry, so that an error can name its line.
    let mut suspect_lines = Vec::new();
    let mut read_blocks = |blocks: &mut [Vec<u8>]| {
        blocks.iter_mut().try_for_each(|block| read_block(&mut source, block))
    };
    let mut blocks = vec![Vec::new(); 4 * threads::available()];
    let mut next_blocks = blocks.clone();
    read_blocks(&mut blocks)?;
    while !blocks[0].is_empty() {
        let parse =
            || blocks.par_iter().map(|block| Batch::parse(block, &header)).collect::<Vec<_>>();
        // The next blocks are read while these are parsed.
        let (ahead, parsed) = rayon::join(|| read_blocks(&mut next_blocks), parse);
        for batch in parsed {
            let batch = batch.map_err(|(line, error)| error.at(lines + line))?;
            suspect_lines
                .extend(batch.first_suspect.map(|(index, line)| (count + index, lines + line)));
            lines += batch.lines;
            count += batch.entries.len();
            batches.push(batch.entries);
        }
        ahead?;
        header.check_count(count, false)?;
        lacks_line_end =
            blocks.iter().rev().find_map(|block| block.last()).is_some_and(u8::is_ascii_digit);
        std::mem::swap(&mut blocks, &mut next_blocks);
    }
    header.check_count(count, true)?;
    if lacks_line_end {
        reader.notice("the last line has no line end; if the file was cut short, its last entry is incomplete");
    }
    if header.dense && reader.weights.are_distances() {
        return Ok(GraphFile::counted(from_dense(filled(&header, &batches), 1, reader)?, 1));
    }
    if header.dense {
        for (entry, (row, column)) in batches.iter_mut().flatten().zip(header.places()) {
            (entry.from, entry.to) = (row as u32, column as u32);
        }
    }
    validate_matrix(&mut batches, 1, reader).map_err(|(index, error)| {
        error.at(suspect_lines.iter().find(|own| own.0 == index).map_or(0, |own| own.1))
    })?;
    if header.dense {
        batches.iter_mut().for_each(|batch| batch.retain(|entry| entry.weight != 0.0));
    }
    let listing = if header.symmetric { Listing::Once } else { Listing::BothWays };
    let entries = Entries { vertices, batches, weighted: header.parts > 0, listing };
    Ok(GraphFile::counted(entries.into_graph(reader)?, 1))
}

/// The full matrix of a file in the dense `array` format, which lists only half of a symmetric one.
fn filled(header: &Header, batches: &[Vec<Entry>]) -> Array {
    let size = header.shape[0];
    let mut values = vec![0.0; size * size];
    for (entry, (row, column)) in batches.iter().flatten().zip(header.places()) {
        values[row * size + column] = entry.weight;
        if header.symmetric {
            values[column * size + row] = entry.weight;
        }
    }
    Array::real(vec![size, size], values)
}

pub(crate) fn read_array(text: &str) -> Result<Array> {
    let mut body = text.as_bytes();
    // These are not weights, and `Absolute` is a setting under which every banner is accepted.
    let header = Header::read(&mut body, Weights::Absolute)?;
    let [rows, columns] = header.shape;
    if header.symmetric || header.parts == 2 {
        refuse!(line 1; "values on the vertices must be a real, general matrix; save others as .npy");
    }
    memory::ensure(24.0 * rows as f64 * columns as f64, || format!("a {rows} × {columns} array"))?;
    let batch =
        Batch::parse(body, &header).map_err(|(line, error)| error.at(header.lines + line))?;
    header.check_count(batch.entries.len(), true)?;
    let mut values = vec![0.0; rows * columns];
    for (index, entry) in batch.entries.iter().enumerate() {
        let place =
            if header.dense { index } else { entry.to as usize * rows + entry.from as usize };
        values[place] += entry.weight;
    }
    Ok(Array::from_column_major(vec![rows, columns], false, values))
}
