use std::fmt::Debug;

use crate::Buffers;

/// `f64` or `f32`. Either way the arithmetic is done in `f64`, and rounded once on the way out.
pub trait Real:
    sealed::Sealed + bytemuck::Pod + Default + Debug + PartialEq + Into<f64> + Send + Sync
{
    /// The nearest value to `value`.
    fn from_f64(value: f64) -> Self;
}

pub(crate) mod sealed {
    use crate::Buffers;

    pub trait Sealed: Sized {
        fn buffers<'a>(input: &'a [Self], output: &'a mut [Self]) -> Buffers<'a>;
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

impl sealed::Sealed for f64 {
    fn buffers<'a>(input: &'a [Self], output: &'a mut [Self]) -> Buffers<'a> {
        Buffers::F64(input, output)
    }
}

impl sealed::Sealed for f32 {
    fn buffers<'a>(input: &'a [Self], output: &'a mut [Self]) -> Buffers<'a> {
        Buffers::F32(input, output)
    }
}

/// Takes room for `len` values of `T` from the front of `scratch`.
pub fn carve<'a, T: Real>(scratch: &mut &'a mut [f64], len: usize) -> &'a mut [T] {
    let front = scratch.split_off_mut(..len).expect("the scratch length was checked");
    &mut bytemuck::cast_slice_mut(front)[..len]
}
