//! Published splits of a data set. Graphs count from 0, in the data set's order.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use fgt_formats::internal::decode_unicode;
use fgt_gnn::{Sample, Split};
use fgt_runtime::memory;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde_json::Value;

/// The training graphs, those for validation, and those for the test.
type Parts = [Vec<usize>; 3];

pub(crate) struct Folds {
    /// The file's name.
    pub(super) name: String,
    pub(super) parts: Vec<Parts>,
}

impl Folds {
    /// Reads the folds of a data set with this number of `graphs`. If a fold names no validation
    /// graphs, a ninth of its training graphs are drawn at random for that purpose.
    pub(crate) fn read(path: &Path, graphs: usize, seed: u64) -> Result<Self> {
        let read = || {
            ensure!(path.is_file(), "no such file");
            memory::ensure(32.0 * path.metadata()?.len() as f64, || "a file of this size".into())?;
            let text =
                decode_unicode(std::fs::read(path)?).context("this is not UTF-8 or UTF-16 text")?;
            let mut folds = match text.trim_start().chars().next() {
                None => Vec::new(),
                Some('[' | '{') => from_json(&text)?,
                Some(_) => from_lines(&text, graphs)?,
            };
            ensure!(!folds.is_empty(), "there are no folds");
            let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
            for (parts, number) in folds.iter_mut().zip(1..) {
                complete(parts, graphs, &mut random).with_context(|| format!("fold {number}"))?;
            }
            Ok(folds)
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, parts: read().with_context(|| path.display().to_string())? })
    }

    pub(crate) fn count(&self) -> usize {
        self.parts.len()
    }

    pub(super) fn split<'a>(&self, fold: usize, samples: &'a [Sample]) -> Split<'a> {
        let [training, validation, test] = self.parts[fold]
            .each_ref()
            .map(|part| part.iter().map(|&graph| &samples[graph]).collect());
        Split::new(training, validation, test)
    }
}

/// Parses a list of objects that have the key `test`, and perhaps `train` and `validation`. Errica
/// et al. (2020) put the last two under `model_selection`.
fn from_json(text: &str) -> Result<Vec<Parts>> {
    let folds = match serde_json::from_str(text)? {
        Value::Array(folds) => folds,
        only => vec![only],
    };
    let parts = |fold: &Value| {
        let part = |names: &[&str]| {
            let holders = [fold, &fold["model_selection"][0]];
            let Some(list) =
                holders.iter().find_map(|holder| names.iter().find_map(|name| holder.get(name)))
            else {
                return Ok(Vec::new());
            };
            let numbers = list.as_array().and_then(|list| {
                list.iter().map(|graph| usize::try_from(graph.as_u64()?).ok()).collect()
            });
            numbers.with_context(|| format!("'{}' must be a list of graphs' numbers", names[0]))
        };
        Ok([
            part(&["train", "training"])?,
            part(&["validation", "valid", "val"])?,
            part(&["test"])?,
        ])
    };
    folds.iter().map(parts).collect()
}

/// Parses either of two forms: a line for each graph with the number of its fold, or a line for
/// each fold with its test graphs.
fn from_lines(text: &str, graphs: usize) -> Result<Vec<Parts>> {
    let numbers = |(line, number): (&str, usize)| {
        let cells = line.split([',', ';', ' ', '\t']).filter(|cell| !cell.is_empty());
        let parse = |cell: &str| {
            whole_number(cell)
                .with_context(|| format!("line {number}: '{cell}' is not a whole number"))
        };
        cells.map(parse).collect::<Result<Vec<usize>>>()
    };
    let mut lines: Vec<Vec<usize>> = text.lines().zip(1..).map(numbers).collect::<Result<_>>()?;
    lines.retain(|line| !line.is_empty());
    if lines.iter().all(|line| line.len() == 1) {
        ensure!(
            lines.len() == graphs,
            "a file with one number on each line must give each graph's fold, but it has {} \
             lines for {graphs} graphs",
            lines.len()
        );
        let mut folds = BTreeMap::<usize, Vec<usize>>::new();
        for (graph, line) in lines.iter().enumerate() {
            folds.entry(line[0]).or_default().push(graph);
        }
        lines = folds.into_values().collect();
    } else if lines.len() == graphs {
        bail!("there is a line for each graph, so each must hold only the number of its fold");
    }
    Ok(lines.into_iter().map(|test| [Vec::new(), Vec::new(), test]).collect())
}

/// NumPy's `savetxt` writes 7 as 7.000000000000000000e+00.
fn whole_number(cell: &str) -> Option<usize> {
    let number: f64 = cell.trim_matches('"').parse().ok()?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
}

/// Checks a fold, and fills in the training and validation graphs where it names none.
fn complete(parts: &mut Parts, graphs: usize, random: &mut impl rand::Rng) -> Result<()> {
    let mut is_used = vec![false; graphs];
    for &graph in parts.iter().flatten() {
        let Some(is_used) = is_used.get_mut(graph) else {
            bail!("there is no graph {graph}; they count from 0 to {}", graphs - 1);
        };
        ensure!(!std::mem::replace(is_used, true), "graph {graph} is listed twice");
    }
    let [training, validation, test] = parts;
    ensure!(!test.is_empty(), "it has no test graphs");
    if training.is_empty() {
        training.extend((0..graphs).filter(|&graph| !is_used[graph]));
    }
    if validation.is_empty() {
        training.shuffle(random);
        *validation = training.split_off(training.len() - training.len().div_ceil(9));
    }
    ensure!(training.len() >= 2, "it leaves fewer than two graphs for training");
    Ok(())
}
