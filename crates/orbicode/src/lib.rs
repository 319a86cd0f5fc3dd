//! Lists and counts linear codes over GF(q), one per equivalence class.
//!
//! Describe the codes in a [`Job`], then call [`count`], [`classify`] or [`estimate`]. A count is
//! exact, or the call fails.
//!
//! ```
//! use orbicode::{Field, Job, RunOptions};
//!
//! let mut job = Job::new(Field::new(3)?, 12, 6);
//! job.restrictions.distance = Some(6);
//! let codes: Vec<_> = orbicode::classify(&job, &RunOptions::default())?.collect::<Result<_, _>>()?;
//! assert_eq!(codes.len(), 1); // the ternary Golay code
//! let group = codes[0].automorphism_group(job.equivalence, None)?;
//! assert_eq!(group.order().to_string(), "190080");
//! # Ok::<(), orbicode::Error>(())
//! ```
//!
//! A [`Code`] has its own methods for weights, groups and equivalence. [`read`] and [`write()`]
//! handle files of codes, and [`verify()`] referees a list.

mod augment;
mod best;
mod canonical;
mod certify;
mod code;
mod construct;
mod derive;
mod equivalence;
mod error;
mod field;
mod find;
mod format;
mod formula;
mod geometry;
mod group;
mod kernel;
mod linalg;
mod plan;
mod polynomial;
mod problem;
mod rule;
mod run;
mod search;
mod steps;
mod tuning;
mod verify;

pub use best::{Bounds, Question, best};
pub use canonical::{Comparison, Difference, Group};
pub use certify::{Certificate, Certify};
pub use code::Code;
pub use construct::{Notation, QuasiTwisted};
pub use derive::Derivation;
pub use equivalence::{Equivalence, Form};
pub use error::{Error, Result};
pub use field::Field;
pub use find::{FindOptions, Finding, Found, find};
pub use format::{Elements, Format, InputFormat, Part, ReadCodes, ReadOptions};
pub use format::{WriteOptions, read, read_from, write};
pub use group::Isometry;
pub use num_bigint::BigUint;
pub use problem::{Algorithm, Collineation, Job, Relation, Restrictions, Seeds};
pub use run::{Classes, Counts, Key, Progress, ProgressFn, RunOptions, Value};
pub use run::{Estimate, Guess, LevelEstimate, classify, count, estimate};
pub use verify::{Check, Verification, verify};

/// Plumbing for the command and the Python package. Nothing here is a promise.
#[doc(hidden)]
pub mod internal {
    pub use crate::canonical::class_key;
    pub use crate::code::intersection_numbers;
    pub use crate::error::within_reach;
    pub use crate::format::{Action, cycles, export_warning, group_source};
    pub use crate::format::{Batch, Encoder, ListWriter, Output, Syntax};
    pub use crate::format::{Chunk, Coverage, Fields, Header, Reader, Record, parse};
    pub use crate::formula::mass;
    pub use crate::plan::{Budget, Grounds, Methods, Plan};
    pub use crate::problem::validated;
    pub use crate::run::{Collector, Delegate, Destination, Encoded, Identity, Outcome};
    pub use crate::run::{PartFile, Parts, Search, Session, Ticket, Work, describe};
    pub use crate::search::{LevelStats, Slice, Tally, Unit, Walker};
    pub use crate::tuning::Tuning;
    pub use crate::verify::{Examiner, FreshSearch, Referee};
}
