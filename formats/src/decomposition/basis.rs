//! Stores a basis as arrays. Each kind of basis decides which arrays it needs.

use std::io;
use std::sync::Arc;

use fgt_transform::basis::internal::{StoredArray, StoredArrays, load, store};
use fgt_transform::{Basis, basis};

use crate::binary::npy::Data;
use crate::binary::{Archive, ArchiveWriter};
use crate::error::{Error, Result, refuse, shown};

pub(super) fn write(archive: &mut ArchiveWriter<'_>, basis: &dyn Basis) -> io::Result<()> {
    let stored = store(basis)
        .ok_or_else(|| io::Error::other("only the built-in bases have a stored form"))?;
    archive.indices("sizes", &basis.sizes().iter().map(|&size| size as u32).collect::<Vec<_>>())?;
    archive.string("basis", &stored.name)?;
    stored.arrays.iter().try_for_each(|(name, array)| match array {
        StoredArray::Indices(values) => archive.indices(name, values),
        StoredArray::Reals(values) => archive.reals(name, values),
        StoredArray::Square(values) => {
            archive.array(name, &[values.len().isqrt(); 2], Data::Real(values))
        }
    })
}

/// Lets a basis read its arrays from an archive. A failure to read is kept here, since the basis's
/// error type cannot hold it.
struct Arrays<'a> {
    archive: &'a mut Archive,
    failure: Option<Error>,
}

impl Arrays<'_> {
    fn fail(&mut self, failure: Error) -> basis::Error {
        basis::Error::Invalid(self.failure.insert(failure).to_string())
    }
}

impl StoredArrays for Arrays<'_> {
    fn indices(&mut self, name: &str) -> std::result::Result<Vec<u32>, basis::Error> {
        self.archive.indices(name).map_err(|failure| self.fail(failure))
    }

    fn reals(&mut self, name: &str) -> std::result::Result<Vec<f64>, basis::Error> {
        self.archive.array(name).map(|array| array.values).map_err(|failure| self.fail(failure))
    }
}

pub(super) fn read(archive: &mut Archive) -> Result<Arc<dyn Basis>> {
    let name = archive.string("basis")?;
    let mut arrays = Arrays { archive, failure: None };
    let Some(basis) = load(&name, &mut arrays) else {
        refuse!("the basis {} is unknown", shown(&name))
    };
    basis.map_err(|error| arrays.failure.unwrap_or_else(|| error.into()))
}
