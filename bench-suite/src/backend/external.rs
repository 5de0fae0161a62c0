//! The clusterer `cmd:PROGRAM ARG…`, which runs the user's own program.
//!
//! For each level, the program gets three more arguments: the path of the graph as a Matrix Market
//! file, the number of clusters wanted, and a seed. It prints one whole number for each vertex, the
//! label of its cluster, each on a line of its own.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Once;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use fgt_transform::chain::Error;
use fgt_transform::chain::internal::{noise_warning, partition_from_whole_numbers};
use fgt_transform::{Clusterer, Graph, Partition};

use crate::system::{console, interrupt};

/// An error message quotes this many bytes from the end of the program's stderr.
const STDERR_SHOWN: u64 = 2000;
/// A program is stopped if it prints more than this many bytes for each vertex, plus a megabyte.
const BYTES_PER_LABEL: u64 = 64;
const MAX_STDERR: u64 = 1 << 30;
/// Ctrl-C reaches the program too. It gets this long to print a message and exit, before it is
/// killed.
const GRACE: Duration = Duration::from_millis(300);

pub(super) struct External {
    program: String,
    arguments: Vec<String>,
}

/// Splits `command` into words as a shell would. A backslash escapes the next character, unless
/// `separates_folders` says that it is the path separator, as on Windows.
fn split(command: &str, separates_folders: bool) -> Option<Vec<String>> {
    if !separates_folders {
        return shlex::split(command);
    }
    // No argument can hold a NUL, so that may stand in for the backslash.
    let words = shlex::split(&command.replace('\\', "\0"))?;
    Some(words.iter().map(|word| word.replace('\0', "\\")).collect())
}

impl External {
    /// Quotes group words as in a shell, but no shell runs and nothing is expanded.
    pub(super) fn new(command: &str) -> Result<Self> {
        let mut arguments =
            split(command, cfg!(windows)).context("the command has an unclosed quote")?;
        ensure!(!arguments.is_empty(), "cmd: needs a program, as in 'cmd:python3 louvain.py'");
        Ok(Self { program: arguments.remove(0), arguments })
    }

    fn run(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition> {
        let folder = tempfile::tempdir()?;
        let input = folder.path().join("graph.mtx");
        let output = folder.path().join("stdout");
        let errors = folder.path().join("stderr");
        fgt_formats::write_graph(&input, graph)?;
        let mut command = Command::new(&self.program);
        // The seed is cut to 31 bits, which random generators accept in every language.
        let numbers = [count.to_string(), (seed >> 33).to_string()];
        command.args(&self.arguments).arg(&input).args(numbers);
        command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
        let mut child = interrupt::spawn(&mut command).context("cannot start it")?;

        let most_output = BYTES_PER_LABEL * graph.vertex_count() as u64 + (1 << 20);
        let limits = [(&*output, most_output), (&*errors, MAX_STDERR)];
        let labels = wait(&mut child, limits).and_then(|status| {
            ensure!(status.success(), "it ended with {status}");
            parse_labels(&String::from_utf8_lossy(&std::fs::read(&output)?), graph.vertex_count())
        });
        labels.map_err(|error| match stderr_tail(&errors).unwrap_or_default().trim() {
            "" => error,
            text => anyhow!("{error:#}; its stderr:\n{text}"),
        })
    }
}

impl Clusterer for External {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        let failed = |error: anyhow::Error| {
            Error::Backend(format!("the clusterer '{}' failed: {error:#}", self.program).into())
        };
        interrupt::deferred(|| self.run(graph, count, seed)).map_err(failed)
    }
}

/// Waits for `child`, and polls it less often the longer it runs. It is killed if the command is
/// interrupted, or if one of the files in `limits` grows beyond its size in bytes.
fn wait(child: &mut Child, limits: [(&Path, u64); 2]) -> Result<ExitStatus> {
    let start = Instant::now();
    let mut interrupted = None;
    loop {
        let status = child.try_wait()?;
        let exceeds =
            |&(path, limit): &(&Path, u64)| path.metadata().is_ok_and(|own| own.len() > limit);
        let flooding = limits.iter().any(exceeds);
        let overdue = interrupt::requested()
            && (status.is_some() || interrupted.get_or_insert_with(Instant::now).elapsed() > GRACE);
        if flooding || overdue {
            child.kill()?;
            child.wait()?;
            ensure!(!flooding, "it printed far more than one label for each vertex");
            bail!("interrupted");
        }
        if let Some(status) = status {
            return Ok(status);
        }
        let pause = (start.elapsed() / 50).min(Duration::from_millis(20));
        std::thread::sleep(pause.max(Duration::from_micros(200)));
    }
}

fn parse_labels(text: &str, vertices: usize) -> Result<Partition> {
    let lines = || text.lines().map(str::trim).zip(1..).filter(|line| !line.0.is_empty());
    let printed = lines().count();
    ensure!(
        printed == vertices,
        "it printed {printed} lines for {vertices} vertices; it must print one label on each \
         line, and send everything else to stderr"
    );
    let label = |(text, line): (&str, usize)| {
        let number = text.parse::<i128>().ok().or_else(|| {
            text.parse::<f64>().ok().filter(|value| value.fract() == 0.0).map(|value| value as i128)
        });
        number.with_context(|| {
            format!("line {line} of its output is {:?}, not a whole number", format!("{text:.40}"))
        })
    };
    let labels: Vec<i128> = lines().map(label).collect::<Result<_>>()?;
    if let Some(warning) = noise_warning(labels.iter().copied()) {
        static WARNED: Once = Once::new();
        WARNED.call_once(|| console::warn(warning));
    }
    Ok(partition_from_whole_numbers(labels.into_iter()))
}

fn stderr_tail(path: &Path) -> std::io::Result<String> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(STDERR_SHOWN)))?;
    file.take(STDERR_SHOWN).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes)
        .replace(|letter: char| letter.is_control() && letter != '\n', " "))
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn backslashes_are_kept_where_they_separate_folders() {
        let command = r#"tools\my\louvain.exe "C:\My Data\" 'a\b'"#;
        assert_eq!(
            split(command, true).unwrap(),
            [r"tools\my\louvain.exe", r"C:\My Data\", r"a\b"]
        );
        assert_eq!(split(r"my\ tool -x", false).unwrap(), ["my tool", "-x"]);
    }
}
