//! Finds a file whose name spells an accented letter in another way.
//!
//! Unicode has `û` both as one character, and as `u` with a mark after it. Some file systems and zip
//! tools of macOS turn the first into the second, and Linux then sees another name.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// A name with each accented letter as one character.
pub fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// `path` as the disk spells it. If there is no such file, it stays as it is.
pub fn on_disk(path: &Path) -> PathBuf {
    let may_have_accents = !path.as_os_str().is_ascii();
    if may_have_accents && !path.exists() {
        respelt(path).unwrap_or_else(|| path.into())
    } else {
        path.into()
    }
}

fn respelt(path: &Path) -> Option<PathBuf> {
    let wanted = composed(path.file_name()?.to_str()?);
    let folder = on_disk(path.parent()?);
    // A bare name has an empty parent, which cannot be listed.
    let entries = Path::new(".").join(&folder).read_dir().ok()?;
    let mut names = entries.flatten().map(|entry| entry.file_name());
    let name = names.find(|name| composed(&name.to_string_lossy()) == wanted)?;
    Some(folder.join(name))
}
