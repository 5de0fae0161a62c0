//! The search for a rival's best parameter.

/// These narrow the range to a few thousandths of itself.
const STEPS: usize = 12;

/// Where in `range` the `error` is least, by golden-section search.
pub(super) fn least_at(range: (f64, f64), mut error: impl FnMut(f64) -> f64) -> f64 {
    let mut probe = |place: f64| (place, error(place));
    let between = |from: f64, to: f64| from + 0.381_966 * (to - from);
    let (mut near, mut far) = range;
    let mut best = probe(between(near, far));
    for _ in 0..STEPS {
        let next = probe(between(best.0, far));
        if next.1 < best.1 {
            (near, best) = (best.0, next);
        } else {
            (near, far) = (next.0, near);
        }
    }
    best.0
}
