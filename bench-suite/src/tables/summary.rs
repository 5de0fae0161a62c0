//! A table for people to read, as plain text, Markdown, LaTeX or HTML.
//!
//! Cells may hold users' file names, so they are escaped in each markup language.

pub(crate) struct Summary {
    /// The file name, without extension.
    pub(crate) name: String,
    pub(crate) caption: String,
    header: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
    /// Whether LaTeX must fit it into one column. Such a table repeats part of another one.
    pub(crate) is_for_one_column: bool,
}

impl Summary {
    /// `header` has the headings, with commas between them.
    pub(crate) fn new(
        name: &str,
        caption: &str,
        header: &str,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let one_line = |cell: &str| cell.replace(char::is_control, " ");
        let rows =
            rows.into_iter().map(|row| row.iter().map(|cell| one_line(cell)).collect()).collect();
        Self {
            name: name.into(),
            caption: one_line(caption),
            header: header.split(", ").map(one_line).collect(),
            rows,
            is_for_one_column: false,
        }
    }

    /// Makes its LaTeX fit a column. A row with only a first cell is the heading of those below.
    pub(crate) fn in_one_column(self) -> Self {
        Self { is_for_one_column: true, ..self }
    }

    fn is_numeric(&self, column: usize) -> bool {
        let starts_number = |first: char| first.is_ascii_digit() || "+−-–[".contains(first);
        self.rows.iter().all(|row| row[column].chars().next().is_none_or(starts_number))
    }

    /// A line for each of `rows`, made of its cells as `cell` writes them.
    fn lines(
        rows: &[Vec<String>],
        [start, between, end]: [&str; 3],
        cell: impl Fn(usize, &str) -> String,
    ) -> String {
        let mut lines = String::new();
        for row in rows {
            let cells =
                Vec::from_iter(row.iter().enumerate().map(|(column, text)| cell(column, text)));
            lines += &format!("{start}{}{end}\n", cells.join(between).trim_end());
        }
        lines
    }

    fn head(&self) -> &[Vec<String>] {
        std::slice::from_ref(&self.header)
    }

    pub(crate) fn text(&self) -> String {
        let width = |column: usize| {
            let rows = self.rows.iter().chain(self.head());
            rows.map(|row| row[column].chars().count()).fold(0, usize::max)
        };
        let formats: Vec<_> =
            (0..self.header.len()).map(|column| (width(column), self.is_numeric(column))).collect();
        let pad = |column: usize, text: &str| match formats[column] {
            (width, true) => format!("{text:>width$}"),
            (width, false) => format!("{text:<width$}"),
        };
        let lines = |rows| Self::lines(rows, ["", "  ", ""], pad);
        format!("{}\n{}{}", self.caption, lines(self.head()), lines(&self.rows))
    }

    pub(crate) fn markdown(&self) -> String {
        let lines = |rows| Self::lines(rows, ["| ", " | ", " |"], |_, text| escape_markdown(text));
        let rule = Self::lines(self.head(), ["|", "|", "|"], |column, _| {
            if self.is_numeric(column) { "--:" } else { "---" }.into()
        });
        let caption = escape_markdown(&self.caption);
        format!("{caption}\n\n{}{rule}{}", lines(self.head()), lines(&self.rows))
    }

    pub(crate) fn latex(&self) -> String {
        let lines = |rows| Self::lines(rows, ["", " & ", " \\\\"], |_, text| escape_latex(text));
        let alignment: String = (0..self.header.len())
            .map(|column| if self.is_numeric(column) { 'r' } else { 'l' })
            .collect();
        let mut body = String::new();
        for row in &self.rows {
            body += &if self.is_for_one_column && row[1..].iter().all(String::is_empty) {
                let (columns, text) = (row.len(), escape_latex(&row[0]));
                format!("\\addlinespace\\multicolumn{{{columns}}}{{l}}{{\\emph{{{text}}}}} \\\\\n")
            } else {
                lines(std::slice::from_ref(row))
            };
        }
        let mut packages = "booktabs";
        let mut tabular = format!(
            "\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}",
            lines(self.head())
        );
        if self.is_for_one_column {
            packages = "booktabs,graphicx";
            // The table shrinks only if long names make it too wide.
            tabular = format!(
                "\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n\
                 \\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{tabular}}}"
            );
        }
        format!(
            "% Needs \\usepackage{{{packages}}}.\n\\begin{{table}}\n\\centering\n\\caption{{{}}}\n{tabular}\n\\end{{table}}\n",
            escape_latex(&self.caption)
        )
    }

    pub(crate) fn html(&self) -> String {
        let lines = |rows, tag: &str| {
            let class = |column| if self.is_numeric(column) { " class=\"number\"" } else { "" };
            Self::lines(rows, ["<tr>", "", "</tr>"], |column, text| {
                format!("<{tag}{}>{}</{tag}>", class(column), escape_html(text))
            })
        };
        let (head, body) = (lines(self.head(), "th"), lines(&self.rows, "td"));
        format!("<p>{}</p>\n<table>\n{head}{body}</table>\n", escape_html(&self.caption))
    }
}

pub(crate) fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(crate) fn escape_markdown(text: &str) -> String {
    let escape = |letter: char| {
        if "\\`*_[]|$~#".contains(letter) { format!("\\{letter}") } else { letter.to_string() }
    };
    escape_html(text).replace(char::is_control, " ").chars().map(escape).collect()
}

fn escape_latex(text: &str) -> String {
    const MATHS: [&str; 9] =
        ["-", "\\pm", "\\times", "\\cdot", "^2", "\\mu", "\\sigma", "\\varphi", "\\psi"];
    let escape = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // After a row's end, a bare bracket or star would be taken as its argument.
        '[' | '*' => format!("{{{letter}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '–' => "--".into(),
        '<' | '>' | '|' => format!("${letter}$"),
        _ => match "−±×·²µσφψ".chars().zip(MATHS).find(|symbol| symbol.0 == letter) {
            Some((_, command)) => format!("${command}$"),
            None => letter.to_string(),
        },
    };
    text.chars().map(escape).collect()
}

/// Formats a time with three significant digits, in s, ms, µs or ns.
pub(crate) fn duration(seconds: f64) -> String {
    let (unit, name) = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]
        .into_iter()
        .find(|unit| seconds >= unit.0)
        .unwrap_or((1e-9, "ns"));
    let value = seconds / unit;
    format!("{value:.*} {name}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

/// `text`, or a dash in its place.
pub(crate) fn or_dash(text: Option<String>) -> String {
    text.unwrap_or_else(|| "–".into())
}
