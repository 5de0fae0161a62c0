//! A NumPy array's values, for threads that do not hold the GIL and may outlive the call.
#![allow(unsafe_code)]

use std::ops::Deref;

use numpy::{Element, PyArray1, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pub(crate) struct Borrowed<T> {
    _owner: Py<PyArray1<T>>,
    values: *const [T],
}

// SAFETY: the values are only read, and `Py` may be dropped on any thread.
unsafe impl<T: Sync> Send for Borrowed<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Borrowed<T> {}

impl<'py, T: Element> FromPyObject<'_, 'py> for Borrowed<T> {
    type Error = PyErr;

    fn extract(object: pyo3::Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let array = object.cast::<PyArray1<T>>()?;
        if !array.is_contiguous() || array.data().is_null() || !array.data().is_aligned() {
            return Err(PyTypeError::new_err("the array must be contiguous and aligned"));
        }
        let values = std::ptr::slice_from_raw_parts(array.data().cast_const(), array.len());
        Ok(Self { _owner: array.to_owned().unbind(), values })
    }
}

impl<T> Deref for Borrowed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: the layout was checked, and NumPy neither frees nor resizes an array that is referred
        // to. As for NumPy's own functions, the user must not write to it during the call.
        unsafe { &*self.values }
    }
}
