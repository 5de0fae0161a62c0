//! One page of every study under a folder, as self-contained HTML and as Markdown.

use std::path::{Path, PathBuf};

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use fgt_plot::{Format, Style};

use super::{Report, folder, record};
use crate::system::console::warn;
use crate::tables::{Summary, escape_html, escape_markdown};

const TITLE: &str = "Framelet transforms on graphs: the studies";
const INTRODUCTION: &str = "Measurements of fgt, beside the claims of Decimated Framelet System on Graphs and Fast G-Framelet Transforms \
                            (Zheng, Zhou, Wang and Zhuang). Each study's folder holds its tables as CSV and LaTeX.";
const CSS: &str = "body{font:16px/1.5 system-ui,sans-serif;max-width:62rem;margin:2rem auto;padding:0 1rem;color:#1a1a1a;background:#fff}\
                   h2{margin-top:3rem;border-bottom:1px solid #ccc}nav a{margin-right:1rem;white-space:nowrap}\
                   pre{background:#f4f4f4;padding:.6rem;white-space:pre-wrap}figure{margin:2rem 0;text-align:center}img{max-width:100%;zoom:1.35}\
                   figcaption,small{color:#555;font-size:.9rem}table{border-collapse:collapse;font-size:.85rem;display:block;overflow-x:auto}\
                   th,td{padding:.15rem .6rem;text-align:left;vertical-align:top}th{border-bottom:1px solid #888}tr:nth-child(even){background:#f6f6f6}\
                   .number{text-align:right;font-variant-numeric:tabular-nums}";

fn claims(report: &Report) -> Option<Summary> {
    let rows: Vec<_> = report
        .presentation
        .claims
        .iter()
        .map(|(paper, ours)| vec![paper.clone(), ours.clone()])
        .collect();
    (!rows.is_empty()).then(|| {
        Summary::new(
            "claims",
            "The paper's claims beside our measurements.",
            &["the paper", "measured"],
            rows,
        )
    })
}

fn heading(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

/// A section without the marks of its heading. Figures are linked in `format`, under `prefix`.
pub(super) fn markdown_section(
    report: &Report,
    name: &str,
    prefix: &str,
    format: Option<Format>,
) -> String {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/-_.".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    let mut parts = vec![
        escape_markdown(&heading(name)),
        format!("    {}", report.record.command.replace(char::is_control, " ")),
        escape_markdown(&format!(
            "{} {}",
            report.presentation.method,
            report.record.circumstances()
        )),
    ];
    parts.extend(claims(report).map(|claims| claims.markdown()));
    for figure in &report.presentation.figures {
        let link: String =
            format!("{prefix}{}.{}", figure.name, format.unwrap_or(Format::Svg).extension())
                .bytes()
                .map(encode)
                .collect();
        parts.push(format!(
            "![{}]({link})\n\n{}",
            escape_markdown(&figure.name),
            escape_markdown(&figure.caption)
        ));
    }
    parts.extend(report.presentation.summaries.iter().map(Summary::markdown));
    parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n") + "\n"
}

fn html_section(report: &Report, name: &str, number: usize, style: &Style) -> Result<String> {
    let [title, command, method, circumstances] = [
        &heading(name),
        &report.record.command,
        &report.presentation.method,
        &report.record.circumstances(),
    ]
    .map(|text| escape_html(text));
    let mut html = format!(
        "<h2 id=\"study{number}\">{title}</h2>\n<pre>{command}</pre>\n<p>{method} <small>{circumstances}</small></p>\n"
    );
    html.extend(claims(report).map(|claims| claims.html()));
    for figure in &report.presentation.figures {
        let (image, caption) = (
            BASE64_STANDARD.encode(figure.content.draw(style)?.export(Format::Svg)?),
            escape_html(&figure.caption),
        );
        html += &format!(
            "<figure><img alt=\"{caption}\" src=\"data:image/svg+xml;base64,{image}\"><figcaption>{caption}</figcaption></figure>\n"
        );
    }
    html.extend(report.presentation.summaries.iter().map(Summary::html));
    Ok(html)
}

/// The studies one or two folders below `root`, each with its path from there.
pub(crate) fn find(root: &Path) -> Vec<(String, Report)> {
    let children = |folder: &Path| -> Vec<PathBuf> {
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    };
    let folders =
        children(root).into_iter().flat_map(|child| children(&child).into_iter().chain([child]));
    let load = |folder: PathBuf| {
        let report = Report::load(&folder)
            .inspect_err(|error| warn(format!("left out of the index: {error:#}")))
            .ok()?;
        Some((folder.strip_prefix(root).ok()?.to_string_lossy().replace('\\', "/"), report))
    };
    let mut found: Vec<_> =
        folders.filter(|folder| folder.join(record::FILE).is_file()).filter_map(load).collect();
    found.sort_by(|a, b| (a.1.record.study, &a.0).cmp(&(b.1.record.study, &b.0)));
    found
}

/// Writes `index.html` and `README.md`, and returns their names.
pub(crate) fn write(
    root: &Path,
    reports: &[(String, Report)],
    format: Option<Format>,
    style: &Style,
) -> Result<Vec<String>> {
    let links: Vec<String> = reports
        .iter()
        .enumerate()
        .map(|(number, (name, _))| format!("<a href=\"#study{number}\">{}</a>", escape_html(name)))
        .collect();
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n<title>{TITLE}</title>\n\
         <style>{CSS}</style>\n<h1>{TITLE}</h1>\n<p>{INTRODUCTION}</p>\n<nav>{}</nav>\n",
        links.join(" ")
    );
    let mut markdown = format!("# {TITLE}\n\n{INTRODUCTION}\n");
    for (number, (name, report)) in reports.iter().enumerate() {
        html += &html_section(report, name, number, style)?;
        markdown +=
            &format!("\n## {}", markdown_section(report, name, &format!("{name}/"), format));
    }
    folder::commit(
        root,
        vec![
            ("index.html".into(), (html + "</html>\n").into_bytes()),
            ("README.md".into(), markdown.into_bytes()),
        ],
    )
}
