use std::process::ExitCode;

use fgt::Comparison;
use fgt_chain::Random;

use super::Outcome;

#[test]
fn the_clustering_study_runs_from_rust() -> Outcome {
    implements!(Comparison => Default);
    let _: fn() -> ExitCode = fgt::run;
    let folder = tempfile::tempdir()?;
    let comparison = Comparison::default().clusterer("mine", Random::default()).quick().seed(1u64);
    let summary: String = comparison.write(folder.path())?;
    assert!(summary.contains("mine") && folder.path().join("clustering.csv").is_file());
    Ok(())
}
