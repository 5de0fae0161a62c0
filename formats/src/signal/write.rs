//! Signals as `.npy` arrays and as tables.

use std::io::Write;
use std::path::Path;

use super::{Signal, with_only_given_steps};
use crate::binary::npy;
use crate::input::extension;
use crate::output::Content;
use crate::text::quote;
use crate::{Error, Ids, write_whole};

/// Writes `signal` as `.npy`, or else as a table with a `vertex` column. The table has tabs for
/// `.tsv`, and commas otherwise. Either form reads back exactly. Time steps that were read from a
/// table are written in its order, and without the steps that it lacked.
///
/// # Errors
/// Returns an error if:
/// - the extension names another format;
/// - a complex signal is to be written as a table;
/// - a value is not finite, or there is not one row for each id;
/// - the file cannot be written.
pub fn write_signal(path: &Path, signal: &Signal, ids: &Ids) -> std::result::Result<(), Error> {
    check(path, signal, ids)?;
    let signal = with_only_given_steps(signal);
    if extension(path) == "npy" {
        let (shape, data) = signal.as_array(&signal.values, signal.two_dimensional);
        return write_whole(path, |out| npy::write(out, &shape, data));
    }
    if signal.complex {
        return Err(
            Error::new("a table cannot hold a complex signal; write it as .npy").in_file(path)
        );
    }
    write_whole(path, |out| {
        write_table(out, path, &signal.names, ids, |vertex| {
            &signal.values[vertex * signal.channels()..][..signal.channels()]
        })
    })
}

pub(super) fn check(path: &Path, signal: &Signal, ids: &Ids) -> std::result::Result<(), Error> {
    let refused = |cause: &str| Err(Error::new(cause).in_file(path));
    Content::Signal.check_name(path)?;
    if signal.values.len() != ids.count() * signal.channels() {
        return refused("the signal does not have one row for each vertex");
    }
    if !signal.values.iter().all(|value| value.is_finite()) {
        return refused("the result overflows 64-bit floats; scale the input down");
    }
    Ok(())
}

pub(crate) fn write_table<R: IntoIterator<Item: std::fmt::Debug>>(
    out: &mut dyn Write,
    path: &Path,
    names: &[String],
    ids: &Ids,
    row: impl Fn(usize) -> R,
) -> std::io::Result<()> {
    let delimiter = if extension(path) == "tsv" { '\t' } else { ',' };
    write!(out, "vertex")?;
    names.iter().try_for_each(|name| write!(out, "{delimiter}{}", quote(name)))?;
    for vertex in 0..ids.count() {
        write!(out, "\n{}", quote(&ids.get(vertex)))?;
        row(vertex).into_iter().try_for_each(|value| write!(out, "{delimiter}{value:?}"))?;
    }
    writeln!(out)
}
