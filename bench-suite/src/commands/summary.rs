//! What the run read from users' tables, which every command reports with its result.

use std::sync::{Mutex, PoisonError};

use fgt_formats::internal::Summary;
use serde_json::{Value, json};

/// Commands read deep inside their work, and all end in one place. This spares each the carrying.
static READ: Mutex<Option<Summary>> = Mutex::new(None);

/// Notes a read. That of coordinates adds to that of a signal.
pub(super) fn note(summary: Summary) {
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    *read = Some(match read.take() {
        Some(signal) if summary.channels == 0 => {
            Summary { coordinates: summary.coordinates, ..signal }
        }
        _ => summary,
    });
}

/// What was read, as JSON and as one line.
pub(super) fn take() -> Option<(Value, String)> {
    let summary = READ.lock().unwrap_or_else(PoisonError::into_inner).take()?;
    let json = json!({
        "key": summary.key,
        "channels": summary.channels,
        "coordinates": summary.coordinates,
        "time": summary.time,
        "time_step": summary.time_step,
        "left_out": summary.left_out,
    });
    Some((json, summary.to_string()))
}
