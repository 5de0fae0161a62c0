//! Times the framelet transforms and their floors.

use std::hint::black_box;

use anyhow::Result;
use fgt_transform::basis::internal::floor;
use fgt_transform::{Accuracy, Bank, Basis, Coarsening, Domain, Dyadic, Transform};

use super::Bases;
use super::timer::{FORWARD, Implementation, Timer};
use crate::studies::signals::{check_round_trip, relative_error};

/// Beyond this, set-up and the undecimated transform take too long to repeat.
const MAX_SLOW_VERTICES: usize = 1_000_000;
/// PyGSP's default, for a like-for-like comparison.
const CHEBYSHEV_DEGREE: usize = 30;
/// A floor's values pass through a buffer of this length, which stays in the L1 cache.
const TILE_VALUES: usize = 2048;

pub(super) fn time(bases: &Bases<'_>, timer: &mut Timer, signal: &[f64]) -> Result<()> {
    let paper = Bank::default();
    let spectral = in_each_kernel(bases, &paper, Domain::Spectral)?;
    time_both(bases, timer, ["decompose", "reconstruct"], &spectral, signal)?;
    let vertex = in_each_kernel(bases, &paper, Domain::Vertex)?;
    time_both(bases, timer, ["decompose-vertex", "reconstruct-vertex"], &vertex, signal)?;
    let sharp = in_each_kernel(bases, &Bank::sharp(), Domain::Vertex)?;
    let names = ["decompose-vertex-sharp", "reconstruct-vertex-sharp"];
    time_both(bases, timer, names, &sharp, signal)?;
    if timer.channels == 1 {
        time_allocating(bases, timer, &vertex, signal)?;
        if signal.len() <= MAX_SLOW_VERTICES {
            time_undecimated(bases, timer, signal)?;
            time_from_graph(bases, timer, signal)?;
        }
    }
    Ok(())
}

fn in_each_kernel(bases: &Bases<'_>, bank: &Bank, domain: Domain) -> Result<Vec<Transform>> {
    let mut transforms = Vec::new();
    for (_, haar) in &bases.kernels {
        transforms.push(Transform::decimated(haar.clone(), bank)?.in_domain(domain)?);
    }
    Ok(transforms)
}

fn time_both(
    bases: &Bases<'_>,
    timer: &mut Timer,
    names: [&str; 2],
    transforms: &[Transform],
    signal: &[f64],
) -> Result<()> {
    let channels = timer.channels;
    let implementations: Vec<_> =
        Implementation::floors(channels).chain(Implementation::kernels()).collect();
    let coefficients = &mut transforms[0].zeros(channels)?;
    let scratch = &mut transforms[0].scratch(channels);
    let rebuilt = &mut vec![0.0; signal.len()];
    let tile = &mut vec![1.0; TILE_VALUES.next_multiple_of(channels)];
    timer.time(&names, &implementations, &mut |direction, implementation| {
        let signal = black_box(signal);
        let Implementation::Floor(route) = implementation else {
            let transform = &transforms[bases.place(implementation)];
            return Ok(match direction {
                FORWARD => transform.decompose_into(signal, coefficients, scratch),
                _ => transform.reconstruct_into(coefficients, rebuilt, scratch),
            }?);
        };
        let haar = bases.haar(implementation);
        let finest = haar.sizes().len() - 1;
        if transforms[0].domain() == Domain::Vertex {
            // The signal and each band go through the permutation of their own level.
            match direction {
                FORWARD => floor::gather(haar, route, finest, signal, channels, tile)?,
                _ => floor::scatter(haar, route, finest, rebuilt, channels, tile)?,
            }
            let mut rest = coefficients.values_mut();
            for (band, rows) in transforms[0].bands() {
                let values =
                    rest.split_off_mut(..rows * channels).expect("the bands fill the list");
                let level = band.node_level();
                match direction {
                    FORWARD => floor::scatter(haar, route, level, values, channels, tile)?,
                    _ => floor::gather(haar, route, level, values, channels, tile)?,
                }
            }
            return Ok(());
        }
        // N values go through the permutation. The other coefficients are written or read in order.
        let (permuted, rest) = coefficients.values_mut().split_at_mut(signal.len());
        match direction {
            FORWARD => floor::write_in_order(rest),
            _ => floor::read_in_order(rest),
        }
        Ok(match direction {
            FORWARD => floor::gather(haar, route, finest, signal, channels, permuted),
            _ => floor::scatter(haar, route, finest, rebuilt, channels, permuted),
        }?)
    })?;
    for (transform, (kernel, _)) in transforms.iter().zip(&bases.kernels) {
        transform.decompose_into(signal, coefficients, scratch)?;
        transform.reconstruct_into(coefficients, rebuilt, scratch)?;
        timer.note_error(&names, *kernel, check_round_trip(rebuilt, signal)?);
    }
    Ok(())
}

/// Times the decomposition as users call it by default: it gives vertex coefficients, and allocates
/// their buffer.
fn time_allocating(
    bases: &Bases<'_>,
    timer: &mut Timer,
    transforms: &[Transform],
    signal: &[f64],
) -> Result<()> {
    let name = ["decompose-vertex-allocating"];
    let kernels: Vec<_> = Implementation::kernels().collect();
    timer.time(&name, &kernels, &mut |_, kernel| {
        black_box(transforms[bases.place(kernel)].decompose(black_box(signal), 1)?);
        Ok(())
    })?;
    for (transform, kernel) in transforms.iter().zip(kernels) {
        let rebuilt = transform.reconstruct(&transform.decompose(signal, 1)?)?;
        timer.note_error(&name, kernel, check_round_trip(&rebuilt, signal)?);
    }
    Ok(())
}

fn time_undecimated(bases: &Bases<'_>, timer: &mut Timer, signal: &[f64]) -> Result<()> {
    let name = ["undecimated"];
    let tuned = Implementation::tuned();
    let accuracy = Accuracy::Degree(CHEBYSHEV_DEGREE);
    let transform =
        Transform::undecimated_chebyshev(bases.graph, &Dyadic::spline(2, 4)?, accuracy)?;
    let mut coefficients = transform.zeros(1)?;
    timer.time(&name, &[tuned], &mut |_, _| {
        coefficients = transform.decompose(signal, 1)?;
        Ok(())
    })?;
    // Polynomials of a fixed degree give no tight frame, so the error is reported, not checked.
    let rebuilt = transform.reconstruct(&coefficients)?;
    timer.note_error(&name, tuned, relative_error(&rebuilt, signal));
    Ok(())
}

fn time_from_graph(bases: &Bases<'_>, timer: &mut Timer, signal: &[f64]) -> Result<()> {
    let name = ["graph-to-coefficients"];
    let tuned = Implementation::tuned();
    let mut last = None;
    timer.time(&name, &[tuned], &mut |_, _| {
        // Freed first, so that two are never in memory together.
        last = None;
        let transform = Transform::haar(&bases.chain(&Coarsening::default())?, &Bank::default())?;
        last = Some((transform.decompose(signal, 1)?, transform));
        Ok(())
    })?;
    if let Some((coefficients, transform)) = last {
        let rebuilt = transform.reconstruct(&coefficients)?;
        timer.note_error(&name, tuned, check_round_trip(&rebuilt, signal)?);
    }
    Ok(())
}
