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
    // A pipe has no length to ask for, so what is read is counted too.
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
    let (text, malformed) = guess_encoding(bytes).decode_with_bom_removal(bytes);
    // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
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
    Ok(text.replace(NO_BREAK_SPACES, " ").replace(INVISIBLE, ""))
}

const NO_BREAK_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];
/// A stray byte order mark, and a space of no width.
const INVISIBLE: [char; 2] = ['\u{feff}', '\u{200b}'];

/// In UTF-16, every other byte of Latin text is 0. Which ones are tells the order of the bytes.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let start = &bytes[..bytes.len().min(200)];
    if is_mostly_zero(start, 1) {
        UTF_16LE
    } else if is_mostly_zero(start, 0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Whether most of every other byte, from the `first` on, is 0.
fn is_mostly_zero(bytes: &[u8], first: usize) -> bool {
    let zeros = bytes
        .iter()
        .skip(first)
        .step_by(2)
        .filter(|&&byte| byte == 0)
        .count();
    zeros > bytes.len() / 4
}
