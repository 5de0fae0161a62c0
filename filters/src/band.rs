//! The names of the bands of a decomposition.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// Names a band of coefficients. It prints and parses as `v0`, `w2_1` and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Band {
    /// The approximation, `v{level}`. In a decimated transform, it has a coefficient for each node
    /// of `level`.
    Low {
        /// The level at which the decomposition stops.
        level: usize,
    },
    /// A detail band, `w{level}_{pass}`. In a decimated transform, it has a coefficient for each
    /// node of `level + 1`.
    High {
        /// The coarser of the two levels that the band lies between.
        level: usize,
        /// Which high pass, counted from 1.
        pass: usize,
    },
}

impl Band {
    /// The level whose nodes index this band in a decimated transform.
    pub fn node_level(self) -> usize {
        match self {
            Self::Low { level } => level,
            Self::High { level, .. } => level.saturating_add(1),
        }
    }
}

impl fmt::Display for Band {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Low { level } => write!(formatter, "v{level}"),
            Self::High { level, pass } => write!(formatter, "w{level}_{pass}"),
        }
    }
}

impl FromStr for Band {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let low = || Some(Self::Low { level: name.strip_prefix('v')?.parse().ok()? });
        let high = || {
            let (level, pass) = name.strip_prefix('w')?.split_once('_')?;
            Some(Self::High {
                level: level.parse().ok()?,
                pass: pass.parse().ok().filter(|&pass| pass > 0)?,
            })
        };
        low().or_else(high).ok_or_else(|| {
            Error::Parameter(format!("'{name}' is not a band name such as v0 or w1_2"))
        })
    }
}
