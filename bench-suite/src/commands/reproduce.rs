use anyhow::Result;
use clap::FromArgMatches;
use serde_json::{Map, json};

use super::options::{StudyCommand, StudyOptions, folder_output};
use super::{Output, clustering, complexity, denoising, figures, speed};
use crate::report::{Record, index};

/// Run five studies on built-in data, and write one page with all their results
///
/// The studies are complexity, speed, clustering, denoising and figures. Each gets a folder of its
/// own beside the page, index.html.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fgt reproduce\n  fgt reproduce --quick --out /tmp/reports")]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        let root = self.study.folder("")?;
        let options = &self.study.figures;
        let studies = [
            Self::run_one::<complexity::Args>,
            Self::run_one::<speed::Args>,
            Self::run_one::<clustering::Args>,
            Self::run_one::<denoising::Args>,
            Self::run_one::<figures::Args>,
        ];
        let mut files = Vec::new();
        for run in studies {
            files.extend(run(&self, seed)?);
        }
        let reports = index::find(&root);
        files.extend(index::write(&root, &reports, &options.formats, &options.style.get()?)?);
        let names: Vec<&String> = reports.iter().map(|report| &report.0).collect();
        let text = format!("Open {}", root.join("index.html").display());
        Ok(folder_output(Map::from_iter([("studies".into(), json!(names))]), &text, &root, &files))
    }

    /// Runs a study with its default options, and returns the paths of its files below the root
    /// folder. The report records the command that would run this study alone.
    fn run_one<C: StudyCommand + clap::Args + FromArgMatches>(
        &self,
        seed: u64,
    ) -> Result<Vec<String>> {
        let name = C::STUDY.name();
        let mut words = vec![name.clone()];
        if self.study.quick {
            words.push("--quick".into());
        }
        // Parsing a command line gives every other option its default.
        let matches = C::augment_args(clap::Command::new("study")).try_get_matches_from(&words)?;
        let command = C::from_arg_matches(&matches)?;

        words.insert(0, "fgt".into());
        if seed != 0 {
            words.push(format!("--seed={seed}"));
        }
        let record = Record::of_command(C::STUDY, seed, words.into_iter());
        let folder = self.study.folder("")?.join(&name);
        let (_, files) = command.write(record, &folder, &self.study.figures, seed)?;
        Ok(files.into_iter().map(|file| format!("{name}/{file}")).collect())
    }
}
