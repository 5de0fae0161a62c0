//! The flags, JSON keys and columns that release 3 added, and the files that it stored.
//!
//! Each line of a `.jsonl` here is a run of release 3:
//!
//! - `line`: the arguments;
//! - `prints`: a pattern of what `--json` printed;
//! - `writes`: a pattern of each file, where a table is a list of rows and the first is its header.
//!
//! A value may have more keys than its pattern, and a list may go on after it. So new columns come
//! last, for scripts that read them by place. `<number>` and `<string>` stand for any value of that
//! type, `<optional number>` for a number or null, and `<any>` for whatever is there. The pattern
//! `{"<some>": [a, b]}` asks for a list with an item like a and one like b, in any places, since
//! the studies' tables may gain rows.

use std::fmt::Display;
use std::path::Path;
use std::process::Output;

use assert_cmd::Command;
use serde_json::Value;

use crate::workspace;

const TOLERANCE: f64 = 1e-9;

#[test]
fn commands_on_files() {
    replay(include_str!("files.jsonl"));
}

#[test]
fn smooth_spectra_and_a_stored_decomposition() {
    replay(include_str!("smooth.jsonl"));
}

/// The last run redraws a stored study, which is cut down to the rows of one graph.
#[test]
fn studies() {
    replay(include_str!("studies.jsonl"));
}

/// Each line of `flags.txt` has some commands, and then the arguments that they all came to accept.
#[test]
fn every_new_flag_and_named_value_is_accepted() {
    let folder = workspace();
    // Arguments are checked in order, so `--help` is reached only if all before it are accepted.
    let accepts = |line: &str| fgt(folder.path(), line, "--help").status.success();
    assert!(!accepts("fill --no-such-flag") && !accepts("fill --layout no-such-layout"));

    for line in include_str!("flags.txt").lines() {
        let (commands, flags) = line.split_once(": ").unwrap();
        for command in commands.split(' ') {
            for flag in flags.split(" | ") {
                assert!(accepts(&format!("{command} {flag}")), "fgt {command} {flag}");
            }
        }
    }
}

fn fgt(folder: &Path, line: &str, last_flag: &str) -> Output {
    let arguments = line.split(' ').chain([last_flag]);
    Command::new(env!("CARGO_BIN_EXE_fgt")).current_dir(folder).args(arguments).output().unwrap()
}

/// The runs share a folder, so that one can read what another wrote.
fn replay(runs: &str) {
    let folder = workspace();
    assert!(!runs.is_empty());
    for run in runs.lines() {
        let run: Value = serde_json::from_str(run).unwrap();
        let line = run["line"].as_str().unwrap();
        let Output { status, stdout, stderr } = fgt(folder.path(), line, "--json");
        assert!(status.success(), "fgt {line}: {}", String::from_utf8_lossy(&stderr));
        let printed = serde_json::from_slice(&stdout).unwrap();
        assert_eq!(misfit(&printed, &run["prints"]), None, "fgt {line}");
        for (name, pattern) in run["writes"].as_object().unwrap() {
            let what = format!("fgt {line}: {name}");
            let bytes = std::fs::read(folder.path().join(name)).expect(&what);
            assert_eq!(misfit(&content(name, &bytes), pattern), None, "{what}");
        }
    }
}

fn content(name: &str, bytes: &[u8]) -> Value {
    let cell = |text: &str| text.parse::<f64>().map_or_else(|_| Value::from(text), Value::from);
    match name.rsplit('.').next() {
        Some("json") => serde_json::from_slice(bytes).unwrap(),
        Some("csv") => {
            let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(bytes);
            reader
                .into_records()
                .map(|row| Value::from_iter(row.unwrap().iter().map(cell)))
                .collect()
        }
        _ => Value::Null,
    }
}

/// Where and how `value` first departs from `pattern`, if it does.
fn misfit(value: &Value, pattern: &Value) -> Option<String> {
    let fits = match (value, pattern) {
        (Value::Array(rows), Value::Object(entries)) if entries.contains_key("<some>") => {
            let mut wanted = entries["<some>"].as_array().unwrap().iter();
            let absent = wanted.find(|row| rows.iter().all(|own| misfit(own, row).is_some()));
            return absent.map(|row| format!(" has nothing like {row}"));
        }
        (Value::Object(_), Value::Object(entries)) => {
            return entries.iter().find_map(|(key, entry)| misfit_at(key, value.get(key), entry));
        }
        (Value::Array(_), Value::Array(items)) => {
            let mut items = items.iter().enumerate();
            return items.find_map(|(index, item)| misfit_at(index, value.get(index), item));
        }
        (Value::Number(found), Value::Number(expected)) => {
            (found.as_f64().unwrap() - expected.as_f64().unwrap()).abs() < TOLERANCE
        }
        _ => match pattern.as_str() {
            Some("<any>") => true,
            Some("<number>") => value.is_number(),
            Some("<optional number>") => value.is_number() || value.is_null(),
            Some("<string>") => value.is_string(),
            _ => value == pattern,
        },
    };
    (!fits).then(|| format!(" is {value}, not {pattern}"))
}

fn misfit_at(place: impl Display, part: Option<&Value>, pattern: &Value) -> Option<String> {
    let fault = match part {
        Some(part) => misfit(part, pattern)?,
        None => " is missing".into(),
    };
    Some(format!("[{place}]{fault}"))
}
