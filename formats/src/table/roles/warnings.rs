//! Warns wherever the roles rest on a guess that the user might not expect. Each warning names the
//! flag that overrides the guess.

use super::{Layout, Roles};
use crate::Reader;
use crate::table::{COORDINATE_FLAG, ID_FLAG, Purpose, SIGNAL_FLAG, Sheet, TIME_FLAG};

/// Warns of columns that were left out unasked, and of columns that might hold ids.
pub(super) fn warn(roles: &Roles, sheet: &Sheet, purpose: Purpose, reader: &mut Reader) {
    let user_chose_values = match purpose {
        // In a wide table the flag chooses rows, not columns.
        Purpose::Signal => !reader.signal_columns.is_empty() && roles.layout != Layout::Wide,
        Purpose::Coordinates | Purpose::Points => !reader.coordinate_columns.is_empty(),
        Purpose::Chain => false,
    };
    if !user_chose_values {
        warn_of_left_out(roles, sheet, purpose, reader);
    }
    if roles.layout != Layout::Rows || purpose == Purpose::Points {
        return;
    }
    let is_order_assumed = roles.key.is_none() && reader.id_column.is_none();
    let may_label_rows = |&position: &usize| {
        let column = &sheet.columns[position];
        !user_chose_values || (!column.is_whole() && column.is_text())
    };
    if is_order_assumed && roles.left_out.iter().any(may_label_rows) {
        reader.notice(format!("no column holds the graph's ids, so the rows were taken in vertex order; {ID_FLAG} names one"));
    }
    if purpose == Purpose::Signal && roles.values.len() + roles.left_out.len() >= 2 {
        warn_of_numeric_labels(roles, sheet, user_chose_values, is_order_assumed, reader);
    }
}

fn warn_of_left_out(roles: &Roles, sheet: &Sheet, purpose: Purpose, reader: &mut Reader) {
    // Tables of locations usually hold much else, and only numbers could have been coordinates.
    let is_notable = |&position: &usize| match purpose {
        Purpose::Coordinates => false,
        Purpose::Points => sheet.columns[position].is_numeric(),
        _ => true,
    };
    let left_out: Vec<usize> = roles.left_out.iter().copied().filter(is_notable).collect();
    if left_out.is_empty() {
        return;
    }
    let advice = match (purpose, roles.layout) {
        (_, Layout::Wide) => format!("they are not vertices, and {TIME_FLAG} chooses the time"),
        (Purpose::Signal, _) => format!("{SIGNAL_FLAG} chooses the channels"),
        (Purpose::Chain, _) => "they are ids or remarks".into(),
        _ => format!("{COORDINATE_FLAG} chooses the coordinates, and {ID_FLAG} the ids"),
    };
    reader.notice(format!("columns were left out: {}; {advice}", sheet.list(&left_out)));
}

/// Warns of the first column of a signal that looks like row numbers or ids, but was not used as
/// such. `is_order_assumed` says that no key was found, and that the user gave no `--id-column`.
fn warn_of_numeric_labels(
    roles: &Roles,
    sheet: &Sheet,
    user_chose_values: bool,
    is_order_assumed: bool,
    reader: &mut Reader,
) {
    if !user_chose_values
        && sheet.row_count() > 1
        && let Some(&position) =
            roles.values.iter().find(|&&position| sheet.columns[position].counts_rows())
    {
        reader.notice(format!(
            "{} counts the rows, but was read as a channel; {SIGNAL_FLAG} chooses the channels",
            sheet.describe(position)
        ));
        return;
    }
    // Distinct whole numbers might be ids if they come first, or if other columns have fractions.
    let candidates = if user_chose_values { &roles.left_out } else { &roles.values };
    let has_fractions = roles.values.iter().any(|&position| !sheet.columns[position].is_whole());
    for &position in candidates {
        let is_suspect = if user_chose_values {
            is_order_assumed
        } else {
            (!reader.has_time_steps && has_fractions)
                || (is_order_assumed && (position == candidates[0] || has_fractions))
        };
        if is_suspect && sheet.columns[position].may_be_numeric_ids() {
            let order =
                if roles.key.is_none() { ", so the rows were taken in vertex order" } else { "" };
            reader.notice(format!(
                "{} might hold ids, but they are not the graph's{order}; {ID_FLAG} chooses the ids, and {SIGNAL_FLAG} the channels",
                sheet.describe(position)
            ));
            return;
        }
    }
}
