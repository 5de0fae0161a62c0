//! NumPy's arrays, which are only lent to a call. Work that may outlive the call gets a copy.

use fgt_transform::chain::internal::memory;
use numpy::{Element, PyReadonlyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::failure::{Failure, Result, invalid};

pub(crate) fn slice<'a, T: Element>(array: &'a PyReadonlyArray1<'_, T>) -> PyResult<&'a [T]> {
    array.as_slice().map_err(|_| PyTypeError::new_err("the array must be contiguous and aligned"))
}

/// What `convert` makes of the values of `object`, if as much memory again is free.
fn converted<T: Element + Sync, U: Send>(
    object: Borrowed<'_, '_, PyAny>,
    convert: impl FnOnce(&[T]) -> Result<U> + Send,
) -> PyResult<U> {
    let array: PyReadonlyArray1<'_, T> = object.extract()?;
    let values = slice(&array)?;
    let work = || format!("a copy of {} values", values.len());
    memory::ensure(size_of_val(values) as f64, work).map_err(Failure::from)?;
    Ok(object.py().detach(|| convert(values))?)
}

/// A copy of an array's values.
pub(crate) struct Copied<T>(pub(crate) Vec<T>);

impl<T: Element + Copy + Sync> FromPyObject<'_, '_> for Copied<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        converted(object, |values: &[T]| Ok(Self(values.to_vec())))
    }
}

/// A copy of an array of vertex numbers or offsets, in 32 bits.
pub(crate) struct Indices(pub(crate) Vec<u32>);

impl FromPyObject<'_, '_> for Indices {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        converted(object, |indices: &[i64]| {
            match indices.iter().find(|&&index| u32::try_from(index).is_err()) {
                Some(index) => {
                    Err(invalid(format!("the index {index} is not from 0 to {}", u32::MAX)))
                }
                None => Ok(Self(indices.iter().map(|&index| index as u32).collect())),
            }
        })
    }
}
