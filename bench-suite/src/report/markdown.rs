//! Markdown pages, which link to their figures and tables and so can be read on a git host.

use fgt_plot::Format;

use super::Report;
use crate::figures::Presentation;
use crate::figures::words::heading;
use crate::tables::escape_markdown;

/// A longer summary is left off the page, since its CSV is better for looking things up.
const MAX_ROWS: usize = 25;

/// One study's page. Figures are linked in the first of `formats`.
pub(super) fn page(report: &Report, formats: &[Format]) -> String {
    format!("# {}", section(report, &report.record.study.name(), "", formats))
}

/// The page of all studies.
pub(super) fn index(reports: &[(String, Report)], formats: &[Format]) -> String {
    let sections = reports.iter().map(|(name, report)| {
        format!("\n## {}", section(report, name, &format!("{name}/"), formats))
    });
    format!("# {TITLE}\n\n{INTRODUCTION}\n{}", sections.collect::<String>())
}

/// One study's section, without the `#` signs of its heading. Links to files start with `prefix`.
fn section(report: &Report, name: &str, prefix: &str, formats: &[Format]) -> String {
    let link = |text: &str, file: &str| {
        format!("[{}]({})", escape_markdown(text), url(&format!("{prefix}{file}")))
    };
    let Presentation { method, figures, summaries, .. } = &report.presentation;
    let extension = formats.first().unwrap_or(&Format::Svg).extension();
    let mut parts = vec![
        escape_markdown(&heading(name)),
        format!("    {}", report.record.command.replace(char::is_control, " ")),
        escape_markdown(&format!("{method} {}", report.record.circumstances())),
    ];
    let findings = report.findings();
    if !findings.is_empty() {
        parts.push(findings.iter().map(|line| format!("- {}\n", escape_markdown(line))).collect());
    }
    parts.extend(report.claims().map(|claims| claims.markdown()));
    for figure in figures {
        parts.push(format!("!{}", link(&figure.name, &format!("{}.{extension}", figure.name))));
        parts.push(escape_markdown(&figure.caption));
    }
    let short = summaries.iter().filter(|own| own.rows.len() <= MAX_ROWS && !own.is_for_one_column);
    parts.extend(short.map(|summary| summary.markdown()));
    let tables: Vec<String> = report.tables.0.keys().map(|file| link(file, file)).collect();
    parts.push(format!("All measurements: {}.", tables.join(", ")));
    parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n") + "\n"
}

/// Percent-encodes a relative path.
fn url(path: &str) -> String {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/-_.".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    path.bytes().map(encode).collect()
}

pub(super) const TITLE: &str = "Framelet transforms on graphs: the studies";
pub(super) const INTRODUCTION: &str = "Measurements of fgt, compared with the claims of the paper Decimated Framelet System on \
     Graphs and Fast G-Framelet Transforms (Zheng, Zhou, Wang and Zhuang). Each study's folder \
     holds its tables as CSV.";
