//! The entries of a Matrix Market file, parsed straight from its bytes.

use super::header::Header;
use crate::Error;
use crate::error::{Result, refuse, shown};
use crate::graph::Entry;
use crate::text::fortran_number;

/// The entries of one block of lines, with their values as written.
pub(super) struct Batch {
    pub(super) entries: Vec<Entry>,
    pub(super) lines: usize,
    /// The index and line of the first entry that is negative or not finite, in case it is refused
    /// later.
    pub(super) first_suspect: Option<(usize, usize)>,
}

impl Batch {
    /// Parses a block of whole lines. An error comes with its line within the block.
    pub(super) fn parse(block: &[u8], header: &Header) -> Result<Self, (usize, Error)> {
        let lines = memchr::memchr_iter(b'\n', block).count();
        let mut cursor = Cursor(block);
        let mut entries = Vec::with_capacity(lines + 1);
        let mut first_suspect = None;
        while let Some(&first) = cursor.0.first() {
            let start = cursor.0;
            let line = || 1 + lines - memchr::memchr_iter(b'\n', start).count();
            match first {
                b' ' | b'\t' | b'\r' | b'\n' | 0x1a => cursor.0 = &start[1..],
                b'%' => cursor.0 = &start[memchr::memchr(b'\n', start).unwrap_or(start.len())..],
                _ => {
                    let entry = cursor.entry(header).map_err(|error| (line(), error))?;
                    if !(0.0..f64::INFINITY).contains(&entry.weight) && first_suspect.is_none() {
                        first_suspect = Some((entries.len(), line()));
                    }
                    entries.push(entry);
                }
            }
        }
        Ok(Self { entries, lines, first_suspect })
    }
}

/// The number that the leading digits of `bytes` spell, and how many they are, without a loop.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    let digits = u64::from_le_bytes(bytes) ^ 0x3030_3030_3030_3030;
    // A byte above 9 gets its top bit set.
    let non_digits = (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080;
    let length = non_digits.trailing_zeros() / 8;
    // Neighbouring digits, pairs and fours are combined in turn.
    let digits = digits.checked_shl(64 - 8 * length).unwrap_or(0);
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff, length as usize)
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    #[inline(always)]
    fn entry(&mut self, header: &Header) -> Result<Entry> {
        let (from, to) = if header.dense {
            (0, 0)
        } else {
            (self.index(header.shape[0])?, self.index(header.shape[1])?)
        };
        let weight = match header.parts {
            0 => 1.0,
            1 => self.number()?,
            _ => self.number()?.hypot(self.number()?),
        };
        match self.0 {
            [] => {}
            [b'\n' | b'\r', rest @ ..] => self.0 = rest,
            _ => return Err(self.unexpected("the end of the line")),
        }
        Ok(Entry { from, to, weight })
    }

    /// Moves past a word of `length` bytes and the blanks after it, if the word ends there.
    #[inline(always)]
    fn advance(&mut self, length: usize) -> bool {
        let mut rest = &self.0[length..];
        if length == 0 || rest.first().is_some_and(|next| !next.is_ascii_whitespace()) {
            return false;
        }
        while let [b' ' | b'\t', after @ ..] = rest {
            rest = after;
        }
        self.0 = rest;
        true
    }

    #[inline(always)]
    fn index(&mut self, vertices: usize) -> Result<u32> {
        let (mut index, mut length) =
            self.0.first_chunk().map_or((0, 0), |&bytes| leading_digits(bytes));
        while let Some(digit @ 0..=9) =
            self.0.get(length).map(|byte| byte.wrapping_sub(b'0')).filter(|_| length < 19)
        {
            index = 10 * index + u64::from(digit);
            length += 1;
        }
        if !self.advance(length) {
            return Err(self.unexpected("a row or column number"));
        }
        if index == 0 || index > vertices as u64 {
            refuse!("the index {index} is out of range: rows and columns run from 1 to {vertices}");
        }
        Ok(index as u32 - 1)
    }

    #[inline(always)]
    fn number(&mut self) -> Result<f64> {
        match fast_float2::parse_partial(self.0) {
            Ok((value, length)) if self.advance(length) => Ok(value),
            _ => self.unusual_number(),
        }
    }

    #[cold]
    fn unusual_number(&mut self) -> Result<f64> {
        let word = self.0.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        match std::str::from_utf8(word).ok().and_then(fortran_number) {
            Some(value) if self.advance(word.len()) => Ok(value),
            _ => Err(self.unexpected("a number")),
        }
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Error {
        match self.0.split(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty()) {
            Some(word) => Error::new(format!(
                "expected {expected}, but found {}",
                shown(&String::from_utf8_lossy(word))
            )),
            None => Error::new(format!("expected {expected}, but the line ends")),
        }
    }
}
