//! A file of records that is only ever appended to.
//!
//! | bytes | part of a record |
//! | --- | --- |
//! | 8 | a fixed mark, by which a reader finds the next record after a damaged one |
//! | 16 | the key |
//! | 8 | the payload's length, least significant byte first |
//! | 16 | a checksum of the key and the payload |
//! | any | the payload |

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub type Key = [u8; 16];

const MARK: [u8; 8] = *b"\xa5ynag\x00r1";
const HEADER: usize = MARK.len() + 16 + 8 + 16;
const PREFIX: &str = "runs-";
const SUFFIX: &str = ".log";

fn checksum(key: &[u8], payload: &[u8]) -> [u8; 16] {
    let mut sum = [0; 16];
    blake3::Hasher::new()
        .update(key)
        .update(payload)
        .finalize_xof()
        .fill(&mut sum);
    sum
}

/// A record's bytes in a log.
pub fn frame(key: &Key, payload: &[u8]) -> Vec<u8> {
    [
        &MARK[..],
        key,
        &(payload.len() as u64).to_le_bytes(),
        &checksum(key, payload),
        payload,
    ]
    .concat()
}

/// The logs in a folder.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let mut logs: Vec<PathBuf> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| is_log(path))
        .collect();
    logs.sort();
    logs
}

fn is_log(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    name.is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
}

enum Entry {
    Whole(Key, Vec<u8>),
    /// The file ends within it: its writer was stopped, or is still at work.
    Cut,
    Damaged,
}

/// Reads the next record, from a file that has `remaining` bytes left.
fn read_entry(reader: &mut impl Read, remaining: u64) -> io::Result<Entry> {
    let Some(room) = remaining.checked_sub(HEADER as u64) else {
        return Ok(Entry::Cut);
    };
    let mark = read_bytes(reader)?;
    let key: Key = read_bytes(reader)?;
    let length = u64::from_le_bytes(read_bytes(reader)?);
    let sum = read_bytes(reader)?;
    if mark != MARK {
        return Ok(Entry::Damaged);
    }
    if length > room {
        return Ok(Entry::Cut);
    }
    let mut payload = vec![0; length as usize];
    reader.read_exact(&mut payload)?;
    if checksum(&key, &payload) != sum {
        return Ok(Entry::Damaged);
    }
    Ok(Entry::Whole(key, payload))
}

fn read_bytes<const N: usize>(reader: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The offset of the first mark at or after `from`.
fn next_mark(reader: &mut BufReader<File>, from: u64) -> io::Result<Option<u64>> {
    reader.seek(SeekFrom::Start(from))?;
    // The last eight bytes that were read.
    let mut window = 0_u64;
    for (offset, byte) in (from + 1..).zip(reader.bytes()) {
        window = window << 8 | u64::from(byte?);
        if window == u64::from_be_bytes(MARK) {
            return Ok(Some(offset - MARK.len() as u64));
        }
    }
    Ok(None)
}

/// Shows `found` the key and offset of each whole record. Returns whether any was damaged.
pub fn scan(path: &Path, mut found: impl FnMut(Key, u64)) -> io::Result<bool> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    let mut reader = BufReader::with_capacity(1 << 16, file);
    let mut offset = 0;
    let mut damaged = false;
    while offset < size {
        match read_entry(&mut reader, size - offset)? {
            Entry::Whole(key, payload) => {
                found(key, offset);
                offset += (HEADER + payload.len()) as u64;
            }
            broken => {
                let next = next_mark(&mut reader, offset + 1)?.filter(|&next| next < size);
                // Only the last record may be cut.
                damaged |= next.is_some() || matches!(broken, Entry::Damaged);
                offset = reader.seek(SeekFrom::Start(next.unwrap_or(size)))?;
            }
        }
    }
    Ok(damaged)
}

/// The payload at `offset`, if it is whole and has this key.
pub fn read(mut file: &File, offset: u64, key: &Key) -> Option<Vec<u8>> {
    let remaining = file.metadata().ok()?.len().checked_sub(offset)?;
    file.seek(SeekFrom::Start(offset)).ok()?;
    match read_entry(&mut BufReader::new(file), remaining) {
        Ok(Entry::Whole(found, payload)) if found == *key => Some(payload),
        _ => None,
    }
}

pub struct Writer(File);

impl Writer {
    /// Starts a log with a random name, which no other process has.
    pub fn create(folder: &Path) -> io::Result<(Self, PathBuf)> {
        // Not a private temporary file: colleagues may share the folder.

        let (file, path) = tempfile::Builder::new()
            .prefix(PREFIX)
            .suffix(SUFFIX)
            .rand_bytes(12)
            .make_in(folder, |path| File::create_new(path))?
            .keep()?;
        Ok((Self(file), path))
    }

    /// Returns the offset at which the frame was written.
    pub fn append(&mut self, frame: &[u8]) -> io::Result<u64> {
        let offset = self.0.stream_position()?;
        self.0.write_all(frame).map(|()| offset)
    }
}
