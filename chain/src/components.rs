//! Connected components, by union–find in which every link points to a smaller vertex.

use crate::Partition;
use crate::rows::Rows;

/// Edges are joined this many at a time, after a pass whose cache misses overlap has found their ends' links.
const BATCH: usize = 512;

/// The components that remain with only the edges that `keep` accepts.
pub(crate) fn find(rows: Rows<'_>, keep: impl Fn(usize, usize) -> bool) -> Partition {
    let (mut links, mut batch): (Vec<u32>, Vec<[u32; 2]>) =
        ((0..rows.len() as u32).collect(), Vec::new());
    for from in 0..rows.len() {
        let earlier = rows.row(from).map(|edge| edge.0).take_while(|&to| to < from);
        batch.extend(earlier.filter(|&to| keep(from, to)).map(|to| [from as u32, to as u32]));
        if batch.len() >= BATCH || from + 1 == rows.len() {
            for _ in 0..2 {
                batch.iter_mut().for_each(|edge| edge[1] = links[edge[1] as usize]);
            }
            for edges in batch.chunk_by(|a, b| a[0] == b[0]) {
                edges.iter().fold(edges[0][0], |root, edge| join(&mut links, root, edge[1]));
            }
            batch.clear();
        }
    }
    let mut count = 0;
    for vertex in 0..links.len() {
        let link = links[vertex] as usize;
        links[vertex] = if link == vertex { count } else { links[link] };
        count += u32::from(link == vertex);
    }
    Partition::trusted(links, count as usize)
}

/// Joins the tree of `other` with that of `root`, and returns the new root.
#[inline]
fn join(links: &mut [u32], root: u32, mut other: u32) -> u32 {
    while links[other as usize] != other {
        links[other as usize] = links[links[other as usize] as usize];
        other = links[other as usize];
    }
    links[root.max(other) as usize] = root.min(other);
    root.min(other)
}
