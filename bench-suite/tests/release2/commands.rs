//! The flags, JSON keys and columns that release 2 added, and the models that it stored.
//!
//! Each line of a `.jsonl` here is a run of release 2:
//!
//! - `line`: the arguments;
//! - `prints`: a pattern of what `--json` printed;
//! - `writes`: a pattern of each file, where a table is a list of rows and the first is its header.
//!
//! A value may have more keys than its pattern, and a list may go on after it. So new columns come
//! last, for scripts that read them by place. `<number>`, `<string>` and `<boolean>` stand for any
//! value of that type, and `<any>` for whatever is there.

use std::path::Path;
use std::process::Output;

use assert_cmd::Command;
use serde_json::Value;

use crate::workspace;

/// Models compute in single precision, whose last bits follow the processor.
#[cfg(feature = "gnn")]
const SINGLE_PRECISION: f64 = 1e-4;
const DOUBLE_PRECISION: f64 = 1e-9;

#[test]
fn commands_on_files() {
    replay(include_str!("files.jsonl"), DOUBLE_PRECISION);
}

#[test]
fn studies() {
    replay(include_str!("studies.jsonl"), DOUBLE_PRECISION);
}

#[cfg(feature = "gnn")]
#[test]
fn classification() {
    replay(include_str!("classification.jsonl"), DOUBLE_PRECISION);
}

#[cfg(feature = "gnn")]
#[test]
fn stored_models_predict_as_they_did() {
    replay(include_str!("models.jsonl"), SINGLE_PRECISION);
}

/// Each line of `flags.txt` has some commands, and then the arguments that they all came to accept.
#[test]
fn every_new_flag_and_named_value_is_accepted() {
    let folder = workspace();
    // Arguments are checked in order, so `--help` is reached only if all before it are accepted.
    let accepts = |line: &str| fgt(folder.path(), line, "--help").status.success();
    assert!(!accepts("fill --no-such-flag") && !accepts("fill --isolated no-such-action"));

    for line in include_str!("flags.txt").lines() {
        let (commands, flags) = line.split_once(": ").unwrap();
        for command in commands.split(' ') {
            for flag in flags.split(" | ") {
                assert!(accepts(&format!("{command} {flag}")), "fgt {command} {flag}");
            }
        }
    }
}

#[test]
fn ids_that_the_graph_lacks_are_refused_by_default() {
    let folder = workspace();
    let status = |line: &str| fgt(folder.path(), line, "--json").status.code();
    let fill = "fill net.csv levels.csv --id-column station -o whole.csv";
    assert_eq!(status("knn stations.csv -o net.csv"), Some(0));
    assert_eq!([status(fill), status(&format!("{fill} --isolated add"))], [Some(1), Some(0)]);
}

fn fgt(folder: &Path, line: &str, last_flag: &str) -> Output {
    let arguments = line.split(' ').chain([last_flag]);
    Command::new(env!("CARGO_BIN_EXE_fgt")).current_dir(folder).args(arguments).output().unwrap()
}

/// The runs share a folder, so that one can read what another wrote.
fn replay(runs: &str, tolerance: f64) {
    let folder = workspace();
    assert!(!runs.is_empty());
    for run in runs.lines() {
        let run: Value = serde_json::from_str(run).unwrap();
        let line = run["line"].as_str().unwrap();
        let Output { status, stdout, stderr } = fgt(folder.path(), line, "--json");
        assert!(status.success(), "fgt {line}: {}", String::from_utf8_lossy(&stderr));
        let printed = serde_json::from_slice(&stdout).unwrap();
        assert_fits(&printed, &run["prints"], tolerance, &format!("fgt {line}: "));
        for (name, pattern) in run["writes"].as_object().unwrap() {
            let what = format!("fgt {line}: {name}");
            let bytes = std::fs::read(folder.path().join(name)).expect(&what);
            assert_fits(&content(name, &bytes), pattern, tolerance, &what);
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

fn assert_fits(value: &Value, pattern: &Value, tolerance: f64, what: &str) {
    let assert_part = |part: Option<&Value>, pattern: &Value, what: String| {
        let Some(part) = part else { panic!("{what} is missing") };
        assert_fits(part, pattern, tolerance, &what);
    };
    let fits = match pattern {
        Value::Object(entries) => {
            for (key, pattern) in entries {
                assert_part(value.get(key), pattern, format!("{what}.{key}"));
            }
            value.is_object()
        }
        Value::Array(items) => {
            for (index, pattern) in items.iter().enumerate() {
                assert_part(value.get(index), pattern, format!("{what}[{index}]"));
            }
            value.is_array()
        }
        Value::Number(number) => {
            value.as_f64().is_some_and(|found| (found - number.as_f64().unwrap()).abs() < tolerance)
        }
        _ => match pattern.as_str() {
            Some("<any>") => true,
            Some("<number>") => value.is_number(),
            Some("<string>") => value.is_string(),
            Some("<boolean>") => value.is_boolean(),
            _ => value == pattern,
        },
    };
    assert!(fits, "{what} is {value}, not {pattern}");
}
