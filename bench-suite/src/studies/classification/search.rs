//! The paper's grid search. For each split, it chooses the hyperparameters with the lowest
//! validation loss, and never scores a test graph.
//!
//! Each finished run is added to `search.csv`, so that an interrupted search can resume.

use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use fgt_gnn::Sample;
use fgt_transform::chain::derive_seed;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::{Hyperparameters, Model, Plan};
use crate::system::{console, interrupt};
use crate::tables::row::rows;
use crate::tables::{Row, Tables};

const LEARNING_RATES: [f64; 5] = [1e-4, 5e-4, 1e-3, 5e-3, 1e-2];
const WIDTHS: [usize; 4] = [16, 32, 64, 128];
const WEIGHT_DECAYS: [f64; 4] = [1e-4, 5e-4, 1e-3, 5e-3];
const BATCH_SIZES: [usize; 4] = [32, 64, 128, 256];
pub(super) const GRID_POINTS: usize =
    LEARNING_RATES.len() * WIDTHS.len() * WEIGHT_DECAYS.len() * BATCH_SIZES.len();

rows! {
    /// One training run of the search; it has a loss once it has finished. `setting` is a hash of
    /// the data and of all that the grid does not vary.
    Trial in "search.csv" {
        setting: String, repeat: usize, learning_rate: f64, hidden: usize, weight_decay: f64,
        batch_size: usize, validation_loss: Option<f64>,
    }
}

impl Trial {
    fn hyperparameters(&self, fixed: &Hyperparameters) -> Hyperparameters {
        let mut training = fixed.training.clone();
        training.learning_rate = self.learning_rate;
        training.weight_decay = self.weight_decay;
        training.batch_size = self.batch_size;
        Hyperparameters { hidden: self.hidden, training, ..*fixed }
    }

    /// The loss of this trial, if it is among the `finished` ones.
    fn loss_in(&self, finished: &[Self]) -> Option<f64> {
        let is_same_run = |other: &&Self| {
            Self { validation_loss: other.validation_loss, ..self.clone() } == **other
        };
        finished.iter().find(is_same_run)?.validation_loss
    }
}

/// Each repeat's hyperparameters.
pub(super) fn choose(plan: &Plan<'_>, samples: &[Sample]) -> Result<Vec<Hyperparameters>> {
    if plan.search == 0 {
        return Ok(vec![plan.hyperparameters.clone(); plan.repeats]);
    }
    // The order does not depend on the number of trials, so a longer search can reuse the runs of a
    // shorter one.
    let mut points: Vec<usize> = (0..GRID_POINTS).collect();
    points.shuffle(&mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(plan.encoding.seed));
    points.truncate(plan.search);
    let setting = digest(plan)?;
    // The last three digits of a point's number in base 4 choose the width, decay and batch size.
    // What is left, from 0 to 4, chooses the learning rate.
    let trial = |repeat: usize, point: usize| Trial {
        setting: setting.clone(),
        repeat: repeat + 1,
        learning_rate: LEARNING_RATES[point / 64],
        hidden: WIDTHS[point / 16 % 4],
        weight_decay: WEIGHT_DECAYS[point / 4 % 4],
        batch_size: BATCH_SIZES[point % 4],
        validation_loss: None,
    };
    let mut trials = Vec::new();
    for repeat in 0..plan.repeats {
        trials.extend(points.iter().map(|&point| trial(repeat, point)));
    }

    let path = plan.folder.join(Trial::FILE);
    let mut stored = Tables::default();
    if let Ok(bytes) = std::fs::read(&path) {
        stored.0.insert(Trial::FILE.into(), bytes);
    }
    let finished: Vec<Trial> =
        stored.get().with_context(|| format!("cannot resume from {}", path.display()))?;
    let pending: Vec<&Trial> =
        trials.iter().filter(|trial| trial.loss_in(&finished).is_none()).collect();
    if pending.len() < trials.len() {
        let (done, all, path) = (trials.len() - pending.len(), trials.len(), path.display());
        console::say(
            "note",
            format!("resuming the search: {done} of {all} runs are already in {path}"),
        );
    }
    std::fs::create_dir_all(plan.folder)?;
    let finished = Mutex::new(finished);
    let progress = console::progress("search", pending.len());
    each_on_one_thread(&pending, |&trial| {
        let settings = trial.hyperparameters(&plan.hyperparameters);
        let (trained, _) = plan.train(&settings, Model::fgconv(samples), trial.repeat - 1)?;
        let mut finished = finished.lock().unwrap_or_else(PoisonError::into_inner);
        let validation_loss = Some(trained.epochs[trained.best].validation.loss);
        finished.push(Trial { validation_loss, ..trial.clone() });
        let mut tables = Tables::default();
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

/// A hash of the data and of all that the grid does not vary. It is stored, so it cannot come from
/// the standard library's hashers, which may change between releases.
fn digest(plan: &Plan<'_>) -> Result<String> {
    let add_text =
        |hash, text: &str| text.bytes().map(u64::from).chain([u64::MAX]).fold(hash, derive_seed);
    let Hyperparameters { mlp_layers, training, .. } = &plan.hyperparameters;
    let fixed = (&plan.encoding, mlp_layers, training.epochs, training.patience);
    let mut hash = add_text(0, &serde_json::to_string(&fixed)?);
    for example in &plan.dataset.examples {
        let labels = example.class.iter().chain(&example.node_labels);
        hash = labels.fold(hash, |hash, label| add_text(hash, label));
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

/// Calls `run` on the `items` in parallel, and confines each call to one thread.
///
/// Training runs are independent, and candle's steps are mostly serial, so threads are best spent
/// on whole runs. Each run gets a thread pool of its own. In a shared pool, a thread that waits
/// inside one run could steal another, and the first would stall until that had finished.
pub(super) fn each_on_one_thread<I: Sync, R: Send>(
    items: &[I],
    run: impl Fn(&I) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    if let [only] = items {
        return Ok(vec![run(only)?]);
    }
    let alone = |item| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        // Waiting on a plain thread keeps this worker from starting further runs meanwhile.
        std::thread::scope(|scope| scope.spawn(|| pool.install(|| run(item))).join())
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    };
    items.par_iter().with_max_len(1).map(alone).collect()
}
