//! Refines a partition by moving single nodes to neighbouring clusters.
//!
//! A cluster's *association* is the weight inside it divided by its mass. A node is moved if that
//! raises the sum over all clusters, which is known as the ratio association.

use crate::Partition;
use crate::sparse::row_sums::RowSums;
use crate::sparse::rows::Rows;

const MAX_SWEEPS: usize = 4;
/// No move takes a cluster beyond this many times the mean mass.
const MAX_OVERSIZE: f64 = 2.0;

#[derive(Clone, Copy, Default)]
struct Cluster {
    inside: f64,
    mass: f64,
}

impl Cluster {
    fn association(self) -> f64 {
        self.inside / self.mass
    }
}

/// Sweeps over the nodes a few times, and makes each node's best move. No cluster is left empty.
pub(super) fn improve(rows: Rows<'_>, masses: &[u32], partition: Partition) -> Partition {
    let mut labels = partition.labels().to_vec();
    let mut clusters = vec![Cluster::default(); partition.count()];
    for (node, &label) in labels.iter().enumerate() {
        let cluster = &mut clusters[label as usize];
        cluster.mass += f64::from(masses[node]);
        cluster.inside +=
            rows.row(node).filter(|edge| labels[edge.0] == label).map(|edge| edge.1).sum::<f64>();
    }
    let max_mass = MAX_OVERSIZE * clusters.iter().map(|cluster| cluster.mass).sum::<f64>()
        / clusters.len() as f64;
    let mut links = RowSums::new(clusters.len());
    for _ in 0..MAX_SWEEPS {
        let mut moved = false;
        for node in 0..rows.len() {
            let home = labels[node] as usize;
            let mass = f64::from(masses[node]);
            if clusters[home].mass <= mass {
                continue;
            }
            let own_loop = rows.row(node).find(|edge| edge.0 == node).map_or(0.0, |edge| edge.1);
            links.add(
                rows.row(node)
                    .filter(|edge| edge.0 != node)
                    .map(|(other, weight)| (labels[other], weight)),
            );
            links.drain(|links| {
                // A cluster after the node joins it (`sign` 1) or leaves it (`sign` −1).
                let changed = |cluster: Cluster, link: f64, sign: f64| Cluster {
                    inside: cluster.inside + sign * (2.0 * link + own_loop),
                    mass: cluster.mass + sign * mass,
                };
                let home_link =
                    links.iter().find(|link| link.0 as usize == home).map_or(0.0, |link| link.1);
                let left = changed(clusters[home], home_link, -1.0);
                // A move must gain more than leaving home loses.
                let mut best_gain = clusters[home].association() - left.association();
                let mut best = None;
                for &(target, link) in links.iter().filter(|link| link.0 as usize != home) {
                    let joined = changed(clusters[target as usize], link, 1.0);
                    let gain = joined.association() - clusters[target as usize].association();
                    if gain > best_gain && joined.mass <= max_mass {
                        best = Some((target, joined));
                        best_gain = gain;
                    }
                }
                if let Some((target, joined)) = best {
                    clusters[home] = left;
                    clusters[target as usize] = joined;
                    labels[node] = target;
                    moved = true;
                }
            });
        }
        if !moved {
            break;
        }
    }
    Partition::trusted(labels, partition.count())
}
