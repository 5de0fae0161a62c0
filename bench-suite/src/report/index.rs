//! The index: one page with every study under a folder, both as HTML and as Markdown.

use std::path::{Path, PathBuf};

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use fgt_plot::{Format, Style};

use super::markdown::{INTRODUCTION, TITLE};
use super::{Report, folder, markdown, record};
use crate::figures::words::heading;
use crate::system::console::warn;
use crate::tables::{Summary, escape_html};

/// Loads the studies that lie one or two folders below `root`, each with its path from there.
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
    formats: &[Format],
    style: &Style,
) -> Result<Vec<String>> {
    let html = page(reports, style)?;
    let markdown = markdown::index(reports, formats);
    let pages = vec![("index.html".into(), html.into()), ("README.md".into(), markdown.into())];
    folder::commit(root, pages)
}

const CSS: &str = "body{font:16px/1.5 system-ui,sans-serif;max-width:62rem;margin:2rem auto;padding:0 1rem;color:#1a1a1a;background:#fff}\
                   h2{margin-top:3rem;border-bottom:1px solid #ccc}nav a{margin-right:1rem;white-space:nowrap}\
                   pre{background:#f4f4f4;padding:.6rem;white-space:pre-wrap}figure{margin:2rem 0;text-align:center}img{max-width:100%;zoom:1.35}\
                   figcaption,small{color:#555;font-size:.9rem}table{border-collapse:collapse;font-size:.85rem;display:block;overflow-x:auto}\
                   th,td{padding:.15rem .6rem;text-align:left;vertical-align:top}th{border-bottom:1px solid #888}tr:nth-child(even){background:#f6f6f6}\
                   .number{text-align:right;font-variant-numeric:tabular-nums}";

pub(super) fn page(reports: &[(String, Report)], style: &Style) -> Result<String> {
    let mut links = Vec::new();
    let mut sections = String::new();
    for (number, (name, report)) in reports.iter().enumerate() {
        links.push(format!("<a href=\"#study{number}\">{}</a>", escape_html(name)));
        sections += &section(report, name, number, style)?;
    }
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n<title>{TITLE}</title>\n\
         <style>{CSS}</style>\n<h1>{TITLE}</h1>\n<p>{INTRODUCTION}</p>\n<nav>{}</nav>\n{sections}</html>\n",
        links.join(" ")
    ))
}

fn section(report: &Report, name: &str, number: usize, style: &Style) -> Result<String> {
    let title = escape_html(&heading(name));
    let command = escape_html(&report.record.command);
    let method = escape_html(&report.presentation.method);
    let circumstances = escape_html(&report.record.circumstances());
    let mut html = format!(
        "<h2 id=\"study{number}\">{title}</h2>\n<pre>{command}</pre>\n<p>{method} <small>{circumstances}</small></p>\n"
    );
    html.extend(report.findings().iter().map(|line| format!("<p>{}</p>\n", escape_html(line))));
    html.extend(report.claims().map(|claims| claims.html()));
    for figure in &report.presentation.figures {
        let image = BASE64_STANDARD.encode(figure.content.draw(style)?.export(Format::Svg)?);
        let caption = escape_html(&figure.caption);
        html += &format!(
            "<figure><img alt=\"{caption}\" src=\"data:image/svg+xml;base64,{image}\"><figcaption>{caption}</figcaption></figure>\n"
        );
    }
    let summaries = report.presentation.summaries.iter();
    html.extend(summaries.filter(|summary| !summary.is_for_one_column).map(Summary::html));
    Ok(html)
}
