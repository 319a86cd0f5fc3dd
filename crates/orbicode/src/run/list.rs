//! The list that a run writes, and how it is taken up again after a checkpoint.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf, absolute};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::error::failed;
use crate::format::{Batch, Coverage, Header, ListWriter, Output, WriterState, claim};
use crate::{Error, Format, Result};

/// Where a list goes.
#[derive(Clone, Debug, Default)]
pub struct Destination {
    /// The file; none for standard output.
    pub path: Option<PathBuf>,
    /// The format of the codes.
    pub format: Format,
    /// Whether to replace a file that holds something else.
    pub force: bool,
}

impl Destination {
    /// The path, if it names a file that can be cut back and renamed.
    pub(super) fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|path| !Output::is_in_place(path))
    }

    /// With a checkpoint, the codes of a stream wait in a file that is the run's own.
    fn replaces(&self) -> bool {
        self.force || self.file().is_none()
    }

    pub(super) fn create(&self, header: &Header) -> Result<ListWriter> {
        ListWriter::create(self.path.as_deref(), self.format, header, self.force)
    }
}

/// The place in a list that a checkpoint has reached.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Bookmark {
    /// For errors alone, since the file may have been moved to another machine.
    file: String,
    state: WriterState,
    /// A hash of the last bytes, which tells this list from one that has replaced it.
    tail: u64,
}

pub(super) struct List {
    destination: Destination,
    /// With a checkpoint, the file that holds the codes. A stream cannot be cut back, so its
    /// codes wait in the checkpoint's folder until all are there.
    file: Option<PathBuf>,
    stage: Stage,
}

enum Stage {
    Open(Box<ListWriter>),
    /// An earlier run has finished the file.
    Finished(Bookmark),
}

impl List {
    pub fn create(
        destination: &Destination,
        header: &Header,
        folder: Option<&Path>,
    ) -> Result<Self> {
        let file = folder.map(|folder| file_for(destination, folder));
        let writer = match file.as_deref().zip(folder) {
            Some((file, folder)) => {
                let (partial, force) = (Output::partial(file), destination.replaces());
                if claim::owner(&partial) == absolute(folder).ok() {
                    claim::remove(&partial);
                }
                let writer = ListWriter::create(Some(file), destination.format, header, force)?;
                claim::make(&partial, folder);
                writer
            }
            None => destination.create(header)?,
        };
        Ok(Self { destination: destination.clone(), file, stage: Stage::Open(Box::new(writer)) })
    }

    /// Takes the list up at `bookmark`. If the search is over and its list is gone, there is
    /// nothing left to lose, and `None` asks for a new search.
    pub fn resume(
        destination: &Destination,
        header: &Header,
        folder: &Path,
        bookmark: Bookmark,
        search_is_over: bool,
    ) -> Result<Option<Self>> {
        let file = file_for(destination, folder);
        let matches = |path: &Path| tail(path, bookmark.state.offset).ok() == Some(bookmark.tail);
        let stage = if matches(&Output::partial(&file)) {
            let (format, force) = (destination.format, destination.replaces());
            let writer = ListWriter::resume(&file, format, header, bookmark.state, force)?;
            claim::make(&Output::partial(&file), folder);
            Stage::Open(Box::new(writer))
        } else if !search_is_over {
            return Err(Error::Invalid(format!(
                "the checkpoint {} has written {} codes to {}, but {} does not hold them",
                folder.display(),
                bookmark.state.count,
                bookmark.file,
                Output::partial(&file).display()
            )));
        } else if matches(&file) {
            Stage::Finished(bookmark)
        } else {
            return Ok(None);
        };
        Ok(Some(Self { destination: destination.clone(), file: Some(file), stage }))
    }

    pub fn count(&self) -> u64 {
        match &self.stage {
            Stage::Open(writer) => writer.count(),
            Stage::Finished(bookmark) => bookmark.state.count,
        }
    }

    pub fn write(&mut self, batch: &Batch) -> Result<()> {
        match &mut self.stage {
            Stage::Open(writer) => writer.write(batch),
            Stage::Finished(_) => Err(Error::CheckFailed("a code came after the last".into())),
        }
    }

    /// Lets a reader see the codes so far, which matters where they are rare.
    pub fn flush(&mut self) -> Result<()> {
        match &mut self.stage {
            Stage::Open(writer) => writer.flush(),
            Stage::Finished(_) => Ok(()),
        }
    }

    /// Puts the codes so far on the disk.
    pub fn bookmark(&mut self) -> Result<Option<Bookmark>> {
        match (&mut self.stage, &self.file) {
            (Stage::Finished(bookmark), _) => Ok(Some(bookmark.clone())),
            (Stage::Open(writer), Some(file)) => {
                let (state, path) = (writer.checkpoint()?, Output::partial(file));
                let tail = tail(&path, state.offset).map_err(|e| failed("read", &path, e))?;
                Ok(Some(Bookmark { file: path.display().to_string(), state, tail }))
            }
            (Stage::Open(_), None) => Ok(None),
        }
    }

    pub fn finish(self, coverage: Coverage, run: Map<String, Value>) -> Result<()> {
        if let Stage::Open(writer) = self.stage {
            writer.finish_with(coverage, run)?;
        }
        let Some(file) = self.file.filter(|_| self.destination.file().is_none()) else {
            return Ok(());
        };
        let mut output = match &self.destination.path {
            Some(path) => Output::create(path, true)?,
            None => Output::stdout(),
        };
        io::copy(&mut File::open(&file).map_err(|e| failed("read", &file, e))?, &mut output)?;
        output.finish()
    }
}

fn file_for(destination: &Destination, folder: &Path) -> PathBuf {
    destination.file().map_or_else(|| folder.join("list"), Output::resolved)
}

fn tail(path: &Path, end: u64) -> io::Result<u64> {
    let mut bytes = vec![0; end.min(1 << 16) as usize];
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(end - bytes.len() as u64))?;
    file.read_exact(&mut bytes)?;
    Ok(xxhash_rust::xxh3::xxh3_64(&bytes))
}
