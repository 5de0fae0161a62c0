//! The search for a baseline's best parameter.

/// This many steps narrow the range to a few thousandths of its width.
const STEPS: usize = 12;

/// The point in `range` at which `error` is least, found by golden-section search.
pub(super) fn minimise(range: (f64, f64), mut error: impl FnMut(f64) -> f64) -> f64 {
    let mut probe = |place: f64| (place, error(place));
    let between = |from: f64, to: f64| from + 0.381_966 * (to - from);
    // The minimum lies between `near` and `far`, in either order. `far` is the end further from the
    // best point so far, and the next probe goes towards it.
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
