//! A folder that holds a run's ledger.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::list::Bookmark;
use super::sealed::Kind;
use super::{Identity, Sharing, Totals, Work};
use crate::error::failed;
use crate::{Error, Format, Part, Result};

const KIND: Kind = Kind { name: "checkpoint", version: 1 };

/// The time between saves grows from the first of these to the second.
const INTERVAL: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(30)];

/// All that is saved.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    pub totals: Totals,
    pub unvisited: Vec<Work>,
    pub list: Option<Bookmark>,
}

/// What is read first, since the state of another rule need not even parse.
#[derive(Serialize, Deserialize)]
struct Label {
    release: String,
    identity: Identity,
    part: Option<Part>,
    /// The format of the list; none for a count.
    format: Option<Format>,
}

#[derive(Serialize, Deserialize)]
struct Saved<L, S> {
    label: L,
    state: S,
}

pub(super) struct Checkpoint {
    folder: PathBuf,
    label: Label,
    opened: Instant,
    due: Instant,
    _lock: File,
}

fn folder_of(root: &Path, part: Option<Part>) -> PathBuf {
    root.join(part.map_or("whole".into(), |it| format!("part-{}-of-{}", it.index, it.of)))
}

impl Checkpoint {
    /// The sharing that a part began with, which another release might not choose. What is wrong
    /// with a checkpoint is left for [`Self::open`] to say.
    pub fn sharing(root: &Path, part: Part) -> Option<Sharing> {
        let bytes = fs::read(folder_of(root, Some(part)).join("state")).ok()?;
        let saved: Saved<Label, IgnoredAny> = KIND.unseal("", &bytes).ok()?;
        Some(saved.label.identity.sharing)
    }

    /// Locks the subfolder of `part`, and reads what it holds. One that is refused is not changed.
    pub fn open(
        root: &Path,
        identity: &Identity,
        part: Option<Part>,
        format: Option<Format>,
    ) -> Result<(Self, Option<State>)> {
        let folder = folder_of(root, part);
        if root.exists() && !root.is_dir() {
            return Err(Error::Invalid(format!("{} is not a folder", root.display())));
        }
        fs::create_dir_all(&folder).map_err(|error| failed("create", &folder, error))?;
        let lock = folder.join("lock");
        let lock = (File::options().create(true).append(true).open(&lock))
            .map_err(|error| failed("create", &lock, error))?;
        // Some network file systems have no locks; only a lock that is held counts.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let cause = format!("the checkpoint {} is locked by another run", folder.display());
            return Err(Error::Invalid(cause));
        }
        let release = env!("CARGO_PKG_VERSION").into();
        let label = Label { release, identity: identity.clone(), part, format };
        let now = Instant::now();
        let checkpoint = Self { folder, label, opened: now, due: now, _lock: lock };
        let state = checkpoint.read()?;
        Ok((checkpoint, state))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    fn read(&self) -> Result<Option<State>> {
        let path = self.folder.join("state");
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|error| failed("read", &path, error))?,
        };
        let file = path.display().to_string();
        let Saved::<Label, IgnoredAny> { label, .. } = KIND.unseal(&file, &bytes)?;
        let task = |label: &Label| {
            let name = Format::NAMES.iter().find(|entry| Some(entry.1) == label.format);
            let task = name.map_or("a count".into(), |it| format!("a list in format {}", it.0));
            label.part.map_or(task.clone(), |part| format!("part {part} of {task}"))
        };
        let difference = label.identity.difference(&self.label.identity).or_else(|| {
            let (found, wanted) = (task(&label), task(&self.label));
            (found != wanted).then(|| format!("belongs to {found}, not to {wanted}"))
        });
        if let Some(difference) = difference {
            let release = label.release;
            let cause = format!("the checkpoint {file}, of orbicode {release}, {difference}");
            return Err(Error::Invalid(cause));
        }
        KIND.unseal(&file, &bytes).map(|saved: Saved<Label, State>| Some(saved.state))
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    /// Replaces the state in one step, so that a crash leaves the old one or the new.
    /// `began` is when the caller started to gather it.
    pub fn save(&mut self, state: &State, began: Instant) -> Result<()> {
        let (path, draft) = (self.folder.join("state"), self.folder.join("state.partial"));
        let write = || {
            let mut file = File::create(&draft)?;
            file.write_all(KIND.seal(&Saved { label: &self.label, state }).as_bytes())?;
            file.sync_all()?;
            fs::rename(&draft, &path)
        };
        write().map_err(|error| failed("write", &path, error))?;
        // Not every system can sync a folder, and either state is sound.
        let _ = File::open(&self.folder).and_then(|folder| folder.sync_all());
        // A slow disk stretches the interval, so that saving stays near 1 % of the time.
        let interval = (self.opened.elapsed() / 10).max(began.elapsed() * 100);
        self.due = Instant::now() + interval.clamp(INTERVAL[0], INTERVAL[1]);
        Ok(())
    }
}
