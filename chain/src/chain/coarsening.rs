//! The rules that set the size of each level of a chain.

use crate::Error;

/// The paper keeps this share of the nodes at each level.
pub const PAPER_RATIO: f64 = 0.4;

/// How many nodes each level of a chain gets.
///
/// The default is the paper's rule: each level keeps 40% of the nodes, with 4 levels below 1,000
/// vertices, 5 up to 2,500 and 6 above. The graph itself counts as a level, and a chain built by
/// ratio stops early at one node.
#[derive(Debug, Clone, PartialEq)]
pub struct Coarsening {
    rule: Rule,
    pub(super) has_plain_weights: bool,
}

#[derive(Debug, Clone, PartialEq)]
enum Rule {
    /// `levels: None` is the paper's number of levels.
    Ratio {
        ratio: f64,
        levels: Option<usize>,
    },
    Sizes(Vec<usize>),
}

impl Default for Coarsening {
    fn default() -> Self {
        Self::by(Rule::Ratio { ratio: PAPER_RATIO, levels: None })
    }
}

impl Coarsening {
    fn by(rule: Rule) -> Self {
        Self { rule, has_plain_weights: false }
    }

    /// Keeps 40% at each level, down to a single node.
    pub fn to_root() -> Self {
        Self::by(Rule::Ratio { ratio: PAPER_RATIO, levels: Some(usize::MAX) })
    }

    /// Keeps `ratio` of the nodes at each level, rounded, for at most `levels` levels; for `None`,
    /// the paper's number.
    ///
    /// # Errors
    /// Returns an error if `ratio` is not strictly between 0 and 1, or if `levels` is `Some(0)`.
    pub fn ratio(ratio: f64, levels: Option<usize>) -> Result<Self, Error> {
        if !(ratio > 0.0 && ratio < 1.0) {
            return Err(Error::Parameter(format!(
                "the ratio must lie between 0 and 1, not {ratio}"
            )));
        }
        if levels == Some(0) {
            return Err(Error::Parameter(
                "a chain has at least 1 level, the graph itself, not 0".into(),
            ));
        }
        Ok(Self::by(Rule::Ratio { ratio, levels }))
    }

    /// Gives the coarse levels these sizes, finer first. The graph's own size is not listed.
    pub fn sizes(sizes: impl Into<Vec<usize>>) -> Self {
        Self::by(Rule::Sizes(sizes.into()))
    }

    /// Gives the clusterer coarse graphs whose weights are plain sums, on the graph's own scale.
    ///
    /// By default they are scaled to sum to 1, as in the paper, which stops a method with a
    /// threshold after one level. [`Chain::graph`](crate::Chain::graph) is scaled in either case.
    #[must_use]
    pub fn plain_weights(self) -> Self {
        Self { has_plain_weights: true, ..self }
    }

    /// The size of every level for a graph of `vertices`, the graph's own first.
    ///
    /// # Errors
    /// Returns [`Error::ClusterCount`] if a coarse size is 0, or larger than the size before it.
    pub fn resolve(&self, vertices: usize) -> Result<Vec<usize>, Error> {
        let mut sizes = vec![vertices];
        let mut nodes = vertices;
        while let Some(clusters) = self.next_size(vertices, sizes.len(), nodes) {
            if !(1..=nodes).contains(&clusters) {
                return Err(Error::ClusterCount { clusters, nodes });
            }
            sizes.push(clusters);
            nodes = clusters;
        }
        Ok(sizes)
    }

    /// The size of the next level, or `None` if the chain is complete. There are `levels_done`
    /// levels so far, and the last of them has `nodes` nodes.
    pub(crate) fn next_size(
        &self,
        vertices: usize,
        levels_done: usize,
        nodes: usize,
    ) -> Option<usize> {
        match &self.rule {
            Rule::Sizes(sizes) => sizes.get(levels_done - 1).copied(),
            &Rule::Ratio { ratio, levels } => {
                let levels = levels.unwrap_or(match vertices {
                    ..1000 => 4,
                    1000..=2500 => 5,
                    _ => 6,
                });
                if levels_done >= levels || nodes <= 1 {
                    return None;
                }
                let rounded = (nodes as f64 * ratio).round() as usize;
                Some(rounded.clamp(1, nodes - 1))
            }
        }
    }
}
