//! Lends a tensor's values to the transforms as a slice, in either precision.

use candle_core::{CpuStorage, Layout, Result, Storage, Tensor, WithDType, bail};
use fgt_transform::Real;

pub(crate) trait Float: Real + WithDType {}

impl<T: Real + WithDType> Float for T {}

pub(crate) fn slice<'a, T: Float>(storage: &'a CpuStorage, layout: &Layout) -> Result<&'a [T]> {
    let Some((start, end)) = layout.contiguous_offsets() else {
        bail!("the tensor must be contiguous")
    };
    Ok(&storage.as_slice()?[start..end])
}

pub(crate) fn with_slice<T: Float, R>(
    tensor: &Tensor,
    work: impl FnOnce(&[T]) -> Result<R>,
) -> Result<R> {
    let tensor = tensor.contiguous()?;
    let (storage, layout) = tensor.storage_and_layout();
    let Storage::Cpu(storage) = &*storage else { bail!("framelet layers run on the CPU") };
    work(slice(storage, layout)?)
}

/// Cuts row-major `values` into consecutive pieces, whose numbers of rows are given by `rows`.
/// Returns an error unless the pieces use up the values exactly.
pub(crate) fn pieces<T>(
    mut values: &[T],
    rows: impl Iterator<Item = usize>,
    channels: usize,
) -> Result<Vec<&[T]>> {
    let total = values.len() / channels.max(1);
    match rows.map(|rows| values.split_off(..rows * channels)).collect() {
        Some(pieces) if values.is_empty() && channels > 0 => Ok(pieces),
        _ => bail!(
            "the tensor has {total} rows of {channels} channels, but needs one row for each \
             vertex of the batch, and at least one channel"
        ),
    }
}
