//! A code as a geometer lists it.

use std::collections::BTreeMap;

use crate::code::{intersection_numbers, points_of_space};
use crate::{Code, Equivalence, Field, Form};

/// In a larger space the facts could take far longer than the writing.
const MAX_HYPERPLANES: u64 = 1 << 20;

/// The columns scaled to start with 1, each once, with how often it occurs.
pub(super) fn lines(field: Field, n: usize, rows: &[&[u8]]) -> String {
    let mut multiplicities = BTreeMap::<Vec<u8>, usize>::new();
    for j in 0..n {
        let column = || rows.iter().map(|row| row[j]);
        let first = column().find(|&x| x != 0).unwrap_or(1);
        *multiplicities.entry(column().map(|x| field.div(x, first)).collect()).or_default() += 1;
    }
    let lines = multiplicities.iter().map(|(point, multiplicity)| {
        let entries: Vec<_> = point.iter().map(u8::to_string).collect();
        format!("({}) x{multiplicity}", entries.join(":"))
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// The intersection numbers and the order of the collineation group, where they are within reach.
pub(super) fn facts(
    code: &Code,
    equivalence: Equivalence,
    form: Option<Form>,
) -> impl Iterator<Item = String> {
    let hyperplanes = points_of_space(code.field(), code.dimension());
    let code = (1..=MAX_HYPERPLANES).contains(&hyperplanes).then_some(code);
    let numbers = code.and_then(|code| {
        let counts = intersection_numbers(code.field(), &code.weight_distribution().ok()?);
        let occurring = counts.iter().enumerate().filter(|it| it.1.bits() > 0);
        let pairs = Vec::from_iter(occurring.map(|(size, count)| format!("{size}:{count}")));
        Some(format!("intersection numbers {}", pairs.join(" ")))
    });
    let group = code.and_then(|code| code.automorphism_group(equivalence, form).ok());
    numbers
        .into_iter()
        .chain(group.map(|it| format!("collineation order {}", it.collineation_order())))
}
