//! The licence notices that must be distributed with the compiled program.

use serde_json::{Map, json};

use super::Output;

const TEXTS: [(&str, &str); 7] = [
    ("Notice", include_str!("../../licences/NOTICE.txt")),
    ("Apache-2.0", include_str!("../../licences/Apache-2.0.txt")),
    ("LGPL-2.1", include_str!("../../licences/LGPL-2.1.txt")),
    ("DejaVu", include_str!("../../licences/DejaVu.txt")),
    ("PyGSP", include_str!("../../data/LICENSE-PyGSP")),
    ("GraKeL", include_str!("../../data/LICENSE-GraKeL")),
    ("Crates", include_str!("../../licences/CRATES.txt")),
];

pub(super) fn output() -> Output {
    let by_name: Map<_, _> = TEXTS.iter().map(|&(name, text)| (name.into(), json!(text))).collect();
    let sections = TEXTS.map(|(name, text)| format!("===== {name} =====\n\n{}\n", text.trim_end()));
    Output::new(by_name.into()).with_text(sections.join("\n"))
}
