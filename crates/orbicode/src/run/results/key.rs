//! The properties that counts can be split by.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::format::parse;
use crate::search::{Properties, Told};
use crate::{Code, Equivalence, Error, Field, Form, Job, Result};

/// A property to split counts by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Key {
    /// The minimum distance.
    #[serde(rename = "d")]
    Distance,
    /// The minimum distance of the dual code.
    DualDistance,
    /// The dimension of the hull, under the job's form.
    Hull,
    /// The order of the automorphism group.
    AutOrder,
    /// The number of words of each weight.
    WeightDistribution,
    /// The order of the group of collineations that fix the multiset of points.
    CollineationOrder,
    /// The covering radius.
    CoveringRadius,
    /// Whether the code is [complete](crate::Restrictions::complete) within the job's bounds.
    Complete,
}

/// What a [`Key`] comes to for one code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// One number.
    Number(BigUint),
    /// A weight distribution.
    List(Vec<BigUint>),
    /// The distance of a zero code.
    Null,
    /// Yes or no.
    Bool(bool),
}

impl Key {
    #[doc(hidden)]
    pub const NAMES: &[(&str, Self)] = &[
        ("d", Self::Distance),
        ("dual_distance", Self::DualDistance),
        ("hull", Self::Hull),
        ("aut_order", Self::AutOrder),
        ("weight_distribution", Self::WeightDistribution),
        ("collineation_order", Self::CollineationOrder),
        ("covering_radius", Self::CoveringRadius),
        ("complete", Self::Complete),
    ];

    /// Refuses a property that may differ between equivalent codes of a validated job.
    pub(crate) fn check(self, job: &Job) -> Result<()> {
        let keeps_a_form = job.form.is_some()
            || job.field.order() <= 3
            || job.equivalence == Equivalence::Permutation;
        if self == Self::Hull && !keeps_a_form {
            return Err(Error::Invalid(format!(
                "over {} equivalent codes differ in their hulls; name a form with --form",
                job.field
            )));
        }
        Ok(())
    }

    /// What a step must tell for these keys, if there are some and it could tell them all.
    pub(crate) fn for_a_step(keys: &[Self]) -> Option<Properties> {
        let is_order = |key: &Self| matches!(key, Self::AutOrder | Self::CollineationOrder);
        let (completeness, group_order) =
            (keys.contains(&Self::Complete), keys.iter().any(is_order));
        let are_all = keys.iter().all(|key| *key == Self::Complete || is_order(key));
        (are_all && !keys.is_empty()).then_some(Properties { completeness, group_order })
    }

    /// The value of one of those keys. Only the scalars fix every point of a projective code.
    pub(crate) fn as_told(self, told: &Told, field: Field) -> Value {
        match (self, &told.group_order) {
            (Self::AutOrder, Some(order)) => Value::Number(order.clone()),
            (Self::CollineationOrder, Some(order)) => Value::Number(order / (field.order() - 1)),
            _ => Value::Bool(told.is_complete),
        }
    }

    pub(crate) fn of(self, code: &Code, job: &Job) -> Result<Value> {
        Ok(match self {
            Self::Distance => Value::number(code.minimum_distance()?),
            Self::DualDistance => Value::number(code.dual_distance()?),
            Self::Hull => {
                Value::number(Some(code.hull_dimension(job.form.unwrap_or(Form::Euclidean))?))
            }
            Self::AutOrder => {
                Value::Number(code.automorphism_group(job.equivalence, job.form)?.order().clone())
            }
            Self::WeightDistribution => Value::List(code.weight_distribution()?),
            Self::CollineationOrder => Value::Number(
                code.automorphism_group(job.equivalence, job.form)?.collineation_order(),
            ),
            Self::CoveringRadius => Value::number(Some(code.covering_radius()?)),
            Self::Complete => {
                let asked = &job.restrictions;
                Value::Bool(code.is_complete(
                    asked.max_multiplicity,
                    Some(asked.least_dual_distance()),
                    asked.max_intersection,
                )?)
            }
        })
    }
}

impl std::str::FromStr for Key {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        parse::choice("property", name, Self::NAMES)
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(Self::NAMES.iter().find(|entry| entry.1 == *self).map_or("", |entry| entry.0))
    }
}

/// The value as JSON.
impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::List(list) => {
                write!(f, "[{}]", Vec::from_iter(list.iter().map(BigUint::to_string)).join(","))
            }
            Self::Null => f.write_str("null"),
            Self::Bool(holds) => write!(f, "{holds}"),
        }
    }
}

impl Value {
    pub(crate) fn number(number: Option<usize>) -> Self {
        number.map_or(Self::Null, |it| Self::Number(it.into()))
    }

    /// The value that prints as `text`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(list) => {
                list.split(',').map(|it| it.parse().ok()).collect::<Option<_>>().map(Self::List)
            }
            None if text == "null" => Some(Self::Null),
            None => text.parse().map(Self::Bool).or_else(|_| text.parse().map(Self::Number)).ok(),
        }
    }
}
