//! A command's result, with what was read from the user's tables, as JSON or as text.

use std::sync::{Mutex, PoisonError};

use fgt_formats::internal::Summary;
use serde_json::{Value, json};

pub(super) struct Output {
    json: Value,
    text: Option<String>,
}

impl Output {
    /// `json` is an object. As text, it is a line for each key.
    pub(super) fn new(json: Value) -> Self {
        Self { json, text: None }
    }

    pub(super) fn with_text(self, text: String) -> Self {
        Self { text: Some(text), ..self }
    }

    /// The text to print, with what was read from the user's tables.
    pub(super) fn render(mut self, as_json: bool) -> String {
        let (read_json, read_line) = take_read().unzip();
        if as_json {
            if let Some(read) = read_json {
                self.json["read"] = read;
            }
            return self.json.to_string();
        }
        if let Some(text) = self.text {
            return read_line.map(|line| format!("Read: {line}\n\n")).unwrap_or_default() + &text;
        }
        if let Some(line) = read_line {
            self.json["read"] = line.into();
        }
        let entries = || self.json.as_object().into_iter().flatten();
        let width = entries().map(|entry| entry.0.len()).max().unwrap_or(0);
        entries()
            .map(|(key, value)| format!("{:width$}  {}\n", key.replace('_', " "), plain(value)))
            .collect()
    }
}

/// A JSON value as text, without quotes or brackets.
fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(entries) => {
            let pairs = entries.iter().map(|(key, value)| format!("{key}: {}", plain(value)));
            pairs.collect::<Vec<_>>().join(", ")
        }
        // Ten significant digits hide the rounding error of a sum.
        Value::Number(number) if number.is_f64() => {
            let rounded: f64 =
                format!("{:.9e}", number.as_f64().unwrap_or_default()).parse().unwrap_or_default();
            format!("{rounded:?}").trim_end_matches(".0").into()
        }
        other => other.to_string(),
    }
}

/// Files are read in many places, but the result is printed in one. A global saves every command
/// from passing the summary along.
static READ: Mutex<Option<Summary>> = Mutex::new(None);

/// Records what was read. A summary without channels is that of coordinates, and is merged into the
/// earlier summary of the signal.
pub(super) fn note_read(summary: Summary) {
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    *read = Some(match read.take() {
        Some(signal) if summary.channels == 0 => {
            Summary { coordinates: summary.coordinates, ..signal }
        }
        _ => summary,
    });
}

/// What was read, as JSON and as one line.
fn take_read() -> Option<(Value, String)> {
    let summary = READ.lock().unwrap_or_else(PoisonError::into_inner).take()?;
    let json = json!({
        "key": summary.key,
        "channels": summary.channels,
        "coordinates": summary.coordinates,
        "time": summary.time,
        "time_step": summary.time_step,
        "time_range": summary.time_range,
        "left_out": summary.left_out,
    });
    Some((json, summary.to_string()))
}
