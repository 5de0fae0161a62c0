//! A chain from the cuts of a dendrogram.

use super::{Chain, Coarsening};
use crate::{Error, Graph, Partition};

impl Chain {
    /// Cuts a dendrogram at the sizes of `coarsening`.
    ///
    /// `merges` are the first two columns of a linkage matrix, as SciPy makes it. The clusters 0 to
    /// N − 1 are the vertices, and merge i makes the cluster N + i. A level of k nodes is what the
    /// first N − k merges leave.
    ///
    /// # Errors
    /// Returns an error if there are not N − 1 merges, if a merge names a cluster that does not
    /// exist at that point, or if a size is 0 or larger than the size before it.
    pub fn from_linkage(
        graph: &Graph,
        merges: &[[usize; 2]],
        coarsening: &Coarsening,
    ) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let merged_into = merged_into(vertices, merges)?;
        let mut chain = Self { graph: graph.clone(), steps: Vec::new() };
        // The dendrogram's cluster for each node of the coarsest level so far.
        let mut nodes: Vec<usize> = (0..vertices).collect();
        let mut ancestors: Vec<usize> = (0..merged_into.len()).collect();
        for size in coarsening.resolve(vertices)?.into_iter().skip(1) {
            let made = 2 * vertices - size;
            // A cluster is made after its parts, so its ancestor is known before theirs.
            for cluster in (0..made).rev().filter(|&cluster| merged_into[cluster] < made) {
                ancestors[cluster] = ancestors[merged_into[cluster]];
            }
            let parents = Partition::by_first_appearance(nodes.iter().map(|&node| ancestors[node]));
            nodes = parents.members().iter().map(|own| ancestors[nodes[own[0] as usize]]).collect();
            chain.push(parents)?;
        }
        Ok(chain)
    }
}

/// For each cluster of the dendrogram, the one that it is merged into. The root has `usize::MAX`.
fn merged_into(vertices: usize, merges: &[[usize; 2]]) -> Result<Vec<usize>, Error> {
    if merges.len() != vertices - 1 {
        return Err(Error::Parameter(format!(
            "a linkage of {vertices} vertices has {} rows, not {}",
            vertices - 1,
            merges.len()
        )));
    }
    let mut merged_into = vec![usize::MAX; 2 * vertices - 1];
    for (row, parts) in merges.iter().enumerate() {
        for &part in parts {
            if part >= vertices + row || merged_into[part] != usize::MAX {
                return Err(Error::Parameter(format!(
                    "row {row} of the linkage merges cluster {part}, which is not yet made or is \
                     already merged"
                )));
            }
            merged_into[part] = vertices + row;
        }
    }
    Ok(merged_into)
}
