//! The rows of fitted power laws.

use fgt_frontend::score::{PowerLaw, net_power_law, power_law};

use crate::backend::Backend;
use crate::system::console;
use crate::tables::duration;
use crate::tables::rows::Fit;

/// The row of a fit, with its names left empty.
pub(super) fn fit_row(law: PowerLaw) -> Fit {
    Fit {
        exponent: law.exponent,
        low: Some(law.exponent - law.margin),
        high: Some(law.exponent + law.margin),
        r2: law.r2,
        k1: law.k1,
        sizes: law.sizes,
        smallest: Some(law.span[0]),
        largest: Some(law.span[1]),
        ..Fit::default()
    }
}

/// The fit of a clusterer's `times`, each with its number of vertices, its seconds, and the seconds
/// of a program's starts that were subtracted. A program gets a fit only if its work stands out.
pub(super) fn chain_fit(backend: &Backend, times: &[(usize, f64, Option<f64>)]) -> Option<Fit> {
    let plain = power_law(times.iter().map(|&(vertices, seconds, _)| (vertices, seconds)));
    let Some(overhead) = times.last()?.2 else {
        if backend.has_unknown_start() {
            console::warn(format!(
                "{} gets no exponent: it fails on a tiny graph, so its start could not be timed, \
                 and is part of its times",
                backend.name
            ));
            return None;
        }
        return plain.map(fit_row);
    };
    let gross = |&(vertices, seconds, starts): &(usize, f64, Option<f64>)| {
        (vertices, seconds + starts.unwrap_or(0.0), starts.unwrap_or(0.0))
    };
    let net = net_power_law(&times.iter().map(gross).collect::<Vec<_>>()).map(fit_row);
    if net.is_none() && plain.is_some() {
        console::warn(format!(
            "{} gets no exponent: its starts take {} a chain, and its work stands out from that at \
             fewer than four sizes; give larger --vertices",
            backend.name,
            duration(overhead)
        ));
    }
    let net = net?;
    Some(Fit {
        overhead: Some(overhead),
        net_exponent: Some(net.exponent),
        net_low: net.low,
        net_high: net.high,
        ..net
    })
}
