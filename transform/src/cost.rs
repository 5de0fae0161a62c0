//! A transform's additions and multiplications, from its plan.

use std::collections::HashSet;

use fgt_basis::Fusion;
use fgt_basis::cost::Cost;

use crate::recipe::Engine;
use crate::vertex::VertexBands;
use crate::{Domain, Transform, multiply};

impl Transform {
    /// The cost of a decomposition and of a reconstruction, for one channel; `None` for polynomials,
    /// and for a basis of another crate.
    #[doc(hidden)]
    pub fn costs(&self) -> Option<[Cost; 2]> {
        let Engine::Bands(bands) = self.recipe().engine() else { return None };
        let dft = |level| Cost::of_dft(bands.basis, level);
        let finest = bands.basis.sizes().len() - 1;
        let mut totals = [dft(finest)?; 2];
        let mut count = |costs: [Cost; 2]| totals = [0, 1].map(|way| totals[way] + costs[way]);
        let vertex = VertexBands::new(bands, 1);
        // On the way back, the first band to reach some rows sets them, and later ones add to them.
        let mut reached = HashSet::new();
        for ((band, generator), fused) in bands.generators.iter().zip(vertex.fused()) {
            let whole = || multiply::costs(generator, 0..generator.size());
            match (bands.domain, Fusion::of(bands.basis, 1).zip(fused)) {
                (Domain::Spectral, _) => count(whole()),
                (Domain::Vertex, None) => {
                    count(whole());
                    count([dft(bands.level(*band))?; 2]);
                }
                (Domain::Vertex, Some((fusion, fused))) => {
                    let (splits, levels) = fusion.cost(fused);
                    count([splits; 2]);
                    for rows in levels {
                        let is_first =
                            rows.end > vertex.spectrum_rows() && reached.insert(rows.clone());
                        let [setting, adding] = multiply::costs(generator, rows);
                        count([setting, if is_first { setting } else { adding }]);
                    }
                }
            }
        }
        Some(totals)
    }
}
