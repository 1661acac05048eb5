//! From bytes to text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use asynag_algorithms::settings::Problem;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads a file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Problem> {
    let unreadable = |error| {
        Problem::new(format!(
            "cannot read {}: {error}; check the path",
            path.display()
        ))
    };
    let too_large = || {
        Problem::new(format!(
            "{} is over the limit of {} MiB; make it smaller",
            path.display(),
            limit >> 20
        ))
    };
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes line ends and spaces plain.
pub fn decode(bytes: &[u8]) -> Result<String, Problem> {
    let zeros = |parity: usize| {
        bytes
            .iter()
            .take(200)
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let quarter = bytes.len().min(200) / 4;
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) > quarter => UTF_16LE,
        None if zeros(0) > quarter => UTF_16BE,
        None if str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    };
    let (text, malformed) = encoding.decode_with_bom_removal(bytes);
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if malformed || text.contains('\0') {
        return Err(Problem::new(
            "this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8 text",
        ));
    }
    let text = text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Ok(text
        .replace(['\u{a0}', '\u{202f}'], " ")
        .replace(['\u{feff}', '\u{200b}'], ""))
}
