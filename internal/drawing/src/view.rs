//! Where the viewer of a surface stands.

use std::fmt;
use std::str::FromStr;

/// The views along the axes, each with its azimuth and elevation. Of two that show equally much,
/// the earlier is chosen.
pub(crate) const ALONG_AXES: [(&str, View); 6] = [
    ("z", View { azimuth: -90.0, elevation: 90.0 }),
    ("-z", View { azimuth: -90.0, elevation: -90.0 }),
    ("x", View { azimuth: 0.0, elevation: 0.0 }),
    ("-x", View { azimuth: 180.0, elevation: 0.0 }),
    ("-y", View { azimuth: -90.0, elevation: 0.0 }),
    ("y", View { azimuth: 90.0, elevation: 0.0 }),
];

/// Where the viewer stands, far away.
///
/// It parses from `x`, `-x`, `y`, `-y`, `z` or `-z`, where `x` shows the side with the largest x,
/// and from `AZIMUTH,ELEVATION` in degrees, as in matplotlib.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct View {
    azimuth: f64,
    elevation: f64,
}

impl View {
    /// The unit vectors that point to the right, upwards, and towards the viewer.
    pub(crate) fn axes(self) -> [[f64; 3]; 3] {
        let (across, along) = self.azimuth.to_radians().sin_cos();
        let (high, level) = self.elevation.to_radians().sin_cos();
        [
            [-across, along, 0.0],
            [-high * along, -high * across, level],
            [level * along, level * across, high],
        ]
    }
}

impl FromStr for View {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let angle = |text: &str| text.trim().parse().ok().filter(|angle: &f64| angle.is_finite());
        let by_angles = || {
            let (azimuth, elevation) = text.split_once(',')?;
            Some(Self { azimuth: angle(azimuth)?, elevation: angle(elevation)? })
        };
        let named = ALONG_AXES.iter().find(|named| named.0 == text).map(|named| named.1);
        named.or_else(by_angles).ok_or_else(|| {
            format!("a view is x, -x, y, -y, z, -z, or an azimuth and an elevation in degrees, not '{text}'")
        })
    }
}

impl fmt::Display for View {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ALONG_AXES.iter().find(|named| named.1 == *self) {
            Some((name, _)) => formatter.write_str(name),
            None => write!(formatter, "{},{}", self.azimuth, self.elevation),
        }
    }
}
