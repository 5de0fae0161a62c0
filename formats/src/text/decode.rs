//! Turns bytes into text. A byte-order mark decides the encoding. Without one, the text is UTF-16
//! if its first bytes look so, UTF-8 if it is valid as that, and otherwise in a legacy code page.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Reader;
use crate::error::{Result, refuse, shown};

/// The text of `bytes`, with every line ending in `\n` but perhaps the last.
pub(crate) fn decode(bytes: Vec<u8>, reader: &mut Reader) -> Result<String> {
    let marked = Encoding::for_bom(&bytes).or(match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let mut text = match marked {
        Some((encoding, mark)) => transcode(&bytes[mark..], encoding)?,
        None => String::from_utf8(bytes)
            .or_else(|failure| from_code_page(failure.as_bytes(), reader))?,
    };
    if text.contains('\0') {
        refuse!(
            "this is neither text nor a binary format that can be read here (.npy, .npz, or .mat of version 5 to 7)"
        );
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// The text of `bytes` as the readers decode it, if it is UTF-8 or UTF-16: no code page is guessed.
pub fn decode_unicode(bytes: Vec<u8>) -> Option<String> {
    decode(bytes, &mut Reader { encoding: Some("utf-8".into()), ..Reader::default() }).ok()
}

fn from_code_page(bytes: &[u8], reader: &mut Reader) -> Result<String> {
    let Some(label) = reader.encoding.as_deref().or_else(|| declared_encoding(bytes)) else {
        reader.notice("the text is not UTF-8, and was read as Windows-1252; --encoding names another code page");
        return transcode(bytes, WINDOWS_1252);
    };
    match Encoding::for_label(label.as_bytes()) {
        Some(encoding) => transcode(bytes, encoding),
        None => refuse!(
            "unknown encoding {}; try a name such as windows-1250 or shift_jis",
            shown(label)
        ),
    }
}

/// The encoding that an XML file names in its first line.
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = std::str::from_utf8(declaration).ok()?.split_once("encoding")?.1;
    value.split(['"', '\'']).nth(1).filter(|label| !label.eq_ignore_ascii_case("utf-8"))
}

fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(text.into_owned()),
        None => refuse!(
            "the text is not valid {}; it may be cut short, or need another --encoding",
            encoding.name()
        ),
    }
}
