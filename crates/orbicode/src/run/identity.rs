//! What two pieces of a run must have in common to fit together.

use serde::{Deserialize, Serialize};

use super::{Key, RunOptions, Sharing};
use crate::certify::Scheme;
use crate::{Algorithm, Job};

/// Names a search. Checkpoints and parts carry one, and are refused by any other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    /// What is asked.
    pub job: Job,
    /// The algorithm as it was asked for.
    pub algorithm: Algorithm,
    /// The rule that gives each code its parent. Two rules lose or double codes between them.
    pub rule: String,
    /// A hash of the trees that the plan chose.
    pub trees: String,
    /// The properties that the counts are split by.
    pub by: Vec<Key>,
    /// The most classes wanted.
    pub limit: Option<u64>,
    /// How many parts walk each node.
    pub sharing: Sharing,
    /// What is checked at the end, in a certified run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scheme: Option<Scheme>,
}

impl Identity {
    /// The identity of a count that walks no tree.
    pub(super) fn of_formula(job: &Job, options: &RunOptions) -> Self {
        Self {
            job: job.clone(),
            algorithm: options.algorithm,
            rule: "formula".into(),
            trees: String::new(),
            by: options.by.clone(),
            limit: options.limit,
            sharing: Sharing::default(),
            scheme: None,
        }
    }

    /// A short name for all of it.
    pub fn fingerprint(&self) -> String {
        let json = serde_json::to_vec(self).expect("an identity has no map");
        format!("{:032x}", xxhash_rust::xxh3::xxh3_128(&json))
    }

    fn checks(&self) -> &'static str {
        match &self.scheme {
            None => "uncertified",
            Some(scheme) if scheme.is_complete(&self.job) => "certified as complete",
            Some(_) => "certified as balanced",
        }
    }

    /// How this differs from `wanted`, to follow the name of its file.
    pub(super) fn difference(&self, wanted: &Self) -> Option<String> {
        fn json(value: &impl Serialize) -> String {
            serde_json::to_string(value).unwrap_or_default()
        }
        let versus = |what, ours, theirs| format!("has {what} {ours}, not {theirs}");
        Some(if self.job != wanted.job {
            format!("belongs to another job ({})", describe(&self.job))
        } else if self.algorithm != wanted.algorithm {
            versus("the algorithm", json(&self.algorithm), json(&wanted.algorithm))
        } else if self.by != wanted.by {
            versus("its counts split by", json(&self.by), json(&wanted.by))
        } else if self.limit != wanted.limit {
            versus("the limit", json(&self.limit), json(&wanted.limit))
        } else if self.checks() != wanted.checks() {
            format!("is {}, but should be {}", self.checks(), wanted.checks())
        } else if self.rule != wanted.rule {
            versus("the parent rule", json(&self.rule), json(&wanted.rule))
                + "; two rules cannot be mixed, so use one release for all of a job"
        } else if self != wanted {
            "divides the search in another way; use one release for all of a job".into()
        } else {
            return None;
        })
    }
}

/// The parameters and whatever else a job sets.
pub fn describe(job: &Job) -> String {
    let mut words = vec![job.field.to_string()];
    words.extend(match (job.cells.first(), job.cells.last()) {
        (Some((n, k)), _) if job.cells.len() == 1 => Some(format!("[{n},{k}]")),
        (Some((n, k)), Some((m, l))) => Some(format!("[{n},{k}] to [{m},{l}]")),
        _ => None,
    });
    let restrictions = serde_json::to_value(&job.restrictions).unwrap_or_default();
    let set = restrictions.as_object().into_iter().flatten();
    let set = set.filter(|(_, value)| !value.is_null() && **value != false);
    words.extend(set.map(|(name, value)| format!("{name} {value}")));
    words.extend(job.seeds.iter().map(|seeds| format!("seeds {}", seeds.hash())));
    words.push(job.equivalence.to_string());
    words.extend(job.form.map(|form| form.to_string()));
    words.join(", ")
}
