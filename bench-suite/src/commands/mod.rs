//! The command line: each module parses one command's arguments, calls the work, and returns its
//! [`Output`].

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
mod summary;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use self::options::StudyCommand;
use self::output::Output;
use crate::system::{console, interrupt, restart};

/// Fast framelet transforms on graphs
///
/// A graph is clustered into a chain, the chain gives an orthonormal basis, and filter banks on that
/// basis give a tight frame that decomposes and rebuilds a signal exactly, in linear time.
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
    /// Seed of everything random
    #[arg(
        long,
        global = true,
        default_value_t = 0,
        help_heading = "Common options",
        display_order = 900
    )]
    seed: u64,
    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_parser = clap::value_parser!(u16).range(0..=1024), help_heading = "Common options", display_order = 900)]
    threads: Option<u16>,
    /// Print one JSON object instead of a table
    #[arg(long, global = true, help_heading = "Common options", display_order = 900)]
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
    /// Print the notices and licences of the code, fonts and data that this program holds
    #[command(alias = "licenses", after_help = "Example:\n  fgt licences > NOTICES.txt")]
    Licences,
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  fgt completions bash > ~/.local/share/bash-completion/completions/fgt"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the `fgt` command on this process's arguments. The status is 0, or 1 for bad input or a
/// failure; a wrong call exits with 2.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    restart::if_addresses_are_limited();
    interrupt::install();
    let json = cli.json;
    let printed = execute(cli).and_then(|output| {
        match writeln!(std::io::stdout(), "{}", output.render(json, summary::take()).trim_end()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    });
    printed.map_or_else(
        |error| {
            console::say("error", format!("{error:#}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Exits as clap does, for a combination of arguments that it cannot rule out itself.
fn wrong_call(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

fn execute(Cli { command, seed, threads, .. }: Cli) -> Result<Output> {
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
