//! The two floating-point types that a signal may have.

use std::fmt::Debug;

use crate::kernel::Isa;
use crate::values::{Values, ValuesMut};

/// `f64` or `f32`. Either way the arithmetic is done in `f64`. What passes between a transform's
/// steps is stored in this type, so `f32` values may be rounded several times.
pub trait Real:
    sealed::Sealed + bytemuck::Pod + Default + Debug + PartialEq + Into<f64> + Send + Sync
{
    /// The nearest value to `value`.
    fn from_f64(value: f64) -> Self;
}

/// An input and an output of the same precision.
#[derive(Debug)]
pub enum Buffers<'a> {
    /// Single precision.
    F32(&'a [f32], &'a mut [f32]),
    /// Double precision.
    F64(&'a [f64], &'a mut [f64]),
}

pub(crate) mod sealed {
    use super::{Buffers, Values, ValuesMut};

    pub trait Sealed: Sized {
        fn buffers<'a>(input: &'a [Self], output: &'a mut [Self]) -> Buffers<'a>;
        fn values(values: &[Self]) -> Values<'_>;
        fn values_mut(values: &mut [Self]) -> ValuesMut<'_>;
    }
}

impl Real for f64 {
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }
}

impl Real for f32 {
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value as f32
    }
}

macro_rules! seal {
    ($real:ty, $variant:ident) => {
        impl sealed::Sealed for $real {
            fn buffers<'a>(input: &'a [Self], output: &'a mut [Self]) -> Buffers<'a> {
                Buffers::$variant(input, output)
            }

            fn values(values: &[Self]) -> Values<'_> {
                Values::$variant(values)
            }

            fn values_mut(values: &mut [Self]) -> ValuesMut<'_> {
                ValuesMut::$variant(values)
            }
        }
    };
}

seal!(f32, F32);
seal!(f64, F64);

/// Takes room for `len` values of `T` from the front of `scratch`.
pub fn take_scratch<'a, T: Real>(scratch: &mut &'a mut [f64], len: usize) -> &'a mut [T] {
    let front = scratch.split_off_mut(..len).expect("the scratch length was checked");
    &mut bytemuck::cast_slice_mut(front)[..len]
}

/// Whether the magnitudes of all `values` are less than `size`, which that of NaN never is.
pub fn are_below<T: Real>(values: &[T], size: f64) -> bool {
    Isa::fastest().run(
        #[inline(always)]
        || {
            // Counting, unlike stopping at the first, is vectorised.
            let mut count = 0;
            for &value in values {
                count += usize::from(value.into().abs() < size);
            }
            count == values.len()
        },
    )
}
