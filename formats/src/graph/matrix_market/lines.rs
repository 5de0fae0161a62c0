//! Reads whole lines in blocks of bounded size, so that a file without line ends cannot exhaust
//! the memory.

use std::io::{BufRead, Read};

use crate::Error;
use crate::error::Result;

const BLOCK_BYTES: u64 = 1 << 20;

/// Reads a block of whole lines; it is empty at the end of the file.
pub(super) fn read_block(source: &mut impl BufRead, block: &mut Vec<u8>) -> Result<()> {
    block.clear();
    source.by_ref().take(BLOCK_BYTES).read_to_end(block)?;
    read_line(source, block).map(drop)
}

/// Appends the rest of the current line, and returns its length. A line of a block or more is an
/// error.
pub(super) fn read_line(source: &mut impl BufRead, text: &mut Vec<u8>) -> Result<usize> {
    let length = source.by_ref().take(BLOCK_BYTES).read_until(b'\n', text)?;
    if length as u64 == BLOCK_BYTES {
        Err(Error::new("a line is longer than a megabyte"))
    } else {
        Ok(length)
    }
}
