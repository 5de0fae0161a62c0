use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A file that could not be read or written: which, where, and why.
#[derive(Debug)]
pub struct Error {
    path: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
    kind: ErrorKind,
    /// The operating system's code, for a fault in the file system.
    os_code: Option<i32>,
}

/// The kind of cause that an [`Error`] has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file's content or name is wrong, or the settings are.
    Content,
    /// The file system reported an error.
    Io(io::ErrorKind),
    /// The content will not fit in memory.
    OutOfMemory,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns early with an [`Error`]. It takes the arguments of `format!`, optionally after a line
/// number: `refuse!(line 3; "{cell} is not a number")`.
macro_rules! refuse {
    (line $line:expr; $($cause:tt)+) => { return Err($crate::Error::new(format!($($cause)+)).at($line)) };
    ($($cause:tt)+) => { return Err($crate::Error::new(format!($($cause)+))) };
}
pub(crate) use refuse;

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        let cause = cause.to_string();
        Self { path: None, line: None, cause, kind: ErrorKind::Content, os_code: None }
    }

    pub(crate) fn io(source: &io::Error, cause: impl fmt::Display) -> Self {
        let kind = ErrorKind::Io(source.kind());
        Self { kind, os_code: source.raw_os_error(), ..Self::new(cause) }
    }

    /// Sets the line. Line 0 is not shown: it stands for the header of a table that is not from a
    /// file.
    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: Some(line).filter(|&line| line > 0), ..self }
    }

    /// Names the part of the file at fault.
    pub(crate) fn about(self, part: &str) -> Self {
        Self { cause: format!("{part}: {}", self.cause), ..self }
    }

    /// Appends the `other` error, which came from trying another `reading` of the same file.
    pub(crate) fn or(self, reading: &str, other: &Self) -> Self {
        Self { cause: format!("{}. {reading}: {}", self.cause, other.cause), ..self }
    }

    /// Names the file, unless a more exact one is named already.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: self.path.or_else(|| Some(path.to_owned())), ..self }
    }

    /// The kind of cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line at fault, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

/// An error's operating-system code, cause and file, which Python's `OSError` takes separately.
pub fn error_parts(error: &Error) -> (Option<i32>, &str, Option<&Path>) {
    (error.os_code, &error.cause, error.path.as_deref())
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.as_deref().unwrap_or(Path::new("input")).display();
        match self.line {
            Some(line) => write!(formatter, "{path}, line {line}: {}", self.cause),
            None => write!(formatter, "{path}: {}", self.cause),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        // Without a code from the system, the error is a decoder's and means damaged content.
        if source.raw_os_error().is_some() { Self::io(&source, &source) } else { Self::new(source) }
    }
}

impl From<fgt_transform::Error> for Error {
    fn from(source: fgt_transform::Error) -> Self {
        let kind =
            if source.is_out_of_memory() { ErrorKind::OutOfMemory } else { ErrorKind::Content };
        Self { kind, ..Self::new(source) }
    }
}

macro_rules! causes {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(source: $source) -> Self {
                fgt_transform::Error::from(source).into()
            }
        }
    )*};
}

causes!(
    fgt_transform::basis::Error,
    fgt_transform::chain::Error,
    fgt_transform::chain::memory::OutOfMemory,
    fgt_transform::filters::Error
);

/// A user's text in a form that suits a message: quoted, short, and without control characters.
pub(crate) fn shown(text: &str) -> String {
    format!("'{}{}'", start_of(text, 40), if text.chars().nth(40).is_some() { "…" } else { "" })
}

/// The first `letters` of `text`, with its control characters replaced.
pub(crate) fn start_of(text: &str, letters: usize) -> String {
    text.chars().take(letters).collect::<String>().replace(char::is_control, "\u{fffd}")
}

/// The first `most` of `items`, and the number of the others.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let list = items.take(most).collect::<Vec<_>>().join(", ");
    if more == 0 { list } else { format!("{list} and {more} more") }
}
