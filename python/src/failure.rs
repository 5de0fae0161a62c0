//! The libraries' errors as Python's exceptions.

use std::io;

use fgt_formats::ErrorKind;
use fgt_formats::internal::error_parts;
use fgt_transform::{basis, chain, filters};
use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};

/// A Python exception that the libraries' errors convert to with `?`. Making one needs no GIL.
pub(crate) struct Failure(PyErr);

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

/// A `ValueError`.
pub(crate) fn invalid(message: impl Into<String>) -> Failure {
    Failure(PyValueError::new_err(message.into()))
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<fgt_transform::Error> for Failure {
    fn from(error: fgt_transform::Error) -> Self {
        let message = error.to_string();
        let is_memory = error.is_out_of_memory();
        if is_memory { Self(PyMemoryError::new_err(message)) } else { invalid(message) }
    }
}

impl From<fgt_formats::Error> for Failure {
    fn from(error: fgt_formats::Error) -> Self {
        let message = error.to_string();
        match error.kind() {
            ErrorKind::Io(kind) => {
                let (code, cause, path) = error_parts(&error);
                // Given these three, Python chooses the subclass and sets `errno` and `filename`.
                let path = path.map(|path| path.as_os_str().to_owned());
                Self(PyOSError::new_err((errno(kind, code), cause.to_owned(), path)))
            }
            ErrorKind::OutOfMemory => Self(PyMemoryError::new_err(message)),
            _ => invalid(message),
        }
    }
}

/// C's `errno` for an error. Only on Unix is that the system's `code`. Elsewhere it is chosen by
/// `kind`, since the common values are the same on all systems.
fn errno(kind: io::ErrorKind, code: Option<i32>) -> i32 {
    const EIO: i32 = 5;
    code.filter(|_| cfg!(unix)).unwrap_or(match kind {
        io::ErrorKind::NotFound => 2,
        io::ErrorKind::PermissionDenied => 13,
        io::ErrorKind::AlreadyExists => 17,
        io::ErrorKind::NotADirectory => 20,
        io::ErrorKind::IsADirectory => 21,
        _ => EIO,
    })
}

impl From<fgt_frontend::Error> for Failure {
    fn from(error: fgt_frontend::Error) -> Self {
        match error {
            fgt_frontend::Error::Conflict(message) => invalid(message),
            fgt_frontend::Error::Transform(error) => error.into(),
            fgt_frontend::Error::Formats(error) => error.into(),
        }
    }
}

/// Converts the lower crates' errors by way of [`fgt_transform::Error`].
macro_rules! from_lower_errors {
    ($($source:ty),*) => {$(
        impl From<$source> for Failure {
            fn from(source: $source) -> Self {
                fgt_transform::Error::from(source).into()
            }
        }
    )*};
}

from_lower_errors!(basis::Error, chain::Error, chain::memory::OutOfMemory, filters::Error);
