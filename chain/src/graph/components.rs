//! Finds connected components by union–find.
//!
//! Each vertex has a *link* to a smaller vertex of its component, or to itself if it is a *root*.
//! Following the links therefore leads to the smallest vertex of the component so far.

use crate::Partition;
use crate::sparse::rows::Rows;

/// Edges are joined in batches of this size. The links of a whole batch are read first, in a plain
/// loop whose cache misses overlap.
const BATCH: usize = 512;

/// The components that remain with only the edges that `keep` accepts.
pub(crate) fn find(rows: Rows<'_>, keep: impl Fn(usize, usize) -> bool) -> Partition {
    let mut links: Vec<u32> = (0..rows.len() as u32).collect();
    let mut batch: Vec<[u32; 2]> = Vec::new();
    for from in 0..rows.len() {
        let earlier = rows.row(from).map(|edge| edge.0).take_while(|&to| to < from);
        batch.extend(earlier.filter(|&to| keep(from, to)).map(|to| [from as u32, to as u32]));
        if batch.len() >= BATCH || from + 1 == rows.len() {
            // Move each edge's smaller end two links towards its root.
            for _ in 0..2 {
                batch.iter_mut().for_each(|edge| edge[1] = links[edge[1] as usize]);
            }
            for edges in batch.chunk_by(|a, b| a[0] == b[0]) {
                let mut root = edges[0][0];
                for edge in edges {
                    root = join(&mut links, root, edge[1]);
                }
            }
            batch.clear();
        }
    }
    // Replace the links by component numbers. A link points to a smaller vertex, which has already
    // been given its number.
    let mut count = 0;
    for vertex in 0..links.len() {
        let link = links[vertex] as usize;
        links[vertex] = if link == vertex { count } else { links[link] };
        count += u32::from(link == vertex);
    }
    Partition::trusted(links, count as usize)
}

/// The components of a coarse graph, given the components of the `finer` graph.
///
/// No edge needs to be read: two components are joined exactly if a cluster has nodes in both.
pub(crate) fn of_clusters(finer: &Partition, clusters: &Partition) -> Partition {
    const UNSEEN: u32 = u32::MAX;
    let mut links: Vec<u32> = (0..finer.count() as u32).collect();
    let mut labels = vec![UNSEEN; clusters.count()];
    for (&component, &cluster) in finer.labels().iter().zip(clusters.labels()) {
        let other = std::mem::replace(&mut labels[cluster as usize], component);
        if (other != component) & (other != UNSEEN) {
            let root = root_of(&mut links, component);
            join(&mut links, root, other);
        }
    }
    let mut numbers = vec![UNSEEN; finer.count()];
    let mut count = 0;
    for label in &mut labels {
        let number = &mut numbers[root_of(&mut links, *label) as usize];
        if *number == UNSEEN {
            *number = count;
            count += 1;
        }
        *label = *number;
    }
    Partition::trusted(labels, count as usize)
}

/// The root of `node`. The path to it is halved on the way, so that later searches are short.
#[inline]
pub(crate) fn root_of(links: &mut [u32], mut node: u32) -> u32 {
    while links[node as usize] != node {
        links[node as usize] = links[links[node as usize] as usize];
        node = links[node as usize];
    }
    node
}

/// Joins the tree of `other` with that of `root`, and returns the new root.
#[inline]
fn join(links: &mut [u32], root: u32, other: u32) -> u32 {
    let other = root_of(links, other);
    links[root.max(other) as usize] = root.min(other);
    root.min(other)
}
