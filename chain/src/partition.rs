//! A clustering in two forms: the cluster of each node, and the nodes of each cluster.

use std::collections::HashMap;
use std::hash::Hash;

use crate::Error;

/// An assignment of nodes to clusters `0..count`, none of them empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Partition {
    labels: Vec<u32>,
    count: usize,
}

impl Partition {
    /// Takes each node's cluster number.
    ///
    /// # Errors
    /// Returns [`Error::EmptyCluster`] if the numbers have a gap.
    pub fn new(labels: Vec<u32>) -> Result<Self, Error> {
        let count = labels.iter().max().map_or(0, |&largest| largest as usize + 1);
        // A gap, if there is one, lies below the number of nodes.
        let mut used = vec![false; count.min(labels.len())];
        for &label in &labels {
            if let Some(flag) = used.get_mut(label as usize) {
                *flag = true;
            }
        }
        match used.iter().position(|&flag| !flag) {
            Some(cluster) => Err(Error::EmptyCluster { cluster }),
            None => Ok(Self { labels, count }),
        }
    }

    /// Numbers labels of any kind in order of first appearance.
    pub fn by_first_appearance<L: Hash + Eq>(labels: impl IntoIterator<Item = L>) -> Self {
        let mut numbers = HashMap::new();
        let number = |label| {
            let next = numbers.len() as u32;
            *numbers.entry(label).or_insert(next)
        };
        let labels = labels.into_iter().map(number).collect();
        Self { labels, count: numbers.len() }
    }

    /// Takes labels that are known to use each of `0..count`. Only debug builds check that.
    pub(crate) fn trusted(labels: Vec<u32>, count: usize) -> Self {
        debug_assert_eq!(Self::new(labels.clone()).map(|checked| checked.count).ok(), Some(count));
        Self { labels, count }
    }

    /// Each of `nodes` in a cluster of its own.
    pub(crate) fn singletons(nodes: usize) -> Self {
        Self::trusted((0..nodes as u32).collect(), nodes)
    }

    /// Each node's cluster.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// The number of clusters.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of nodes in each cluster.
    pub fn sizes(&self) -> Vec<usize> {
        self.totals(std::iter::repeat(1))
    }

    /// Adds up one value per node into one per cluster.
    pub fn totals<T: Copy + Default + std::ops::AddAssign>(
        &self,
        values: impl IntoIterator<Item = T>,
    ) -> Vec<T> {
        let mut totals = vec![T::default(); self.count];
        for (&label, value) in self.labels.iter().zip(values) {
            totals[label as usize] += value;
        }
        totals
    }

    /// The nodes of each cluster. Linear time.
    pub fn members(&self) -> Members {
        Members::group(&self.labels, self.count)
    }

    /// The partition of `nodes` alone. Any other nodes must form the last cluster.
    pub(crate) fn restricted(&self, nodes: &[u32]) -> Self {
        let labels = nodes.iter().map(|&node| self.labels[node as usize]).collect();
        Self::trusted(labels, self.count - usize::from(nodes.len() < self.labels.len()))
    }

    /// Composes two partitions: `self` maps nodes to clusters, and `coarser` groups those clusters.
    pub(crate) fn then(&self, coarser: &Self) -> Self {
        let labels = self.labels.iter().map(|&label| coarser.labels[label as usize]).collect();
        Self { labels, count: coarser.count }
    }

    /// The same grouping of the clusters of `finer`, none of which it may split.
    pub(crate) fn of_clusters(&self, finer: &Self) -> Self {
        let mut labels = vec![0; finer.count()];
        for (&cluster, &label) in finer.labels().iter().zip(self.labels()) {
            labels[cluster as usize] = label;
        }
        Self::trusted(labels, self.count())
    }
}

/// The nodes of each cluster of a [`Partition`].
#[derive(Debug, Clone)]
pub struct Members {
    offsets: Vec<u32>,
    nodes: Vec<u32>,
}

impl Members {
    /// A counting sort of the nodes by label. A label below `count` may be unused.
    pub(crate) fn group(labels: &[u32], count: usize) -> Self {
        let mut offsets = vec![0u32; count + 1];
        for &label in labels {
            offsets[label as usize] += 1;
        }
        for cluster in 1..=count {
            offsets[cluster] += offsets[cluster - 1];
        }
        let mut nodes = vec![0; labels.len()];
        for (node, &label) in labels.iter().enumerate().rev() {
            offsets[label as usize] -= 1;
            nodes[offsets[label as usize] as usize] = node as u32;
        }
        Self { offsets, nodes }
    }

    /// The nodes of `cluster`, ascending.
    ///
    /// # Panics
    /// Panics if there is no such cluster.
    #[inline]
    pub fn of(&self, cluster: usize) -> &[u32] {
        &self.nodes[self.offsets[cluster] as usize..self.offsets[cluster + 1] as usize]
    }

    /// All nodes, cluster after cluster, and where each cluster starts.
    pub(crate) fn as_parts(&self) -> (&[u32], &[u32]) {
        (&self.nodes, &self.offsets)
    }

    /// The nodes of every cluster in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.offsets.len() - 1).map(|cluster| self.of(cluster))
    }
}

/// Makes a partition from any integer labels. If they are exactly 0 … k − 1, they are kept as the
/// clusters' numbers. Otherwise the clusters are numbered in order of first appearance.
pub fn partition_from_whole_numbers(labels: impl Iterator<Item = i128> + Clone) -> Partition {
    let numbers: Option<Vec<u32>> = labels.clone().map(|label| label.try_into().ok()).collect();
    if let Some(numbers) = numbers
        && let Ok(partition) = Partition::new(numbers)
    {
        return partition;
    }
    Partition::by_first_appearance(labels)
}

/// A warning if several of `labels` are −1 and the others count from 0, as in DBSCAN's results.
pub fn noise_warning(labels: impl Iterator<Item = i128> + Clone) -> Option<&'static str> {
    let has_noise = labels.clone().filter(|&label| label == -1).nth(1).is_some();
    (has_noise && labels.filter(|&label| label != -1).min().is_none_or(|least| least == 0)).then_some(
        "the label -1 was taken as one cluster, but it often marks scattered noise; if so, give \
         each such vertex a label of its own",
    )
}
