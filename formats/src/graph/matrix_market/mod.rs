//! Matrix Market, read in blocks that are parsed in parallel, so that the text is never held whole.
//!
//! sprs has a reader, but it rejects pattern and array files and panics on a bad index.

mod body;
mod header;

use std::io::{BufRead, BufReader, Read};

use rayon::prelude::*;

use self::body::Batch;
use self::header::Header;
pub(super) use self::header::{can_stream, has_banner};
use super::{Entries, GraphFile, Listing};
use crate::error::{Result, refuse};
use crate::{Error, Reader};

const BLOCK_BYTES: u64 = 1 << 20;

pub(super) fn read(source: impl Read + Send, reader: &mut Reader) -> Result<GraphFile> {
    let mut source = BufReader::new(source);
    let header = Header::read(&mut source, reader.weights)?;
    let (mut batches, mut lines, mut count, mut ends_in_line) =
        (Vec::new(), header.lines, 0, false);
    let mut read_blocks = |blocks: &mut [Vec<u8>]| {
        blocks.iter_mut().try_for_each(|block| read_block(&mut source, block))
    };
    let mut blocks = vec![Vec::new(); 4 * rayon::current_num_threads()];
    let mut next_blocks = blocks.clone();
    read_blocks(&mut blocks)?;
    while !blocks[0].is_empty() {
        let parse = || {
            blocks
                .par_iter()
                .map(|block| Batch::parse(block, &header, reader.weights))
                .collect::<Vec<_>>()
        };
        let (ahead, parsed) = rayon::join(|| read_blocks(&mut next_blocks), parse);
        for batch in parsed {
            let batch = batch.map_err(|(line, error)| error.at(lines + line))?;
            (lines, count) = (lines + batch.lines, count + batch.entries.len());
            batches.push(batch.entries);
        }
        ahead?;
        if count > header.entries {
            refuse!(line header.lines; "the header announces {} entries, but the file has more: {count} or over", header.entries);
        }
        ends_in_line =
            blocks.iter().rev().find_map(|block| block.last()).is_some_and(u8::is_ascii_digit);
        std::mem::swap(&mut blocks, &mut next_blocks);
    }
    if count < header.entries {
        refuse!(line header.lines; "the header announces {} entries, but the file has only {count}; it may be cut short", header.entries);
    }
    if ends_in_line {
        reader.notice("the last line has no line end; if the file was cut short, its last entry is incomplete");
    }
    if header.dense {
        header.place(&mut batches);
    }
    let listing = if header.symmetric { Listing::Once } else { Listing::BothWays };
    Ok(GraphFile::counted(
        Entries { vertices: header.vertices, batches, weighted: header.values > 0, listing }
            .into_graph(reader)?,
        1,
    ))
}

/// Reads a block of whole lines; it is empty at the end of the file.
fn read_block(source: &mut impl BufRead, block: &mut Vec<u8>) -> Result<()> {
    block.clear();
    source.by_ref().take(BLOCK_BYTES).read_to_end(block)?;
    read_line(source, block).map(drop)
}

/// Appends the rest of a line, which must not be endless.
fn read_line(source: &mut impl BufRead, text: &mut Vec<u8>) -> Result<usize> {
    let length = source.by_ref().take(BLOCK_BYTES).read_until(b'\n', text)?;
    if length as u64 == BLOCK_BYTES {
        Err(Error::new("a line is longer than a megabyte"))
    } else {
        Ok(length)
    }
}
