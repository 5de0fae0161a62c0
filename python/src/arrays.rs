//! Reading NumPy's arrays.
//!
//! An array is only borrowed for the length of a call. Work that is interrupted may go on after the
//! call has returned (see [`crate::workers`]), so such work gets a copy.

use fgt_runtime::{memory, pages, threads};
use numpy::{Element, PyReadonlyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::failure::{Failure, Result, invalid};
use crate::workers::run_borrowed;

pub(crate) fn slice<'a, T: Element>(array: &'a PyReadonlyArray1<'_, T>) -> PyResult<&'a [T]> {
    array.as_slice().map_err(|_| PyTypeError::new_err("the array must be contiguous and aligned"))
}

/// Applies `convert` to the values of the array `object`, after checking that a copy fits in
/// memory.
fn converted<T: Element + Sync, U: Send>(
    object: Borrowed<'_, '_, PyAny>,
    convert: impl FnOnce(&[T]) -> Result<U> + Send,
) -> PyResult<U> {
    let array: PyReadonlyArray1<'_, T> = object.extract()?;
    let values = slice(&array)?;
    let work = || format!("a copy of {} values", values.len());
    memory::ensure(size_of_val(values) as f64, work).map_err(Failure::from)?;
    let is_quick = threads::useful_count(values.len()) == 1;
    Ok(run_borrowed(object.py(), is_quick, || convert(values))?)
}

/// A copy of an array's values.
pub(crate) struct Copied<T>(pub(crate) Vec<T>);

impl<T: Element + Copy + Send + Sync> FromPyObject<'_, '_> for Copied<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        converted(object, |values: &[T]| Ok(Self(pages::mapped(values, |&value| value))))
    }
}

/// A copy of an array of vertex numbers or offsets, in 32 bits.
pub(crate) struct Indices(pub(crate) Vec<u32>);

impl FromPyObject<'_, '_> for Indices {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        // SciPy's own indices mostly have 32 bits, and widening them would take a pass and a copy.
        match object.extract::<PyReadonlyArray1<'_, i32>>() {
            Ok(_) => converted(object, narrowed::<i32>),
            Err(_) => converted(object, narrowed::<i64>),
        }
    }
}

/// Copies `indices` as `u32`, or returns an error that names the first one out of range.
fn narrowed<T: Copy + Into<i64> + Sync>(indices: &[T]) -> Result<Indices> {
    let high_bits = |index: &T| (*index).into() >> 32;
    // Without a branch the test is vectorised, and only a failure needs the search.
    if indices.iter().fold(0, |bits, index| bits | high_bits(index)) != 0 {
        let index =
            indices.iter().find(|index| high_bits(index) != 0).map_or(0, |&index| index.into());
        return Err(invalid(format!("the index {index} is not from 0 to {}", u32::MAX)));
    }
    Ok(Indices(pages::mapped(indices, |&index| index.into() as u32)))
}
