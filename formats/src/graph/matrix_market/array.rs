//! Reads a Matrix Market file of any shape as a dense array, since SuiteSparse stores coordinates
//! so.

use fgt_runtime::memory;

use super::body::Batch;
use super::header::Header;
use crate::Weights;
use crate::binary::Array;
use crate::error::{Result, refuse};

pub(crate) fn read_array(text: &str) -> Result<Array> {
    let mut body = text.as_bytes();
    // These are not weights, and `Absolute` is a setting under which every banner is accepted.
    let header = Header::read(&mut body, Weights::Absolute)?;
    let [rows, columns] = header.shape;
    if header.symmetric || header.parts == 2 {
        refuse!(line 1; "values on the vertices must be a real, general matrix; save others as .npy");
    }
    memory::ensure(24.0 * rows as f64 * columns as f64, || format!("a {rows} × {columns} array"))?;
    let batch =
        Batch::parse(body, &header).map_err(|(line, error)| error.at(header.lines + line))?;
    header.check_count(batch.entries.len(), true)?;
    let mut values = vec![0.0; rows * columns];
    for (index, entry) in batch.entries.iter().enumerate() {
        let place =
            if header.dense { index } else { entry.to as usize * rows + entry.from as usize };
        values[place] += entry.weight;
    }
    Ok(Array::from_column_major(vec![rows, columns], false, values))
}
