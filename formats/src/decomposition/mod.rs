//! Stores a decomposition, or a transform alone, as an `.npz`.
//!
//! This file handles the coefficients, the ids and the format's version. [`recipe`] stores the
//! transform and its basis. `docs/file-formats.md` lists the arrays.

mod recipe;

use std::io;
use std::path::Path;

use fgt_runtime::memory;
use fgt_transform::basis::internal::check_length;
use fgt_transform::{Band, Coefficients, Transform};

use crate::binary::{Archive, ArchiveWriter};
use crate::error::{Result, refuse};
use crate::ids::first_number;
use crate::input::Input;
use crate::output::{Content, replace};
use crate::{Error, Ids, Signal};

const FORMAT_VERSION: u32 = 1;

/// A decomposed signal with all that rebuilding it needs, stored as an `.npz` that NumPy opens.
///
/// The file holds the basis and the filters themselves, so it never depends on a clustering or an
/// eigensolver giving the same answer again. Bands may be edited in NumPy and saved again.
#[derive(Debug, Clone)]
pub struct Decomposition {
    transform: Transform,
    coefficients: Coefficients,
    ids: Ids,
    /// The original signal without its values, which keeps its columns' names and its shape.
    columns: Signal,
}

impl Decomposition {
    /// Decomposes `signal`, which lies on the vertices `ids`.
    ///
    /// # Errors
    /// Returns an error where [`Transform::decompose`] would, or if there is not one id for each
    /// vertex.
    pub fn new(
        transform: Transform,
        signal: &Signal,
        ids: Ids,
    ) -> Result<Self, fgt_transform::Error> {
        let coefficients = transform.decompose_slice(signal.values(), signal.channels())?;
        Self::from_bands(transform, signal.with_values(coefficients), ids)
    }

    /// Takes coefficients that exist already: the rows of `bands` are those of each band in turn.
    ///
    /// # Errors
    /// Returns an error unless `bands` has one row for each coefficient, and there is one id for
    /// each vertex.
    pub fn from_bands(
        transform: Transform,
        mut bands: Signal,
        ids: Ids,
    ) -> Result<Self, fgt_transform::Error> {
        check_length("list of ids", ids.count(), transform.vertex_count(), 1)?;
        let coefficients =
            transform.coefficients_from(std::mem::take(&mut bands.values), bands.channels())?;
        Ok(Self { transform, coefficients, ids, columns: bands })
    }

    /// The arguments of [`Decomposition::from_bands`].
    pub fn into_parts(self) -> (Transform, Signal, Ids) {
        (self.transform, self.columns.with_values(self.coefficients.into_values()), self.ids)
    }

    /// The transform that made the coefficients.
    pub fn transform(&self) -> &Transform {
        &self.transform
    }

    /// The coefficients.
    pub fn coefficients(&self) -> &Coefficients {
        &self.coefficients
    }

    /// The vertices' ids.
    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// Reconstructs the signal from the coefficients. It has the columns of the original.
    ///
    /// # Errors
    /// Returns an error where [`Transform::reconstruct`] would.
    pub fn reconstruct(&self) -> Result<Signal, fgt_transform::Error> {
        Ok(self.columns.with_values(self.transform.reconstruct(&self.coefficients)?))
    }

    /// Writes the file, whole or not at all.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the basis is your own, and so has no stored form;
    /// - a coefficient is not finite;
    /// - the extension names another format;
    /// - the file cannot be written.
    pub fn write(&self, path: &Path) -> Result<()> {
        Content::Decomposition.check_name(path)?;
        if !self.coefficients.values().iter().all(|value| value.is_finite()) {
            let cause = "cannot write: some coefficients are not finite; if they overflow 64-bit floats, scale the signal down";
            return Err(Error::new(cause).in_file(path));
        }
        replace(path, |file| {
            let mut archive = ArchiveWriter::new(file);
            for (band, values) in self.coefficients.bands() {
                let (shape, data) = self.columns.as_array(values, self.columns.names.len() > 1);
                archive.array(&band.to_string(), &shape, data)?;
            }
            archive.scalar("format_version", FORMAT_VERSION)?;
            archive.strings("channel_names", &self.columns.names)?;
            archive.scalar("complex", self.columns.complex.into())?;
            archive.scalar("signal_dimensions", 1 + u32::from(self.columns.two_dimensional))?;
            write_ids(&mut archive, &self.ids)?;
            recipe::write(&mut archive, &self.transform)?;
            archive.finish()
        })
    }

    /// Reads a file that this or an earlier version wrote.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the file cannot be read, or the archive is damaged;
    /// - its format version is newer than this library's;
    /// - a band is missing, has the wrong shape or is not finite.
    pub fn read(path: &Path) -> Result<Self> {
        let read = || Self::from_archive(Archive::new(Input::open(path)?.bytes()?)?);
        read().map_err(|error| error.in_file(path))
    }

    fn from_archive(mut archive: Archive) -> Result<Self> {
        check_version(&mut archive)?;
        let transform = Transform::from_recipe(recipe::read(&mut archive)?)?;
        let ids = read_ids(&mut archive, transform.vertex_count())?;
        let names = archive.strings("channel_names")?;
        let two_dimensional = names.len() > 1 || archive.scalar("signal_dimensions")? == 2;
        let complex = archive.scalar("complex")? != 0;
        let columns = Signal { given: None, values: Vec::new(), names, complex, two_dimensional };
        let mut coefficients = transform.zeros(columns.channels())?;
        let stored_band = |name: &String| name.strip_suffix(".npy")?.parse::<Band>().ok();
        for band in archive.names().iter().filter_map(stored_band) {
            if coefficients.band(band).is_err() {
                refuse!("the array '{band}' is not a band of this transform");
            }
        }
        for (band, values) in coefficients.bands_mut() {
            read_band(&mut archive, band, &columns, values)?;
        }
        Ok(Self { transform, coefficients, ids, columns })
    }
}

/// A transform as an `.npz` in memory: a [`Decomposition`]'s arrays, without the signal's.
///
/// # Errors
/// Returns an error if the basis is your own, and so has no stored form, or if there is too little
/// memory.
pub fn transform_to_bytes(transform: &Transform) -> Result<Vec<u8>> {
    let count = transform.coefficient_count();
    memory::ensure(32.0 * count as f64, || format!("storing a transform of {count} coefficients"))?;
    let mut bytes = Vec::new();
    let mut archive = ArchiveWriter::new(io::Cursor::new(&mut bytes));
    archive.scalar("format_version", FORMAT_VERSION)?;
    recipe::write(&mut archive, transform)?;
    archive.finish()?;
    Ok(bytes)
}

/// Reads a transform from the result of [`transform_to_bytes`], or from the bytes of a
/// decomposition's file.
///
/// # Errors
/// Returns an error if the archive is damaged, or if its format version is newer than this
/// library's.
pub fn transform_from_bytes(bytes: Vec<u8>) -> Result<Transform> {
    Ok(Transform::from_recipe(recipe_from_bytes(bytes)?)?)
}

/// The recipe that [`transform_to_bytes`] stored, not yet checked.
///
/// # Errors
/// Fails as [`transform_from_bytes`] does.
pub fn recipe_from_bytes(bytes: Vec<u8>) -> Result<fgt_transform::Recipe> {
    let mut archive = Archive::new(bytes)?;
    check_version(&mut archive)?;
    recipe::read(&mut archive)
}

fn check_version(archive: &mut Archive) -> Result<()> {
    if !archive.has_array("format_version") {
        refuse!(
            "this is not a decomposition, as it has no format_version; when saving edited bands, keep all the other arrays"
        );
    }
    match archive.scalar("format_version")? {
        FORMAT_VERSION => Ok(()),
        version => refuse!(
            "the format version is {version}, but this fgt reads only version {FORMAT_VERSION}; use a newer fgt"
        ),
    }
}

fn write_ids(archive: &mut ArchiveWriter<'_>, ids: &Ids) -> io::Result<()> {
    if let Some(first) = first_number(ids).and_then(|first| first.try_into().ok()) {
        return archive.scalar("first_id", first);
    }
    let names: Vec<String> = (0..ids.count()).map(|vertex| ids.get(vertex).into_owned()).collect();
    archive.strings("ids", &names)
}

fn read_ids(archive: &mut Archive, vertices: usize) -> Result<Ids> {
    let ids = match archive.has_array("first_id") {
        true => Ids::counted(archive.scalar("first_id")? as usize, vertices),
        false => Ids::named(archive.strings("ids")?),
    };
    if ids.count() != vertices {
        refuse!("there are {} ids for {vertices} vertices", ids.count());
    }
    Ok(ids)
}

fn read_band(
    archive: &mut Archive,
    band: Band,
    columns: &Signal,
    values: &mut [f64],
) -> Result<()> {
    let array = archive.array(&band.to_string())?;
    let (shape, _) = columns.as_array(values, array.shape.len() == 2 || columns.names.len() > 1);
    if array.shape != shape {
        refuse!("the band {band} has the shape {:?}, but needs {shape:?}", array.shape);
    }
    if array.complex && !columns.complex {
        refuse!("the band {band} is complex, but the signal is real");
    }
    if let Some(value) = array.values.iter().find(|value| !value.is_finite()) {
        refuse!("the band {band} holds {value}, which is not a finite number");
    }
    // A complex band that was replaced by a real one has no imaginary part.
    let stride = if columns.complex && !array.complex { 2 } else { 1 };
    values.iter_mut().step_by(stride).zip(array.values).for_each(|(value, stored)| *value = stored);
    Ok(())
}
