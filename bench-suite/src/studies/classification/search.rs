//! The paper's grid search, for each split, on validation loss. No test graph is scored here.

use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use fgt_gnn::Sample;
use fgt_transform::chain::derive_seed;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::{Hyperparameters, Plan, each_on_one_thread};
use crate::system::{console, interrupt};
use crate::tables::row::rows;
use crate::tables::{Row, Tables};

const LEARNING_RATES: [f64; 5] = [1e-4, 5e-4, 1e-3, 5e-3, 1e-2];
const WIDTHS: [usize; 4] = [16, 32, 64, 128];
const WEIGHT_DECAYS: [f64; 4] = [1e-4, 5e-4, 1e-3, 5e-3];
const BATCH_SIZES: [usize; 4] = [32, 64, 128, 256];
pub(super) const GRID_POINTS: usize = 5 * 4 * 4 * 4;

rows! {
    /// A finished run. `setting` is a digest of the data and of all that the grid does not vary.
    Trial in "search.csv" {
        setting: String, repeat: usize, learning_rate: f64, hidden: usize, weight_decay: f64,
        batch_size: usize, validation_loss: Option<f64>,
    }
}

impl Trial {
    fn hyperparameters(&self, fixed: &Hyperparameters) -> Hyperparameters {
        let mut training = fixed.training.clone();
        (training.learning_rate, training.weight_decay, training.batch_size) =
            (self.learning_rate, self.weight_decay, self.batch_size);
        Hyperparameters { hidden: self.hidden, training, ..*fixed }
    }

    fn loss_in(&self, finished: &[Self]) -> Option<f64> {
        finished
            .iter()
            .find(|other| {
                Self { validation_loss: other.validation_loss, ..self.clone() } == **other
            })?
            .validation_loss
    }
}

/// Each repeat's hyperparameters.
pub(super) fn choose(plan: &Plan<'_>, samples: &[Sample]) -> Result<Vec<Hyperparameters>> {
    if plan.search == 0 {
        return Ok(vec![plan.hyperparameters.clone(); plan.repeats]);
    }
    // A larger sample starts with the smaller one, whose runs it can reuse.
    let mut points: Vec<usize> = (0..GRID_POINTS).collect();
    points.shuffle(&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(plan.encoding.seed));
    points.truncate(plan.search);
    let setting = digest(plan)?;
    let trial = |repeat: usize, point: usize| Trial {
        setting: setting.clone(),
        repeat: repeat + 1,
        learning_rate: LEARNING_RATES[point / 64],
        hidden: WIDTHS[point / 16 % 4],
        weight_decay: WEIGHT_DECAYS[point / 4 % 4],
        batch_size: BATCH_SIZES[point % 4],
        validation_loss: None,
    };
    let trials: Vec<Trial> = (0..plan.repeats)
        .flat_map(|repeat| points.iter().map(move |&point| (repeat, point)))
        .map(|(repeat, point)| trial(repeat, point))
        .collect();

    let path = plan.folder.join(Trial::FILE);
    let stored =
        Tables(std::fs::read(&path).map(|bytes| (Trial::FILE.into(), bytes)).into_iter().collect());
    let finished: Vec<Trial> =
        stored.get().with_context(|| format!("cannot resume from {}", path.display()))?;
    let pending: Vec<&Trial> =
        trials.iter().filter(|trial| trial.loss_in(&finished).is_none()).collect();
    if pending.len() < trials.len() {
        console::say(
            "note",
            format!(
                "resuming: {} of {} runs are in {}",
                trials.len() - pending.len(),
                trials.len(),
                path.display()
            ),
        );
    }
    std::fs::create_dir_all(plan.folder)?;
    let (finished, progress) = (Mutex::new(finished), console::progress("search", pending.len()));
    each_on_one_thread(&pending, |&trial| {
        let settings = trial.hyperparameters(&plan.hyperparameters);
        let (trained, _) = plan.train(&settings, samples, true, trial.repeat - 1)?;
        let (mut finished, mut tables) =
            (finished.lock().unwrap_or_else(PoisonError::into_inner), Tables::default());
        finished.push(Trial {
            validation_loss: Some(trained.epochs[trained.best].validation.loss),
            ..trial.clone()
        });
        tables.put(&finished)?;
        progress.inc(1);
        interrupt::deferred(|| {
            fgt_formats::write_whole(&path, |out| out.write_all(&tables.0[Trial::FILE]))
        })
    })?;

    let finished = finished.into_inner().unwrap_or_else(PoisonError::into_inner);
    let loss = |trial: &Trial| trial.loss_in(&finished).unwrap_or(f64::INFINITY);
    let best = trials
        .chunks(points.len())
        .filter_map(|trials| trials.iter().min_by(|a, b| loss(a).total_cmp(&loss(b))));
    Ok(best.map(|trial| trial.hyperparameters(&plan.hyperparameters)).collect())
}

/// The standard library's hashers may change between releases; this one does not.
fn digest(plan: &Plan<'_>) -> Result<String> {
    let (fixed, text) = (&plan.hyperparameters, |hash, text: &str| {
        text.bytes().map(u64::from).chain([u64::MAX]).fold(hash, derive_seed)
    });
    let mut hash = text(
        0,
        &serde_json::to_string(&(
            &plan.encoding,
            fixed.mlp_layers,
            fixed.training.epochs,
            fixed.training.patience,
        ))?,
    );
    for example in &plan.dataset.examples {
        hash = example
            .class
            .iter()
            .chain(&example.node_labels)
            .fold(hash, |hash, label| text(hash, label));
        let edges = example.graph.edges().map(|(from, to, _)| (from as u64) << 32 | to as u64);
        hash = edges
            .chain(example.attributes.iter().map(|value| value.to_bits().into()))
            .chain([example.graph.vertex_count() as u64])
            .fold(hash, derive_seed);
    }
    for part in plan.folds.iter().flat_map(|folds| folds.parts.iter().flatten()) {
        hash = part.iter().map(|&graph| graph as u64).chain([u64::MAX]).fold(hash, derive_seed);
    }
    Ok(format!("x{hash:016x}"))
}
