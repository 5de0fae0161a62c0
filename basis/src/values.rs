//! Slices of either precision, so that the transforms need not be generic and are compiled once.

use std::ops::Range;

/// Values to read.
#[derive(Debug, Clone, Copy)]
pub enum Values<'a> {
    /// Single precision.
    F32(&'a [f32]),
    /// Double precision.
    F64(&'a [f64]),
}

/// Values to write.
#[derive(Debug)]
pub enum ValuesMut<'a> {
    /// Single precision.
    F32(&'a mut [f32]),
    /// Double precision.
    F64(&'a mut [f64]),
}

impl<'a> Values<'a> {
    /// The values in `range`; `None` if they end before it does.
    pub(crate) fn get(self, range: Range<usize>) -> Option<Self> {
        match self {
            Self::F32(values) => values.get(range).map(Self::F32),
            Self::F64(values) => values.get(range).map(Self::F64),
        }
    }

    pub(crate) fn copy_to(self, wide: &mut [f64]) {
        match self {
            Self::F32(values) => wide.iter_mut().zip(values).for_each(|(to, &v)| *to = v.into()),
            Self::F64(values) => wide.copy_from_slice(values),
        }
    }

    /// The values in double precision. Those in single precision are converted into `spare`.
    pub(crate) fn widened(self, spare: &'a mut [f64]) -> &'a [f64] {
        if let Self::F64(values) = self {
            return values;
        }
        self.copy_to(spare);
        spare
    }
}

impl ValuesMut<'_> {
    pub(crate) fn reborrow(&mut self) -> ValuesMut<'_> {
        match self {
            Self::F32(values) => ValuesMut::F32(values),
            Self::F64(values) => ValuesMut::F64(values),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Self::F32([]) | Self::F64([]))
    }

    /// Splits off the first `count` values, or all if there are fewer.
    pub(crate) fn take_front(&mut self, count: usize) -> Self {
        match self {
            Self::F32(values) => Self::F32(take_front(values, count.min(values.len()))),
            Self::F64(values) => Self::F64(take_front(values, count.min(values.len()))),
        }
    }

    /// Fills these values from the start of `wide`.
    pub(crate) fn copy_from(&mut self, wide: &[f64]) {
        match self {
            Self::F32(values) => values.iter_mut().zip(wide).for_each(|(to, &v)| *to = v as f32),
            Self::F64(values) => values.copy_from_slice(&wide[..values.len()]),
        }
    }
}

#[inline]
pub(crate) fn take_front<'a, T>(values: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    values.split_off_mut(..count).expect("the buffer's length was checked")
}
