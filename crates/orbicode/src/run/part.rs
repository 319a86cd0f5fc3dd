//! The file that one part of a job leaves for `merge`.

use std::io::Read;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::sealed::Kind;
use super::{Identity, Totals};
use crate::format::{Coverage, Header, Output, Reader, Record};
use crate::{Error, Part, ReadOptions, Result};

const KIND: Kind = Kind { name: "part", version: 1 };

/// Where a part's list holds its identity, in the header, and its totals, in the trailer.
pub(super) const IDENTITY: &str = "identity";
pub(super) const TOTALS: &str = "totals";

/// What one part of a count has found.
#[derive(Serialize, Deserialize)]
struct Stored<I, T> {
    identity: I,
    part: Part,
    totals: T,
}

/// The text of the file that holds one part of a count.
pub(super) fn part_file(identity: &Identity, part: Part, totals: &Totals) -> String {
    KIND.seal(&Stored { identity, part, totals })
}

pub(super) fn entry(name: &str, value: &impl Serialize) -> Map<String, Value> {
    let value = serde_json::to_value(value).expect("stored maps have strings as keys");
    Map::from_iter([(name.into(), value)])
}

fn read_entry<T: DeserializeOwned>(run: &Map<String, Value>, name: &str) -> Option<T> {
    serde_json::from_str(&run.get(name)?.to_string()).ok()
}

/// The file of one part, whose start has been read.
pub struct PartFile {
    pub(super) path: PathBuf,
    /// The search that it is a part of.
    pub identity: Identity,
    /// Which part it is.
    pub part: Part,
    /// A count has them at once; a list, at its end.
    totals: Option<Totals>,
}

impl PartFile {
    /// Opens what `count` or `classify` wrote for one part.
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let invalid = |cause: &str| Error::Invalid(format!("{name} {cause}"));
        if name.ends_with(".partial") {
            return Err(invalid("is unfinished: its run has not come to the end"));
        }
        if path.exists() && !path.is_file() {
            return Err(invalid("is not a file"));
        }
        let unreadable = |error| Error::Invalid(format!("cannot read {name}: {error}"));
        let mut stream = Output::reopen(path).map_err(unreadable)?;
        let mut bytes = Vec::new();
        stream.by_ref().take(32).read_to_end(&mut bytes).map_err(unreadable)?;
        let path = path.to_owned();
        if KIND.begins(&bytes) {
            stream.read_to_end(&mut bytes).map_err(unreadable)?;
            let Stored { identity, part, totals } = KIND.unseal(&name, &bytes)?;
            return Ok(Self { path, identity, part, totals: Some(totals) });
        }
        if bytes.starts_with(b"orbicode list ") {
            let mut reader = Reader::open(&path, &ReadOptions::default())?;
            reader.next().transpose()?;
            if let Some(Header { part: Some(part), run, .. }) = reader.header()
                && let Some(identity) = read_entry(run, IDENTITY)
            {
                return Ok(Self { path, identity, part: *part, totals: None });
            }
        }
        Err(invalid(
            "is not a part: merge reads what count or classify wrote with --part and -o, and \
             lists only in orbicode's own format",
        ))
    }

    /// Whether it holds codes, and not only counts.
    pub fn is_list(&self) -> bool {
        self.totals.is_none()
    }

    pub(super) fn name(&self) -> String {
        format!("{} (part {})", self.path.display(), self.part)
    }

    /// Passes each code to `visit`, and gives the totals of a part that is finished.
    pub(super) fn read(&self, mut visit: impl FnMut(Record) -> Result<()>) -> Result<Totals> {
        let invalid = |cause: &str| Error::Invalid(format!("{} {cause}", self.name()));
        let unfinished = || invalid("is unfinished: its run stopped at a limit");
        if let Some(totals) = &self.totals {
            return Some(totals.clone())
                .filter(|totals| !totals.reaches(self.identity.limit))
                .ok_or_else(unfinished);
        }
        let mut reader = Reader::open(&self.path, &ReadOptions::default())?;
        for record in reader.by_ref() {
            visit(record?)?;
        }
        let trailer = reader.trailer().filter(|it| it.coverage == Coverage::Part(self.part));
        let trailer = trailer.ok_or_else(unfinished)?;
        read_entry(&trailer.run, TOTALS)
            .filter(|totals: &Totals| totals.classes() == trailer.count.into())
            .ok_or_else(|| invalid("is damaged: its totals do not match its codes"))
    }
}
