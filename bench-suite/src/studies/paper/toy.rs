//! The chain and the framelets of the paper's worked example (section 7).

use std::f64::consts::FRAC_1_SQRT_2 as HALF;
use std::sync::Arc;

use anyhow::Result;
use fgt_transform::filters::Tables as Generators;
use fgt_transform::{Band, Chain, FilterBank, Haar, Transform};

use crate::tables::Tables;
use crate::tables::rows::{ToyEdge, ToyFramelet};

/// The generators that the example uses, finest step first. `HALF` is 1/√2, the gain that passes
/// half of the energy.
fn generators() -> Vec<Generators> {
    vec![
        Generators {
            low: vec![1.0, 1.0, HALF],
            high: vec![vec![0.0, 0.0, HALF, 1.0, HALF, 0.0], vec![0.0, 0.0, 0.0, 0.0, HALF, 1.0]],
        },
        Generators { low: vec![1.0, HALF], high: vec![vec![0.0, HALF, HALF]] },
        Generators { low: vec![1.0], high: vec![vec![0.0, HALF]] },
    ]
}

pub(super) fn tabulate(tables: &mut Tables) -> Result<()> {
    let toy = crate::builtin::toy()?;
    let chain =
        Chain::from_parents(&toy.graph, vec![vec![0, 0, 1, 1, 1, 2], vec![0, 1, 1], vec![0, 0]])?;
    let name = |level: usize, node: usize| -> String {
        let members = chain.clusters(level).members();
        members.of(node).iter().map(|&vertex| toy.ids.get(vertex as usize)).collect()
    };
    let (haar, filters) =
        (Arc::new(Haar::new(&chain)), FilterBank::from_generators(&chain.sizes(), generators())?);

    let (mut edges, mut framelets) = (Vec::new(), Vec::new());
    for level in (0..=chain.finest()).rev() {
        edges.extend(chain.graph(level).edges().map(|(to, from, weight)| ToyEdge {
            level,
            from: name(level, from),
            to: name(level, to),
            weight,
        }));
    }
    for level in (0..chain.finest()).rev() {
        let transform = Transform::with_filters(haar.clone(), &filters, level)?;
        let is_own = |(Band::Low { level: own } | Band::High { level: own, .. })| own == level;
        for (band, nodes) in transform.bands().filter(|band| is_own(band.0)) {
            for node in 0..nodes {
                let at = transform.framelet(band, node)?;
                let [a, b, c, d, e, f] = std::array::from_fn(|vertex| at[vertex]);
                let (band, node) = (band.to_string(), name(band.node_level(), node));
                framelets.push(ToyFramelet { band, node, a, b, c, d, e, f });
            }
        }
    }
    tables.put(&edges)?;
    tables.put(&framelets)
}
