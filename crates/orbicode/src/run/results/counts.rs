//! The result of a count.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::identity::Identity;
use super::key::Value;
use super::totals::Totals;
use crate::format::Coverage;
use crate::search::LevelStats;
use crate::{Certificate, Part, Result};

/// The number of classes in each cell (n, k) of a job.
#[derive(Clone, Debug)]
pub struct Counts {
    cells: BTreeMap<(usize, usize), BigUint>,
    identity: Identity,
    part: Option<Part>,
    /// None where a formula gave the counts.
    totals: Option<Totals>,
    certificate: Option<Certificate>,
    pub(crate) levels: Vec<(String, LevelStats)>,
}

impl Counts {
    pub(crate) fn of_formula(identity: Identity, cells: BTreeMap<(usize, usize), BigUint>) -> Self {
        Self { cells, identity, part: None, totals: None, certificate: None, levels: Vec::new() }
    }

    /// Fails if the search is whole and certified, and its sums are wrong.
    pub(crate) fn of_search(
        identity: &Identity,
        part: Option<Part>,
        totals: &Totals,
    ) -> Result<Self> {
        let certificate = if part.is_none() { totals.certify(identity)? } else { None };
        // Threads overshoot a limit by chance, and the result should not show that.
        let mut room = identity.limit.map_or(u128::MAX, u128::from);
        let cells = identity.job.cells.iter().map(|&cell| {
            let count = totals.classes_in(cell).min(room);
            room -= count;
            (cell, count.into())
        });
        let totals = Some(totals.clone());
        Ok(Self {
            cells: cells.collect(),
            identity: identity.clone(),
            part,
            totals,
            certificate,
            levels: Vec::new(),
        })
    }

    /// The count of the [n, k] codes, if the job has that cell.
    pub fn get(&self, n: usize, k: usize) -> Option<&BigUint> {
        self.cells.get(&(n, k))
    }

    /// The sum over all cells.
    pub fn total(&self) -> BigUint {
        self.cells.values().sum()
    }

    /// Every cell (n, k) of the job with its count, in order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = ((usize, usize), &BigUint)> {
        self.cells.iter().map(|(&cell, count)| (cell, count))
    }

    /// The count of the [n, k] codes for each list of values that
    /// [`RunOptions::by`](crate::RunOptions::by) takes on them, in order.
    pub fn split(&self, n: usize, k: usize) -> impl Iterator<Item = (&[Value], BigUint)> {
        let rows = self.totals.iter().flat_map(move |totals| totals.split((n, k)));
        // A limit cuts the rows as it does their cell.
        let mut room = self.get(n, k).cloned().unwrap_or_default();
        rows.map_while(move |(values, count)| {
            let count = BigUint::from(count).min(room.clone());
            room -= &count;
            (count != BigUint::ZERO).then_some((values, count))
        })
    }

    /// Whether these are the counts of the whole job. Those of one part, and those of a run that
    /// reached its limit, are only lower bounds.
    pub fn is_complete(&self) -> bool {
        self.coverage() == Coverage::Complete
    }

    /// The record of the checks, if [`RunOptions::certify`](crate::RunOptions::certify) asked for
    /// them and the run was not a part.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    #[doc(hidden)]
    pub fn coverage(&self) -> Coverage {
        if self.totals.as_ref().is_some_and(|totals| totals.reaches(self.identity.limit)) {
            return Coverage::Partial;
        }
        self.part.map_or(Coverage::Complete, Coverage::Part)
    }

    #[doc(hidden)]
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    #[doc(hidden)]
    pub fn part(&self) -> Option<Part> {
        self.part
    }

    #[doc(hidden)]
    pub fn totals(&self) -> Option<&Totals> {
        self.totals.as_ref()
    }

    #[doc(hidden)]
    pub fn levels(&self) -> &[(String, LevelStats)] {
        &self.levels
    }
}
