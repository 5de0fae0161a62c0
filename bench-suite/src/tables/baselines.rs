//! Tells the baselines in `denoising.csv` from the framelet methods, by their names.

/// How the baselines' names begin.
pub(crate) const BASELINES: [&str; 3] = ["tikhonov", "total variation", "singular value shrinkage"];

/// Whether the method of this `name` is a baseline.
pub(crate) fn is_baseline(name: &str) -> bool {
    BASELINES.iter().any(|baseline| name.starts_with(baseline))
}
