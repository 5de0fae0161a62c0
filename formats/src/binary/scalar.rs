//! Numbers of any stored type, as `f64`.

use fgt_runtime::memory;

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
            ('f', 16) => self.long_doubles(bytes)?,
            (kind, size) => {
                refuse!("the data type '{kind}{size}' is not a number; save the array as float64")
            }
        })
    }

    /// NumPy calls every processor's long double `float128`, so the format is found by trying both.
    fn long_doubles(self, bytes: &[u8]) -> Result<Vec<f64>> {
        let read = if self.big_endian { u128::from_be_bytes } else { u128::from_le_bytes };
        let all = |decode: fn(u128) -> Option<f64>| -> Option<Vec<f64>> {
            bytes.as_chunks().0.iter().map(|&raw| decode(read(raw))).collect()
        };
        match all(binary128).or_else(|| all(extended)) {
            Some(values) => Ok(values),
            None => refuse!(
                "these long doubles (float128) are neither binary128 nor x86's within float64's range; save the array as float64"
            ),
        }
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

/// The exponent of a long double that is infinite or NaN.
const NOT_FINITE: i32 = 0x7fff;

/// The value of a 15-bit `exponent` and a `significand` from 1 to 2, if `f64` has room for it.
fn long_double(negative: bool, exponent: i32, significand: f64) -> Option<f64> {
    let power = exponent - 16383;
    let sign = if negative { -1.0 } else { 1.0 };
    match exponent {
        NOT_FINITE if significand == 1.0 => Some(sign * f64::INFINITY),
        NOT_FINITE => Some(f64::NAN),
        _ => (-1022..=1023).contains(&power).then(|| sign * significand * 2f64.powi(power)),
    }
}

/// Decodes IEEE quadruple precision, as on ARM Linux. A number in x86's format is rejected, since
/// its padding reads as an exponent that is out of range.
fn binary128(bits: u128) -> Option<f64> {
    let fraction = (bits << 16) as f64 / 2f64.powi(128);
    let exponent = (bits >> 112) as i32 & 0x7fff;
    match bits << 1 {
        0 => Some(0.0),
        // Neither infinity nor the usual NaN, so more likely padding.
        rest if exponent == NOT_FINITE && rest << 16 != 0 => None,
        _ => long_double(bits >> 127 == 1, exponent, 1.0 + fraction),
    }
}

/// Decodes x86's 80-bit format, whose significand has an explicit leading bit.
fn extended(bits: u128) -> Option<f64> {
    let significand = bits as u64;
    match ((bits >> 64) as i32 & 0x7fff, significand >> 63) {
        (0, 0) if significand == 0 => Some(0.0),
        (exponent, 1) => {
            long_double(bits >> 79 & 1 == 1, exponent, significand as f64 / 2f64.powi(63))
        }
        _ => None,
    }
}
