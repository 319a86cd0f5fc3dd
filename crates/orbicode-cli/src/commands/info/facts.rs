//! What `info` finds out about one code.

use orbicode::internal::{Fields, intersection_numbers};
use orbicode::{BigUint, Error, Form, Result};

use crate::item::Item;
use crate::report::Entry;

/// An outer `None` is a value out of reach; an inner one, a value that a zero code lacks.
pub struct Facts {
    pub distance: Option<Option<usize>>,
    pub dual_distance: Option<Option<usize>>,
    pub divisor: Option<Option<usize>>,
    pub weights: Option<Vec<BigUint>>,
    pub order: Option<BigUint>,
    pub collineation_order: Option<BigUint>,
    /// `None` too if it is not cheap and was not asked for.
    pub covering_radius: Option<usize>,
    pub hull: usize,
    /// Where the field has a Hermitian form and no form was named.
    pub hermitian_hull: Option<usize>,
    /// The JSON keys that are out of reach, each with the reason.
    pub out_of_reach: Vec<(&'static str, String)>,
}

impl Facts {
    pub fn of(item: &Item, wants_covering_radius: bool) -> Result<Self> {
        let Item { code, equivalence, form, .. } = item;
        let hull = code.hull_dimension(form.unwrap_or(Form::Euclidean))?;
        let mut missed = Vec::new();
        let weights = in_reach(code.weight_distribution(), "weight_distribution", &mut missed)?;
        let (distance, divisor) = match &weights {
            Some(counts) => {
                let occurring = (1..counts.len()).filter(|&w| counts[w] != BigUint::ZERO);
                (Ok(occurring.clone().next()), Ok(occurring.reduce(num_integer::gcd)))
            }
            None => (code.minimum_distance(), code.divisor()),
        };
        let distance = in_reach(distance, "d", &mut missed)?;
        let dual_distance = in_reach(code.dual_distance(), "dual_distance", &mut missed)?;
        let divisor = in_reach(divisor, "divisor", &mut missed)?;
        let group =
            in_reach(code.automorphism_group(*equivalence, *form), "aut_order", &mut missed)?;
        let covering_radius = if wants_covering_radius || code.has_cheap_covering_radius() {
            in_reach(code.covering_radius(), "covering_radius", &mut missed)?
        } else {
            None
        };
        Ok(Self {
            distance,
            dual_distance,
            divisor,
            weights,
            order: group.as_ref().map(|group| group.order().clone()),
            collineation_order: group.map(|group| group.collineation_order()),
            covering_radius,
            hull,
            hermitian_hull: form
                .is_none()
                .then(|| code.hull_dimension(Form::Hermitian).ok())
                .flatten(),
            out_of_reach: missed,
        })
    }

    /// The weights that occur, with their numbers of words.
    pub fn occurring_weights(&self) -> Option<Vec<(usize, &BigUint)>> {
        self.weights.as_deref().map(occurring)
    }

    pub fn intersection_numbers(&self, item: &Item) -> Option<Vec<BigUint>> {
        Some(intersection_numbers(item.code.field(), self.weights.as_ref()?))
    }

    /// The weight enumerator as a polynomial in z, with each exponent in `braces`.
    pub fn weight_enumerator(&self, [open, close]: [&str; 2]) -> Option<String> {
        let term = |(weight, count): (usize, &BigUint)| {
            let factor = if *count == 1u8.into() { String::new() } else { count.to_string() };
            match weight {
                0 => "1".into(),
                1 => format!("{factor}z"),
                _ => format!("{factor}z^{open}{weight}{close}"),
            }
        };
        Some(Vec::from_iter(self.occurring_weights()?.into_iter().map(term)).join(" + "))
    }

    pub fn json(&self, item: &Item) -> Entry {
        let fill = |fields: &mut Fields| {
            fields.push("d", &self.distance);
            match &self.order {
                Some(order) => fields.push_integer("aut_order", order),
                None => fields.push("aut_order", &()),
            }
            match &self.weights {
                Some(counts) => fields.push_integers("weight_distribution", counts),
                None => fields.push("weight_distribution", &()),
            }
            fields.push("dual_distance", &self.dual_distance);
            fields.push("divisor", &self.divisor);
            fields.push_integer("hull", self.hull);
            self.hermitian_hull.iter().for_each(|hull| fields.push_integer("hermitian_hull", hull));
            fields.push("covering_radius", &self.covering_radius);
            match &self.collineation_order {
                Some(order) => fields.push_integer("collineation_order", order),
                None => fields.push("collineation_order", &()),
            }
            match self.intersection_numbers(item) {
                Some(counts) => fields.push_integers("intersection_numbers", counts),
                None => fields.push("intersection_numbers", &()),
            }
            if !self.out_of_reach.is_empty() {
                fields
                    .push("out_of_reach", &Vec::from_iter(self.out_of_reach.iter().map(|it| it.0)));
            }
        };
        let computed = [
            "d",
            "aut_order",
            "weight_distribution",
            "dual_distance",
            "divisor",
            "hull",
            "hermitian_hull",
            "covering_radius",
            "collineation_order",
            "intersection_numbers",
            "out_of_reach",
        ];
        Entry::json(item, fill, &computed)
    }
}

/// The counts that are not 0, with their places.
pub fn occurring(counts: &[BigUint]) -> Vec<(usize, &BigUint)> {
    counts.iter().enumerate().filter(|(_, count)| **count != BigUint::ZERO).collect()
}

fn in_reach<T>(
    value: Result<T>,
    key: &'static str,
    missed: &mut Vec<(&'static str, String)>,
) -> Result<Option<T>> {
    match value {
        Err(Error::TooLarge(why)) => {
            missed.push((key, why));
            Ok(None)
        }
        value => value.map(Some),
    }
}
