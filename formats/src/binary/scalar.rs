//! Numbers of any stored type, as `f64`.

use fgt_transform::chain::memory;

use crate::error::{Result, refuse};

#[derive(Debug, Clone, Copy)]
pub(super) struct Scalar {
    /// NumPy's letter: `b`oolean, `i`nteger, `u`nsigned or `f`loat.
    pub(super) kind: char,
    pub(super) size: usize,
    pub(super) big_endian: bool,
}

impl Scalar {
    pub(super) fn convert(self, bytes: &[u8]) -> Result<Vec<f64>> {
        memory::ensure(16.0 * (bytes.len() / self.size.max(1)) as f64, || {
            "an array in this file".into()
        })?;
        Ok(match (self.kind, self.size) {
            ('b' | 'u', 1) => self.each(bytes, |raw| u8::from_le_bytes(raw).into()),
            ('u', 2) => self.each(bytes, |raw| u16::from_le_bytes(raw).into()),
            ('u', 4) => self.each(bytes, |raw| u32::from_le_bytes(raw).into()),
            ('u', 8) => self.each(bytes, |raw| u64::from_le_bytes(raw) as f64),
            ('i', 1) => self.each(bytes, |raw| i8::from_le_bytes(raw).into()),
            ('i', 2) => self.each(bytes, |raw| i16::from_le_bytes(raw).into()),
            ('i', 4) => self.each(bytes, |raw| i32::from_le_bytes(raw).into()),
            ('i', 8) => self.each(bytes, |raw| i64::from_le_bytes(raw) as f64),
            ('f', 2) => self.each(bytes, |raw| half::f16::from_le_bytes(raw).into()),
            ('f', 4) => self.each(bytes, |raw| f32::from_le_bytes(raw).into()),
            ('f', 8) => self.each(bytes, f64::from_le_bytes),
            ('f', 16) => {
                bytes.as_chunks().0.iter().map(|&raw| extended(raw)).collect::<Result<_>>()?
            }
            (kind, size) => {
                refuse!("the data type '{kind}{size}' is not a number; save the array as float64")
            }
        })
    }

    fn each<const N: usize>(self, bytes: &[u8], read: impl Fn([u8; N]) -> f64) -> Vec<f64> {
        let ordered = |mut raw: [u8; N]| {
            if self.big_endian {
                raw.reverse();
            }
            raw
        };
        bytes.as_chunks().0.iter().map(|&raw| read(ordered(raw))).collect()
    }
}

/// x86's long double. Other processors store another format under the same name, which shows in
/// the leading bit of the significand, always set here.
fn extended(raw: [u8; 16]) -> Result<f64> {
    let bits = u128::from_le_bytes(raw);
    let (significand, exponent, negative) =
        (bits as u64, (bits >> 64) as i32 & 0x7fff, bits >> 79 & 1 == 1);
    if (significand >> 63 == 1) != (exponent != 0) {
        refuse!("these long doubles are not x86's; save the array as float64");
    }
    Ok(significand as f64 / 2f64.powi(63)
        * 2f64.powi(exponent - 16383)
        * if negative { -1.0 } else { 1.0 })
}
