//! A hidden note beside `F.partial`, which names the checkpoint that needs it.
//!
//! Without it, another run with the same `-o` would cut off the codes of days.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf, absolute};

fn note_of(partial: &Path) -> PathBuf {
    let name = partial.file_name().unwrap_or_default();
    partial.with_file_name(OsString::from_iter([".".as_ref(), name, ".checkpoint".as_ref()]))
}

/// The note only guards against a slip, so a run goes on without it.
pub(crate) fn make(partial: &Path, folder: &Path) {
    if let Some(folder) = absolute(folder).ok().as_deref().and_then(Path::to_str) {
        let _ = fs::write(note_of(partial), folder);
    }
}

/// The checkpoint's folder, while it exists and `partial` holds something.
pub(crate) fn owner(partial: &Path) -> Option<PathBuf> {
    let folder = PathBuf::from(fs::read_to_string(note_of(partial)).ok()?);
    (folder.is_dir() && fs::metadata(partial).ok()?.len() > 0).then_some(folder)
}

pub(crate) fn remove(partial: &Path) {
    let _ = fs::remove_file(note_of(partial));
}
