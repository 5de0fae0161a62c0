//! One level's Haar step, on orthonormal coordinates in depth-first order.
//!
//! A family is merged from its last node to its first. Let a node have the value x and the mass a,
//! and its later siblings together the value y and the mass b. With `own` = √(a/(a + b)) and `rest`
//! = √(b/(a + b)), a merge is the plane rotation
//!
//! ```text
//! detail = rest·x − own·y        y ← own·x + rest·y
//! ```
//!
//! and the last y is the parent's value. The details are those of [`crate::kernel`], which works on
//! plain sums instead. Here the rotations that follow need orthonormal coordinates at every level.

use std::array::from_fn;
use std::collections::HashMap;

use fgt_runtime::prefetch;

use crate::cost::{Cost, add, mul, sub};

/// The largest family that is merged by rotations. A longer run of them would lose digits, so a
/// larger family uses a compensated sum instead.
const MAX_ROTATED: usize = 128;
/// Families are sorted by size this many at a time. Their nodes then have offsets of 16 bits.
/// Without the sorting, one channel takes 1.9 times as long at 30,000 vertices.
const WINDOW: usize = 256;
/// A level of more values than this finds few of them in the cache.
const CACHED_VALUES: usize = 1 << 18;

/// The plan of one level's merges.
///
/// Most families hold two or three nodes, so the end of a loop over each would often be
/// mispredicted. They are therefore taken in groups of one size.
#[derive(Debug, Clone, Default)]
pub(super) struct Families {
    count: usize,
    groups: Vec<Group>,
    /// Each grouped family's first node and its parent, as offsets from its group's `start`.
    offsets: Vec<[u16; 2]>,
    /// For each merge of the grouped families, the index of its factors in `merges`.
    codes: Vec<u32>,
    /// The factors `[own, rest]` for each pair of masses that occurs.
    merges: Vec<[f64; 2]>,
    large: Vec<Large>,
}

/// Families of one size within one window.
#[derive(Debug, Clone, Copy)]
struct Group {
    /// The first node and the first parent of its window.
    start: [u32; 2],
    size: u16,
    count: u16,
}

/// A family of more than [`MAX_ROTATED`] nodes, which begins at the node `first`.
#[derive(Debug, Clone)]
struct Large {
    first: usize,
    parent: usize,
    masses: Vec<u32>,
}

/// A family's first node, its parent, and the codes of its merges. Its first detail has the number
/// `first - parent`.
type Family<'a> = (usize, usize, &'a [u32]);

impl Families {
    /// For families of these `sizes`, whose nodes have these `masses`.
    pub(super) fn new(sizes: &[u32], masses: &[u32]) -> Self {
        let mut plan = Self { count: sizes.len(), ..Self::default() };
        plan.offsets.reserve_exact(sizes.len());
        plan.codes.reserve_exact(masses.len() - sizes.len());
        let mut codes = HashMap::new();
        // Each family's size, first node and parent.
        let mut window: Vec<[usize; 3]> = Vec::new();
        let mut first = 0;
        for (parent, &size) in sizes.iter().enumerate() {
            let size = size as usize;
            if size > MAX_ROTATED {
                plan.large.push(Large {
                    first,
                    parent,
                    masses: masses[first..first + size].into(),
                });
            } else {
                window.push([size, first, parent]);
            }
            first += size;
            if size > MAX_ROTATED || window.len() == WINDOW || parent + 1 == sizes.len() {
                plan.add_window(&mut window, masses, &mut codes);
            }
        }
        plan.groups.shrink_to_fit();
        plan
    }

    /// Sorts the families of `window` by size, and moves them into the plan. `codes` maps each pair
    /// of masses that has occurred to its index in `merges`.
    fn add_window(
        &mut self,
        window: &mut Vec<[usize; 3]>,
        masses: &[u32],
        codes: &mut HashMap<[u32; 2], u32>,
    ) {
        let Some(&[_, first_node, first_parent]) = window.first() else { return };
        window.sort_by_key(|family| family[0]);
        for group in window.chunk_by(|one, other| one[0] == other[0]) {
            let start = [first_node as u32, first_parent as u32];
            self.groups.push(Group { start, size: group[0][0] as u16, count: group.len() as u16 });
        }
        for [size, first, parent] in window.drain(..) {
            self.offsets.push([(first - first_node) as u16, (parent - first_parent) as u16]);
            let mut later: u32 = masses[first..first + size].iter().sum();
            for &mass in &masses[first..first + size - 1] {
                later -= mass;
                self.codes.push(*codes.entry([mass, later]).or_insert_with(|| {
                    self.merges.push(
                        [mass, later]
                            .map(|part| (f64::from(part) / f64::from(mass + later)).sqrt()),
                    );
                    self.merges.len() as u32 - 1
                }));
            }
        }
    }

    /// Calls `work` with each grouped family. The commonest sizes get loops of their own, which the
    /// compiler unrolls.
    #[inline(always)]
    fn for_each(&self, mut work: impl FnMut(Family<'_>)) {
        let (mut all_offsets, mut all_codes) = (&self.offsets[..], &self.codes[..]);
        for &Group { start, size, count } in &self.groups {
            let (merges, count) = (usize::from(size) - 1, usize::from(count));
            let offsets = all_offsets.split_off(..count).expect("the groups cover the families");
            let codes = all_codes.split_off(..count * merges).expect("the groups cover the merges");
            macro_rules! with_merges {
                ($merges:expr) => {
                    for (index, offset) in offsets.iter().enumerate() {
                        let [first, parent] =
                            from_fn(|part| start[part] as usize + usize::from(offset[part]));
                        work((first, parent, &codes[index * $merges..][..$merges]));
                    }
                };
            }
            match merges {
                0 => with_merges!(0),
                1 => with_merges!(1),
                2 => with_merges!(2),
                3 => with_merges!(3),
                _ => with_merges!(merges),
            }
        }
    }

    /// The number of families.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn sizes(&self) -> Vec<u32> {
        let mut sizes = vec![0; self.count];
        self.for_each(|(_, parent, codes)| sizes[parent] = codes.len() as u32 + 1);
        for family in &self.large {
            sizes[family.parent] = family.masses.len() as u32;
        }
        sizes
    }

    /// The cost of merging, which is also that of splitting.
    pub(super) fn cost(&self) -> Cost {
        let summed: usize = self.large.iter().map(|family| family.masses.len() - 1).sum();
        Cost {
            additions: 2 * self.codes.len() + 5 * summed,
            multiplications: 4 * self.codes.len() + 3 * summed + 2 * self.large.len(),
        }
    }

    /// Gives each family's value to `parents`, and its details to `details`.
    #[inline(always)]
    pub(super) fn merge<const LANES: usize>(
        &self,
        nodes: &[[f64; LANES]],
        parents: &mut [[f64; LANES]],
        details: &mut [[f64; LANES]],
    ) {
        let merges = &self.merges[..];
        let prefetches = LANES > 1 && nodes.len() * LANES > CACHED_VALUES;
        self.for_each(
            #[inline(always)]
            |(first, parent, codes)| {
                if prefetches {
                    prefetch_next_window((first, parent, codes), nodes, parents, details);
                }
                let (nodes, details) = (
                    &nodes[first..][..codes.len() + 1],
                    &mut details[first - parent..][..codes.len()],
                );
                let mut later = nodes[codes.len()];
                for index in (0..codes.len()).rev() {
                    let ([own, rest], value) = (merges[codes[index] as usize], nodes[index]);
                    details[index] =
                        from_fn(|lane| sub(mul(rest, value[lane]), mul(own, later[lane])));
                    later = from_fn(|lane| add(mul(own, value[lane]), mul(rest, later[lane])));
                }
                parents[parent] = later;
            },
        );
        for family in &self.large {
            parents[family.parent] =
                family.merge(&nodes[family.first..], &mut details[family.first - family.parent..]);
        }
    }

    /// The transpose of [`Families::merge`].
    #[inline(always)]
    pub(super) fn split<const LANES: usize>(
        &self,
        parents: &[[f64; LANES]],
        details: &[[f64; LANES]],
        nodes: &mut [[f64; LANES]],
    ) {
        let merges = &self.merges[..];
        let prefetches = LANES > 1 && nodes.len() * LANES > CACHED_VALUES;
        self.for_each(
            #[inline(always)]
            |(first, parent, codes)| {
                if prefetches {
                    prefetch_next_window((first, parent, codes), nodes, parents, details);
                }
                let (nodes, details) = (
                    &mut nodes[first..][..codes.len() + 1],
                    &details[first - parent..][..codes.len()],
                );
                let mut later = parents[parent];
                for index in 0..codes.len() {
                    let ([own, rest], detail) = (merges[codes[index] as usize], details[index]);
                    nodes[index] =
                        from_fn(|lane| add(mul(own, later[lane]), mul(rest, detail[lane])));
                    later = from_fn(|lane| sub(mul(rest, later[lane]), mul(own, detail[lane])));
                }
                nodes[codes.len()] = later;
            },
        );
        for family in &self.large {
            family.split(
                parents[family.parent],
                &details[family.first - family.parent..],
                &mut nodes[family.first..],
            );
        }
    }
}

/// Prefetches the values about one window after those of a family. A window is walked once for each
/// size, which hides the order from the hardware's prefetcher.
#[inline(always)]
fn prefetch_next_window<T>(
    (first, parent, codes): Family<'_>,
    nodes: &[T],
    parents: &[T],
    details: &[T],
) {
    prefetch::element(parents, parent + WINDOW);
    prefetch::element(nodes, first + 3 * WINDOW);
    for index in 0..codes.len() {
        prefetch::element(nodes, first + 3 * WINDOW + index + 1);
        prefetch::element(details, first - parent + 2 * WINDOW + index);
    }
}

/// Kahan's sum, which carries the rounding of each addition into the next.
struct CompensatedSum<const LANES: usize> {
    sum: [f64; LANES],
    excess: [f64; LANES],
}

impl<const LANES: usize> CompensatedSum<LANES> {
    fn of(factor: f64, value: [f64; LANES]) -> Self {
        Self { sum: value.map(|value| mul(factor, value)), excess: [0.0; LANES] }
    }

    fn add(&mut self, factor: f64, value: [f64; LANES]) {
        for ((sum, excess), value) in self.sum.iter_mut().zip(&mut self.excess).zip(value) {
            let term = sub(mul(factor, value), *excess);
            let total = add(*sum, term);
            *excess = sub(sub(total, *sum), term);
            *sum = total;
        }
    }
}

/// The factors in a detail: on the value of a node of mass `own`, and on the sum of its siblings,
/// which have the mass `later`.
fn detail_factors(own: f64, later: f64) -> [f64; 2] {
    [(later / (own + later)).sqrt(), (own / (later * (own + later))).sqrt()]
}

/// The slices here start at the family's own nodes and details.
impl Large {
    fn merge<const LANES: usize>(
        &self,
        nodes: &[[f64; LANES]],
        details: &mut [[f64; LANES]],
    ) -> [f64; LANES] {
        let last = self.masses.len() - 1;
        let mut later_mass = f64::from(self.masses[last]);
        let mut later = CompensatedSum::of(later_mass.sqrt(), nodes[last]);
        for node in (0..last).rev() {
            let mass = f64::from(self.masses[node]);
            let [own, rest] = detail_factors(mass, later_mass);
            details[node] =
                from_fn(|lane| sub(mul(own, nodes[node][lane]), mul(rest, later.sum[lane])));
            later.add(mass.sqrt(), nodes[node]);
            later_mass += mass;
        }
        later.sum.map(|sum| mul(1.0 / later_mass.sqrt(), sum))
    }

    fn split<const LANES: usize>(
        &self,
        parent: [f64; LANES],
        details: &[[f64; LANES]],
        nodes: &mut [[f64; LANES]],
    ) {
        let last = self.masses.len() - 1;
        let mut later_mass: f64 = self.masses.iter().map(|&mass| f64::from(mass)).sum();
        let mut mean = CompensatedSum::of(1.0 / later_mass.sqrt(), parent);
        for node in 0..last {
            let (mass, detail) = (f64::from(self.masses[node]), details[node]);
            later_mass -= mass;
            let [own, rest] = detail_factors(mass, later_mass);
            nodes[node] =
                from_fn(|lane| add(mul(mass.sqrt(), mean.sum[lane]), mul(own, detail[lane])));
            mean.add(-rest, detail);
        }
        nodes[last] = mean.sum.map(|mean| mul(later_mass.sqrt(), mean));
    }
}
