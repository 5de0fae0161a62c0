//! A transform's additions and multiplications, from its plan.

use std::collections::HashSet;

use super::vertex::VertexBands;
use super::{Bands, multiply};
use crate::cost::Cost;
use crate::haar::Fusion;

impl Bands<'_> {
    /// The cost of a decomposition and of a reconstruction, for one channel, if the basis's is known.
    pub fn costs(self) -> Option<[Cost; 2]> {
        let dft = |level| Cost::of_dft(self.basis, level);
        let finest = self.basis.sizes().len() - 1;
        let mut totals = [dft(finest)?; 2];
        let mut count = |costs: [Cost; 2]| totals = [0, 1].map(|way| totals[way] + costs[way]);
        let vertex = VertexBands::new(self, 1);
        // On the way back, the first band to reach some rows sets them, and later ones add to them.
        let mut reached = HashSet::new();
        for ((band, generator), fused) in self.generators.iter().zip(vertex.fused()) {
            let whole = || multiply::costs(generator, 0..generator.size());
            match Fusion::of(self.basis, 1).zip(fused) {
                _ if self.is_spectral => count(whole()),
                None => {
                    count(whole());
                    count([dft(self.level(*band))?; 2]);
                }
                Some((fusion, fused)) => {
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
