//! The command line. Each module declares one command's arguments, calls the code that does the
//! work, and returns an [`Output`].
//!
//! The doc comments on the clap structs and their fields are the text of `--help`.

mod chain;
mod classify;
mod clustering;
mod complexity;
mod compress;
mod decompose;
mod denoise;
mod denoising;
mod dft;
mod figures;
mod fill;
mod generate;
mod info;
mod knn;
mod licences;
mod options;
mod output;
mod plot;
mod reconstruct;
mod redraw;
mod reproduce;
mod speed;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use self::options::StudyCommand;
use self::output::Output;
use crate::system::{console, interrupt, restart};

/// Fast framelet transforms on graphs
///
/// fgt clusters a graph's vertices, then clusters the clusters, and so on. The resulting graphs
/// form a chain: level 0 is the coarsest, the last level is the graph itself, and a level's
/// clusters are called its nodes. The chain gives an orthonormal basis. Filters in that basis split
/// a signal into bands, from which it can be rebuilt exactly. With the default Haar basis, both
/// directions take linear time.
///
/// A signal has one or more values at each vertex; each column of values is called a channel. "The
/// paper" is Decimated Framelet System on Graphs and Fast G-Framelet Transforms, by Zheng, Zhou,
/// Wang and Zhuang.
#[derive(Parser)]
#[command(
    name = "fgt",
    version,
    max_term_width = 100,
    after_help = "Examples:\n  fgt complexity --quick\n  fgt decompose roads.csv traffic.csv --bank sharp -o bands.npz"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Common options", next_display_order = 900)]
struct Common {
    /// The seed of all random choices
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
    /// The number of threads; it affects only the speed [default: one for each core]
    #[arg(long, global = true, value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    /// Print the result as one JSON object instead of as text
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    Complexity(complexity::Args),
    Speed(speed::Args),
    Clustering(clustering::Args),
    Denoising(denoising::Args),
    Figures(figures::Args),
    Classify(classify::Args),
    Reproduce(reproduce::Args),
    Redraw(redraw::Args),
    Info(info::Args),
    Generate(generate::Args),
    Knn(knn::Args),
    Chain(chain::Args),
    Dft(dft::Args),
    Decompose(decompose::Args),
    Reconstruct(reconstruct::Args),
    Fill(fill::Args),
    Denoise(denoise::Args),
    Compress(compress::Args),
    Plot(Box<plot::Args>),
    /// Print the licences of the code, fonts and data built into this program
    #[command(alias = "licenses", after_help = "Example:\n  fgt licences > NOTICES.txt")]
    Licences,
    /// Print a script that gives your shell tab completion for fgt
    #[command(
        after_help = "Example:\n  fgt completions bash > ~/.local/share/bash-completion/completions/fgt"
    )]
    Completions {
        /// The shell that the script is for
        shell: clap_complete::Shell,
    },
}

/// Runs the `fgt` command on this process's arguments.
///
/// The exit status is 0 on success, and 1 for bad input or any other failure. If the arguments
/// themselves are wrong, the process exits with status 2 and this function does not return.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    restart::if_addresses_are_limited();
    interrupt::install();
    match execute_and_print(cli) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::say("error", format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn execute_and_print(cli: Cli) -> Result<()> {
    let as_json = cli.common.json;
    let output = execute(cli)?;
    let text = output.render(as_json);
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        // A closed pipe is not a failure: a reader such as `head` has seen all that it wants.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn execute(Cli { command, common: Common { seed, threads, .. } }: Cli) -> Result<Output> {
    rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0).into()).build_global()?;
    match command {
        Command::Complexity(args) => args.publish(seed),
        Command::Speed(args) => args.publish(seed),
        Command::Clustering(args) => args.publish(seed),
        Command::Denoising(args) => args.publish(seed),
        Command::Figures(args) => args.publish(seed),
        Command::Classify(args) => args.run(seed),
        Command::Reproduce(args) => args.run(seed),
        Command::Redraw(args) => args.run(),
        Command::Info(args) => args.run(),
        Command::Generate(args) => args.run(seed),
        Command::Knn(args) => args.run(),
        Command::Fill(args) => args.run(seed),
        Command::Chain(args) => args.run(seed),
        Command::Dft(args) => args.run(seed),
        Command::Decompose(args) => args.run(seed),
        Command::Reconstruct(args) => args.run(),
        Command::Denoise(args) => args.run(seed),
        Command::Compress(args) => args.run(seed),
        Command::Plot(args) => args.run(seed),
        Command::Licences => Ok(licences::output()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "fgt", &mut script);
            let script = String::from_utf8(script)?;
            Ok(Output::new(serde_json::json!({ "script": script })).with_text(script))
        }
    }
}
