//! The wording that the HTML and Markdown pages share.

pub(super) const TITLE: &str = "Framelet transforms on graphs: the studies";
pub(super) const INTRODUCTION: &str = "Measurements of fgt, compared with the claims of the paper Decimated Framelet System on \
     Graphs and Fast G-Framelet Transforms (Zheng, Zhou, Wang and Zhuang). Each study's folder \
     holds its tables as CSV.";

/// `name` with a capital first letter.
pub(super) fn heading(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}
