//! Times the building of a chain and of its smooth basis, and that basis's transforms as users call
//! them, with allocation.

use std::hint::black_box;

use anyhow::Result;
use fgt_transform::{Bank, Coarsening, Fourier, Smooth, Transform};

use super::Bases;
use super::timer::{Implementation, Timer};
use crate::studies::signals::check_round_trip;

pub(super) fn time(bases: &Bases<'_>, timer: &mut Timer, signal: &[f64]) -> Result<()> {
    let Some(smooth) = bases.smooth.as_ref().filter(|_| timer.channels == 1) else {
        return Ok(());
    };
    let tuned = Implementation::tuned();
    let chain = bases.chain(&Coarsening::default())?;
    timer.time(&["chain", "basis-smooth"], &[tuned], &mut |operation, _| {
        match operation {
            0 => drop(black_box(bases.chain(&Coarsening::default())?)),
            _ => drop(black_box(Smooth::new(&chain)?)),
        }
        Ok(())
    })?;

    let names = ["dft-smooth-allocating", "decompose-smooth-allocating"];
    let transform = Transform::decimated(smooth.clone(), &Bank::sharp())?;
    timer.time(&names, &[tuned], &mut |operation, _| {
        match operation {
            0 => drop(black_box(Fourier::new(&**smooth).dft(black_box(signal), 1)?)),
            _ => drop(black_box(transform.decompose(black_box(signal), 1)?)),
        }
        Ok(())
    })?;
    let rebuilt = transform.reconstruct(&transform.decompose(signal, 1)?)?;
    timer.note_error(&names, tuned, check_round_trip(&rebuilt, signal)?);
    Ok(())
}
