//! What the commands print and write. Each line of a `.jsonl` here is a run of release 1:
//!
//! - `line`: the arguments;
//! - `keys`: the path and type of each key that `--json` printed;
//! - `equal`: the printed values that depend on the input alone;
//! - `files`: what it wrote, with a table's `columns`, its `numbers` if they depend on the input
//!   alone, a JSON file's `keys`, and an archive's `arrays`.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::{assert_close, folder_with_inputs, json_of, numbers, records, strings};

#[test]
fn commands_on_files() {
    replay(include_str!("files.jsonl"));
}

#[test]
fn studies() {
    replay(include_str!("studies.jsonl"));
}

#[test]
fn all_studies_at_once() {
    replay(include_str!("reproduce.jsonl"));
}

#[cfg(target_os = "linux")]
#[test]
fn tables_that_only_linux_has() {
    replay(include_str!("linux.jsonl"));
}

#[cfg(feature = "gnn")]
#[test]
fn classification() {
    replay(include_str!("classification.jsonl"));
}

/// The runs share a folder, so that one can read what another wrote.
fn replay(runs: &str) {
    let folder = folder_with_inputs();
    assert!(!runs.is_empty());
    for run in records(runs) {
        let line = run["line"].as_str().unwrap();
        let printed = json_of(folder.path(), line);
        assert_keys(&printed, &run["keys"], line);
        for (key, expected) in run["equal"].as_object().unwrap() {
            let what = format!("fgt {line}: {key}");
            match (printed[key].as_f64(), expected.as_f64()) {
                (Some(found), Some(expected)) => assert_close(&[found], &[expected], &what),
                _ => assert_eq!(&printed[key], expected, "{what}"),
            }
        }
        for (name, expected) in run["files"].as_object().unwrap() {
            assert_file(&folder.path().join(name), expected, &format!("fgt {line}: {name}"));
        }
    }
}

fn assert_file(path: &Path, expected: &Value, what: &str) {
    let bytes = std::fs::read(path).expect(what);
    assert!(!bytes.is_empty(), "{what}");
    if let Some(keys) = expected.get("keys") {
        assert_keys(&serde_json::from_slice(&bytes).expect(what), keys, what);
    }
    for array in expected.get("arrays").map(strings).unwrap_or_default() {
        let entry = format!("{array}.npy");
        assert!(bytes.windows(entry.len()).any(|name| name == entry.as_bytes()), "{what}: {array}");
    }
    let Some(columns) = expected.get("columns").map(strings) else { return };
    let text = String::from_utf8(bytes).expect(what);
    // Scripts read columns by place as well as by name, so new ones come last.
    let mut rows = text.lines().map(|row| row.split([',', '\t']).take(columns.len()));
    assert_eq!(rows.next().unwrap().collect::<Vec<_>>(), columns, "{what}");
    if let Some(expected) = expected.get("numbers") {
        let found: Vec<f64> = rows.flatten().filter_map(|cell| cell.parse().ok()).collect();
        assert_close(&found, &numbers(expected), what);
    }
}

fn assert_keys(value: &Value, expected: &Value, what: &str) {
    let mut found = BTreeSet::new();
    collect_keys(value, "", &mut found);
    for key in strings(expected) {
        assert!(found.contains(key), "{what}: no {key} among {found:?}");
    }
}

/// Each path is entered bare, which is how a key that may be null is recorded, and with its type.
fn collect_keys(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    keys.insert(path.into());
    let kind = match value {
        Value::Null => return,
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            return items.iter().for_each(|item| collect_keys(item, &format!("{path}[]"), keys));
        }
        Value::Object(entries) => {
            return entries
                .iter()
                .for_each(|(key, entry)| collect_keys(entry, &format!("{path}.{key}"), keys));
        }
    };
    keys.insert(format!("{path}: {kind}"));
}
