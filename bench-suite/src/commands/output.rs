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

    pub(super) fn render(self, as_json: bool) -> String {
        if as_json {
            return self.json.to_string();
        }
        let entries = || self.json.as_object().into_iter().flatten();
        let width = entries().map(|entry| entry.0.len()).max().unwrap_or(0);
        self.text.unwrap_or_else(|| {
            entries()
                .map(|(key, value)| format!("{:width$}  {}\n", key.replace('_', " "), plain(value)))
                .collect()
        })
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(entries) => entries
            .iter()
            .map(|(key, value)| format!("{key}: {}", plain(value)))
            .collect::<Vec<_>>()
            .join(", "),
        // Ten digits hide the rounding in a sum, and nothing else.
        Value::Number(number) if number.is_f64() => {
            let rounded: f64 =
                format!("{:.9e}", number.as_f64().unwrap_or_default()).parse().unwrap_or_default();
            format!("{rounded:?}").trim_end_matches(".0").into()
        }
        other => other.to_string(),
    }
}
