//! One search tree: a step, the cells that it serves, and what is tested at its leaves.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::{Method, seeded};
use crate::augment::{Expand, Made, Properties, Setup, TreeSpec};
use crate::geometry::{Node, Space};
use crate::problem::{Family, HullBounds};
use crate::rule::seeded::{Reduction, SeedClasses, SeedRule};
use crate::tuning::Tuning;
use crate::{Code, Equivalence, Error, Form, Job, Restrictions, Result};

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub spec: Arc<dyn TreeSpec>,
    pub(super) seeds: Option<Arc<SeedClasses>>,
    /// If the search does not start from the seeds, the way back to them. Only lists need their classes.
    way_back: Option<(Reduction, usize)>,
    seed_classes: OnceLock<Arc<SeedClasses>>,
    hull: Option<HullBounds>,
    pub(super) levels: Vec<String>,
    pub made: Made,
    pub bytes: usize,
    /// What the step can split its counts by, with no look at the codes.
    pub tells: Properties,
    /// For each length, the order of the whole group. Empty unless the run is certified.
    pub group_orders: BTreeMap<usize, BigUint>,
    equivalence: Equivalence,
    form: Option<Form>,
    all_tests: Restrictions,
    /// The restrictions that do not pass to a parent, and so cannot prune.
    final_tests: Option<Restrictions>,
}

impl Tree {
    pub(super) fn new(
        job: &Job,
        family: &Family,
        method: &Method,
        cells: &[(usize, usize)],
    ) -> Result<Self> {
        let mut way_back = seeded::way_back(job, cells)?;
        let unused_way = way_back.take_if(|_| method.facts.has_seeds);
        let only_filter = way_back.is_some_and(|way| seeded::only_filter(method, way.0));
        let spec = method.tree(family, cells, way_back.filter(|_| !only_filter))?;
        let (asked, bytes) = (&job.restrictions, spec.footprint().map_err(Error::TooLarge)?);
        let mut seeds = way_back.map(|way| seeded::classes(job, way, spec.family())).transpose()?;
        seeds.iter_mut().for_each(|seeds| seeds.only_filter = only_filter);
        let all_tests = Restrictions { dual_distance: Some(family.dual_distance), ..asked.clone() };
        let mut final_tests = Restrictions {
            exact_distance: asked.exact_distance,
            exact_dual_distance: asked.exact_dual_distance,
            lcd: asked.lcd,
            hull: asked.hull.clone(),
            indecomposable: asked.indecomposable,
            irreducible: asked.irreducible,
            minimal: asked.minimal,
            covering_radius: asked.covering_radius,
            // Completeness is relative to the other bounds, so it needs them at hand.
            ..if asked.complete && !spec.tests_completeness() {
                all_tests.clone()
            } else {
                Restrictions::default()
            }
        }
        .with_symmetry_of(asked);
        // The tree's weights say just what the intersections do only if it has a single length.
        if asked.irreducible || cells.iter().any(|cell| cell.0 != cells[0].0) {
            final_tests.min_intersection = asked.min_intersection;
            final_tests.intersections = asked.intersections.clone();
        }
        Ok(Self {
            tells: match seeds {
                Some(_) => Properties::default(),
                None => spec.tells(asked.max_intersection.unwrap_or(usize::MAX)),
            },
            seeds: seeds.map(Arc::new),
            way_back: unused_way,
            seed_classes: OnceLock::new(),
            hull: HullBounds::new(job)?.filter(|_| method.facts.bounds_hull),
            levels: spec.levels(),
            made: spec.made(),
            spec: spec.into(),
            bytes,
            group_orders: BTreeMap::new(),
            equivalence: job.equivalence,
            form: job.implied_form()?,
            all_tests,
            final_tests: Some(final_tests).filter(|tests| *tests != Restrictions::default()),
        })
    }

    pub fn family(&self) -> &Family {
        self.spec.family()
    }

    /// The job's cell that holds the step's codes of this length and dimension, and the other way
    /// round.
    pub fn cell(&self, cell: (usize, usize)) -> (usize, usize) {
        self.made.cell(Space::new(self.family().symmetry.field), cell)
    }

    /// The job's cells that the tree serves.
    pub fn cells(&self) -> Vec<(usize, usize)> {
        self.family().cells().map(|cell| self.cell(cell)).collect()
    }

    /// One thread's step.
    pub fn start(&self, tuning: Tuning, is_certified: bool) -> Box<dyn Expand> {
        let (seeds, dimension) = (self.seeds.clone(), self.family().dimension());
        let certified_length = is_certified.then(|| self.spec.longest());
        self.spec.start(&Setup { tuning, seeds, certified_length, dimension })
    }

    /// The rule that finds a code's seed, if the search itself does not.
    pub fn seed_finder(&self, job: &Job, tuning: &Tuning) -> Result<Option<SeedRule>> {
        let Some(way_back) = self.way_back else { return Ok(None) };
        let classes = match self.seed_classes.get() {
            Some(classes) => classes,
            None => {
                // Facts about the cells need not hold for a seed, so this takes the job's family.
                let family = Family::new(job)?.on(&self.cells(), 1);
                let classes = seeded::classes(job, way_back, &family)?;
                self.seed_classes.get_or_init(|| Arc::new(classes))
            }
        };
        Ok(Some(SeedRule::new(classes.clone(), self.family().symmetry, tuning)))
    }

    /// Whether the hull of a node lets it have a descendant in a cell.
    pub fn has_fitting_hull(&self, node: &Node) -> Result<bool> {
        let Some((hull, dimension)) = self.hull.as_ref().zip(self.spec.subcode_dimension(node))
        else {
            return Ok(true);
        };
        hull.may_reach((dimension, self.family().dimension() - dimension), || self.spec.code(node))
    }

    pub fn bounds_hull(&self) -> bool {
        self.hull.is_some()
    }

    /// Whether a code meets all but the restrictions that are tested at the end.
    pub fn is_in_family(&self, code: &Code) -> Result<bool> {
        let early = Restrictions {
            exact_distance: None,
            exact_dual_distance: None,
            lcd: None,
            hull: None,
            indecomposable: false,
            complete: false,
            irreducible: false,
            covering_radius: None,
            distance: self.all_tests.distance.max(self.all_tests.exact_distance),
            ..self.all_tests.clone()
        };
        early.with_symmetry_of(&Restrictions::default()).accepts(code, self.form)
    }

    pub fn has_final_tests(&self) -> bool {
        self.final_tests.is_some()
    }

    /// `verified` says that the step has made sure of what its family holds.
    pub fn passes_final_tests(&self, code: &Code, verified: bool) -> Result<bool> {
        let tests = if verified { self.final_tests.as_ref() } else { Some(&self.all_tests) };
        tests.map_or(Ok(true), |tests| tests.accepts_under(code, self.equivalence, self.form))
    }
}
