//! Counts this thread's allocations: none per call, and a bounded plan.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use fgt_transform::*;

thread_local! {
    /// The number of allocations, and the bytes freed.
    static COUNTS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        COUNTS.set((COUNTS.get().0 + 1, COUNTS.get().1));
        // SAFETY: the caller's guarantees are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        COUNTS.set((COUNTS.get().0, COUNTS.get().1 + layout.size()));
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn chain(family: &str, vertices: usize) -> Chain {
    let graph = family.parse::<GraphFamily>().unwrap().generate(vertices, 0).unwrap().graph;
    Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0).unwrap()
}

#[test]
fn the_into_forms_do_not_allocate() {
    let chain = chain("geometric", 10_000);
    let haar = Transform::haar(&chain, &Bank::default()).unwrap();
    let printed =
        Transform::decimated(BasisKind::HaarPrinted.build(&chain).unwrap(), &Bank::default());
    let chebyshev = Transform::undecimated_chebyshev(
        chain.graph(chain.finest()),
        &Dyadic::spline(1, 1).unwrap(),
        Accuracy::default(),
    );
    for transform in [
        haar.clone().in_domain(Domain::Spectral).unwrap(),
        haar,
        printed.unwrap(),
        Transform::decimated(BasisKind::Smooth.build(&chain).unwrap(), &Bank::default()).unwrap(),
        chebyshev.unwrap(),
    ] {
        for channels in [1, 5] {
            let mut signal = vec![1.0; 10_000 * channels];
            let mut coefficients = transform.zeros(channels).unwrap();
            let mut scratch = transform.scratch(channels);
            // On one thread, since rayon's queues may grow.
            rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
                let before = COUNTS.get();
                transform.decompose_into(&signal, &mut coefficients, &mut scratch).unwrap();
                transform.reconstruct_into(&coefficients, &mut signal, &mut scratch).unwrap();
                assert_eq!(COUNTS.get(), before);
            });
        }
    }
}

#[test]
fn a_haar_plan_takes_at_most_20_bytes_a_vertex() {
    for (family, vertices) in
        [("geometric", 30_000), ("geometric", 100_000), ("geometric:order=shuffled", 550_000)]
    {
        let transform = Transform::haar(&chain(family, vertices), &Bank::default()).unwrap();
        transform.decompose(&vec![1.0; vertices], 1).unwrap();
        // That call's scratch space is kept for the next, and is no part of the plan.
        let scratch = size_of_val(&transform.scratch(1)[..]);
        let before = COUNTS.get().1;
        drop(transform);
        let bytes = (COUNTS.get().1 - before - scratch) as f64 / vertices as f64;
        println!("{family}, {vertices} vertices: {bytes:.1} bytes each");
        assert!((4.0..=20.0).contains(&bytes));
    }
}

#[test]
fn a_smooth_plan_takes_at_most_100_bytes_a_vertex() {
    for vertices in [30_000, 200_000] {
        let smooth = Smooth::new(&chain("geometric", vertices)).unwrap();
        let before = COUNTS.get().1;
        drop(smooth);
        let bytes = (COUNTS.get().1 - before) as f64 / vertices as f64;
        println!("smooth, {vertices} vertices: {bytes:.1} bytes each");
        assert!((50.0..=100.0).contains(&bytes));
    }
}
