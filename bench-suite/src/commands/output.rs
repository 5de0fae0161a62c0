//! A command's result, as JSON or as text.

use serde_json::Value;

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

    /// The text to print. `read` describes what was read from the user's tables, both as JSON and
    /// as one line.
    pub(super) fn render(mut self, as_json: bool, read: Option<(Value, String)>) -> String {
        let (read_json, read_line) = read.unzip();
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
        Value::Object(entries) => entries
            .iter()
            .map(|(key, value)| format!("{key}: {}", plain(value)))
            .collect::<Vec<_>>()
            .join(", "),
        // Ten significant digits hide the rounding error of a sum.
        Value::Number(number) if number.is_f64() => {
            let rounded: f64 =
                format!("{:.9e}", number.as_f64().unwrap_or_default()).parse().unwrap_or_default();
            format!("{rounded:?}").trim_end_matches(".0").into()
        }
        other => other.to_string(),
    }
}
