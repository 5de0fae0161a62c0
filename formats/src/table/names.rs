//! Names for the channels that have no heading or label.

/// Replaces each empty label with its channel's default name.
pub(crate) fn with_default_names(labels: Vec<String>) -> Vec<String> {
    let defaults = default_names(labels.len());
    let choose = |(label, default): (String, _)| if label.is_empty() { default } else { label };
    labels.into_iter().zip(defaults).map(choose).collect()
}

/// Returns `value` for a single column, and `value1`, `value2`, … for several.
pub(crate) fn default_names(columns: usize) -> Vec<String> {
    (1..=columns)
        .map(|column| if columns == 1 { "value".into() } else { format!("value{column}") })
        .collect()
}
