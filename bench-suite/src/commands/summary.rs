//! Remembers which columns were read from the user's tables, so that every command can report them
//! with its result.

use std::sync::{Mutex, PoisonError};

use fgt_formats::internal::Summary;
use serde_json::{Value, json};

/// Files are read in many places, but the result is printed in one. A global saves every command
/// from passing the summary along.
static READ: Mutex<Option<Summary>> = Mutex::new(None);

/// Records what was read. A summary without channels is that of coordinates, and is merged into the
/// earlier summary of the signal.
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
        "time_range": summary.time_range,
        "left_out": summary.left_out,
    });
    Some((json, summary.to_string()))
}
