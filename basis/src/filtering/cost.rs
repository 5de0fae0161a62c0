//! A transform's additions and multiplications, from its plan.

use std::collections::HashSet;

use super::vertex::VertexBands;
use super::{Bands, multiply};
use crate::cost::Cost;
use crate::haar::Fusion;

impl Bands<'_> {
    /// The cost of a decomposition and of a reconstruction, for one channel. It is `None` if the
    /// cost of the basis's DFT is not known.
    pub fn costs(self) -> Option<[Cost; 2]> {
        let dft = |level| Cost::of_dft(self.basis, level);
        let finest = self.basis.sizes().len() - 1;
        let mut totals = [dft(finest)?; 2];
        let mut count = |costs: [Cost; 2]| totals = [0, 1].map(|way| totals[way] + costs[way]);
        let vertex = VertexBands::new(self, 1);
        // In a reconstruction, the first fused band to reach some rows sets them, and later ones
        // add to them.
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

#[cfg(test)]
mod tests {
    use fgt_chain::{Chain, Coarsening, GraphFamily, Matching};
    use fgt_filters::Bank;

    use super::*;
    use crate::cost::TALLY;
    use crate::{Basis, BasisKind, Error, Fourier};

    /// The operations that `run` does on each channel. The tally is per thread, so the work must be
    /// small enough to stay on this one.
    fn counted<T>(channels: usize, run: impl FnOnce() -> Result<T, Error>) -> Cost {
        TALLY.take();
        run().unwrap();
        let Cost { additions, multiplications } = TALLY.take();
        assert_eq!([additions % channels, multiplications % channels], [0, 0]);
        Cost { additions: additions / channels, multiplications: multiplications / channels }
    }

    fn assert_costs(basis: &dyn Basis, channels: usize, case: &str) {
        let mut signal = vec![1.5; basis.sizes()[0] * channels];
        let dft = Cost::of_dft(basis, basis.sizes().len() - 1).unwrap();
        assert_eq!(counted(channels, || Fourier::new(basis).dft(&signal, channels)), dft, "{case}");
        assert_eq!(
            counted(channels, || Fourier::new(basis).adft(&signal, channels)),
            dft,
            "{case}"
        );
        for bank in [Bank::sharp(), Bank::paper(1), Bank::paper(2), Bank::paper(5)] {
            let filters = bank.sample(basis.sizes()).unwrap();
            let generator = |band| (band, filters.generator(band).unwrap().clone());
            let generators: Vec<_> = filters.bands(0).into_iter().map(generator).collect();
            let rows: usize = generators.iter().map(|(_, generator)| generator.size()).sum();
            for is_spectral in [true, false] {
                let bands =
                    Bands { basis, generators: &generators, is_spectral, is_decimated: true };
                let coefficients = &mut vec![0.0; rows * channels];
                let scratch = &mut vec![0.0; bands.scratch_len(channels)];
                let forth =
                    counted(channels, || bands.decompose(&signal, channels, coefficients, scratch));
                let back = counted(channels, || {
                    bands.reconstruct(coefficients, channels, &mut signal, scratch)
                });
                assert_eq!(bands.costs(), Some([forth, back]), "{case} {bank:?} {is_spectral}");
            }
        }
    }

    #[test]
    fn every_transform_costs_what_its_plan_says() {
        let cases = [
            ("geometric", 20_000, Coarsening::default()),
            ("hubs", 3000, Coarsening::to_root()),
            ("grid", 700, Coarsening::sizes([9, 9, 2])),
        ];
        for (family, vertices, coarsening) in cases {
            let graph = family.parse::<GraphFamily>().unwrap().generate(vertices, 0).unwrap().graph;
            let chain = Chain::build(&graph, &Matching::default(), &coarsening, 0).unwrap();
            for kind in BasisKind::ALL.iter().filter(|kind| !kind.is_dense()) {
                let basis = kind.build(&chain).unwrap();
                // The smooth kernel pads three channels to a whole vector, and would count the
                // padding.
                let many = if kind.to_string() == "smooth" { 8 } else { 3 };
                for channels in [1, 2, many] {
                    assert_costs(&*basis, channels, &format!("{family} {kind}"));
                }
            }
        }
    }
}
