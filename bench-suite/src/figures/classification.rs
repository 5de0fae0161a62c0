//! The loss curves and the two tables of the paper's section 8.4, on graph classification.

use anyhow::Result;
use fgt_frontend::score::mean_and_deviation;
use fgt_plot::{Axis, Chart, Line, Series};

use super::{Figure, Presentation};
use crate::tables::rows::{Accuracy, DatasetStatistics, Loss};
use crate::tables::{Summary, Tables, duration, grouped, intervals};

/// The mean and deviation of the test accuracy that the paper reports.
const PAPER: [(&str, f64, f64); 3] =
    [("MUTAG", 90.8, 2.50), ("PROTEINS", 78.3, 2.26), ("DD", 82.9, 2.55)];

fn model_title(model: &str) -> &str {
    match model {
        "fgconv" => "FGConv-Sum",
        "identity" => "control: G = identity",
        "random" => "control: random clustering",
        other => other,
    }
}

pub(crate) fn present(tables: &Tables) -> Result<Presentation> {
    let accuracies: Vec<Accuracy> = tables.get()?;
    let losses: Vec<Loss> = tables.get()?;
    let statistics: Vec<DatasetStatistics> = tables.get()?;
    let first_repeat = grouped(losses.iter().filter(|row| row.repeat == 1), |row| &row.model);
    let charts = first_repeat.iter().map(|(model, losses)| loss_chart(model, losses, &accuracies));

    let name = statistics.first().map_or("", |row| &row.dataset);
    let paper = PAPER.iter().find(|entry| entry.0 == name);
    let mut rows = accuracy_rows(&accuracies);
    let measured =
        rows.iter().map(|row| format!("{}: {}", row[0], row[1])).collect::<Vec<_>>().join("; ");
    if let Some((_, mean, deviation)) = paper {
        let (mean, deviation) = (format!("{mean:.1}"), format!("{deviation:.1}"));
        rows.push(
            ["FGConv-Sum, as the paper reports", &mean, &deviation, "–", "–"]
                .map(String::from)
                .into(),
        );
    }

    let claim = paper.map(|(_, mean, deviation)| {
        let reported =
            format!("FGConv-Sum classifies {name} with {mean:.1} ± {deviation:.1}% accuracy.");
        (reported, format!("{measured}."))
    });
    let of_losses = format!(
        "Losses on {name} in the first repeat. The vertical line marks the epoch whose weights are kept."
    );
    let caption = format!(
        "Test accuracy on {name} in per cent: its mean and standard deviation over the splits. \
         FGConv's lead is its accuracy minus the control's on the same splits. Brackets hold 95% \
         intervals."
    );
    let header = "model, accuracy, deviation, FGConv's lead, time per epoch";
    Ok(Presentation {
        findings: None,
        figures: vec![Figure::charts("losses", &of_losses, 3, charts)],
        summaries: vec![
            statistics_summary(&statistics),
            Summary::new("summary", &caption, header, rows),
        ],
        claims: claim.into_iter().collect(),
        method: method(&accuracies, &statistics),
    })
}

fn loss_chart(model: &str, losses: &[&Loss], accuracies: &[Accuracy]) -> Chart {
    let curve = |label, look, line, loss: fn(&Loss) -> f32| {
        let points = losses.iter().map(|row| (row.epoch as f64, loss(row).into()));
        Series::curve(label, look, line, points.collect())
    };
    let series = [
        curve("training", 0, Line::Solid, |row| row.training_loss),
        curve("validation", 1, Line::Dashed, |row| row.validation_loss),
    ];
    let first = accuracies.iter().filter(|row| row.repeat == 1 && row.model == model);
    let kept = first.map(|row| (row.best_epoch as f64, "kept".into()));
    Chart::new(model_title(model), Axis::whole("epoch"), Axis::log("cross-entropy"), series)
        .with_marks(kept.collect())
}

/// For each model: its title, accuracy, deviation, FGConv's lead, and the time of an epoch.
fn accuracy_rows(accuracies: &[Accuracy]) -> Vec<Vec<String>> {
    let between = |low: Option<f64>, high: Option<f64>| {
        low.zip(high).map_or_else(String::new, |(low, high)| format!(" [{low:.1}, {high:.1}]"))
    };
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (interval, (model, runs)) in
        intervals(accuracies).iter().zip(grouped(accuracies, |row| &row.model))
    {
        let (mean, deviation) = mean_and_deviation(runs.iter().map(|row| row.accuracy));
        let epoch = runs.iter().map(|row| row.seconds).sum::<f64>()
            / runs.iter().map(|row| row.epochs as f64).sum::<f64>();
        let lead = interval.lead.map(|lead| {
            format!("{lead:.1}{}", between(interval.lead_low, interval.lead_high)).replace('-', "−")
        });
        rows.push(vec![
            model_title(model).into(),
            format!("{mean:.1}{}", between(interval.low, interval.high)),
            format!("{deviation:.1}"),
            lead.unwrap_or_else(|| "–".into()),
            duration(epoch),
        ]);
    }
    rows
}

fn statistics_summary(statistics: &[DatasetStatistics]) -> Summary {
    let describe = |row: &DatasetStatistics| {
        let counts =
            [row.graphs, row.classes, row.max_nodes, row.min_nodes].map(|count| count.to_string());
        let means = [row.mean_nodes, row.mean_edges].map(|mean| format!("{mean:.2}"));
        [&[row.dataset.clone()][..], &counts, &means, &[duration(row.chain_seconds)]].concat()
    };
    Summary::new(
        "statistics",
        "The data set.",
        "data set, graphs, classes, max. nodes, min. nodes, mean nodes, mean edges, \
    time for chains",
        statistics.iter().map(describe),
    )
}

fn method(accuracies: &[Accuracy], statistics: &[DatasetStatistics]) -> String {
    let repeats = accuracies.iter().map(|row| row.repeat).max().unwrap_or(0);
    let file = statistics.first().and_then(|row| row.splits.as_ref());
    let splits = file
        .map_or(format!("{repeats} random 80/10/10 splits"), |own| format!("The folds of {own}"));
    let has_preset = statistics.iter().any(|row| row.preset.is_some());
    let selection = match statistics.first().map_or(0, |row| row.searched) {
        0 if has_preset => {
            "The settings are those of the authors' script, unless the command overrides them."
                .into()
        }
        0 => "Hyperparameters were fixed beforehand.".into(),
        count => format!(
            "For each split, the best of {count} combinations from the paper's grid of \
             hyperparameters was chosen by validation loss; the controls use the same choice."
        ),
    };
    format!(
        "{splits} are used for every model. The weights of the epoch with the lowest \
         validation loss are kept, and the test graphs are scored once. {selection} The \
         intervals are Student's t intervals. All splits come from the same graphs, so the \
         intervals reflect the randomness of splitting and training, but not that of drawing \
         another sample of graphs."
    )
}
