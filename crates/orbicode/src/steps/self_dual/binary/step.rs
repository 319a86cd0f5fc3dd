//! The binary step, as the augmentation loop sees it.

use std::ops::Range;

use num_bigint::BigUint;

use super::super::SelfDualTree;
use super::cosets::{CosetOrbits, Cosets};
use super::label::{Labeller, Labelling};
use super::pairs::PairTest;
use super::sieve::{BLOCK, Sieve};
use super::words::{Words, ones};
use crate::Result;
use crate::augment::{Candidates, DoubleCount, Orbits, Parent, ParentRule, Position};
use crate::geometry::{Node, Vector};
use crate::rule::label;
use crate::tuning::Tuning;

/// A batch looks at this many cosets for each candidate that it may hold.
const COSETS_PER_CANDIDATE: usize = 16;

#[derive(Clone, Copy)]
pub enum Candidate {
    DirectSum,
    /// The number of a coset among the candidates.
    Coset(u32),
}

pub struct Step {
    tree: SelfDualTree,
    batch_size: usize,
    words: Words,
    distance: usize,
    /// The cosets that may give a child whose new pair is special.
    cosets: Cosets,
    /// The cosets that a certified run must look at to count the parent's extensions.
    counted: Cosets,
    /// The cursor. It runs through the direct sum, then `cosets`, then `counted`.
    next: u64,
    /// The extensions that the double count has not yet been given.
    extensions: u64,
    sieve: Sieve,
    orbits: CosetOrbits,
    /// Whether `orbits` and `test` are those of this parent. Many parents need neither.
    is_loaded: bool,
    test: PairTest,
    labeller: Labeller,
    /// In a certified run, the order of the group of the child that was just accepted.
    child_order: Option<BigUint>,
    /// The tables that give the orders of the other groups.
    for_orders: (Words, Labeller),
    other_ticks: u64,
}

fn columns(node: &Node) -> Vec<u64> {
    let copies = |&(column, copies): &(Vector, u32)| (0..copies).map(move |_| u64::from(column));
    node.columns.iter().flat_map(copies).collect()
}

fn label(words: &mut Words, labeller: &mut Labeller) -> Labelling {
    let rows = words.rows().to_vec();
    labeller.label(rows, &mut |weight, layer| layer.extend(words.of_weight(weight)))
}

impl Step {
    pub fn new(tree: SelfDualTree, tuning: &Tuning) -> Self {
        let vectors = tuning.vectors;
        Self {
            tree,
            batch_size: tuning.limits.screen_vectors,
            words: Words::new(vectors),
            distance: 0,
            cosets: Cosets::default(),
            counted: Cosets::default(),
            next: 0,
            extensions: 0,
            sieve: Sieve::default(),
            orbits: CosetOrbits::default(),
            is_loaded: false,
            test: PairTest::default(),
            labeller: Labeller::new(vectors),
            child_order: None,
            for_orders: (Words::new(vectors), Labeller::new(vectors)),
            other_ticks: 0,
        }
    }

    #[inline(never)]
    fn load_tests(&mut self) {
        let group = (self.cosets.count > 1).then(|| label(&mut self.words, &mut self.labeller));
        let generators = group.map(|it| it.generators).unwrap_or_default();
        self.orbits.load(&self.cosets, &self.words.columns, &generators);
        self.test.load(&mut self.words, self.distance);
        self.is_loaded = true;
    }

    /// Adds the cosets that pass the sieve and are the least of their orbits.
    #[inline(always)]
    fn add_cosets(&mut self, numbers: Range<u32>, batch: &mut Vec<Candidate>) {
        for first in (numbers.start / BLOCK * BLOCK..numbers.end).step_by(BLOCK as usize) {
            for (first, bits) in (first..numbers.end).step_by(64).zip(self.sieve.block(first)) {
                for number in ones(bits).map(|i| first + i as u32) {
                    if numbers.contains(&number) {
                        if !self.is_loaded {
                            self.load_tests();
                        }
                        if self.orbits.is_least(number) {
                            batch.push(Candidate::Coset(number));
                        }
                    }
                }
            }
        }
    }

    /// The distance that the children must have.
    fn needed_distance(&self) -> usize {
        self.tree.needed_distance(self.words.k + 1)
    }

    /// A word keeps a weight that 4 divides, or gains one, just if it has this product with the
    /// coset. The one coset that has it for all words is the shadow (Conway and Sloane, 1990).
    fn shadow_products(&self) -> impl Iterator<Item = (u64, bool)> {
        self.words.rows().iter().map(|&row| (row, row.count_ones() % 4 == 2))
    }

    /// The odd cosets that are odd on all words of this weight, and give the needed divisor.
    fn cosets_odd_on(&mut self, weight: usize) -> Cosets {
        let words = self.words.of_weight(weight).iter().chain(&[u64::MAX]);
        let mut products: Vec<_> = words.map(|&word| (word, true)).collect();
        if self.tree.is_doubly_even && self.words.k + 1 == self.tree.last_level() {
            products.extend(self.shadow_products());
        }
        Cosets::solve(self.words.k, products.into_iter())
    }

    fn is_doubly_even(&self, coset: u64) -> bool {
        let has_product =
            |(row, product): (u64, bool)| super::words::is_odd(row & coset) == product;
        coset.count_ones() % 4 == 3 && self.shadow_products().all(has_product)
    }

    /// Takes up to `size` of the `count` places that the cursor passes from `start` on.
    fn take(&mut self, start: u64, count: u64, size: usize) -> Range<u32> {
        let first = self.next - start;
        let end = count.min(first + size as u64);
        self.next = start + end;
        first as u32..end as u32
    }
}

impl Candidates for Step {
    type Candidate = Candidate;

    fn root(&mut self, _: Node) -> Result<Option<(Node, Position)>> {
        self.tree.root()
    }

    #[inline(always)]
    fn begin(&mut self, parent: &mut Parent) {
        self.next = parent.cursor.first().map_or(0, |&next| next.into());
        self.words.load(&columns(&parent.node));
        self.distance = self.words.distance();
        self.other_ticks += 30_000;
        // The special pair lies in a lightest word of the child, which so comes from a word of the
        // parent that is lighter by 2. The child's distance is then the parent's plus 2, and every
        // lightest word of the parent must gain weight.
        self.cosets = self.cosets_odd_on(self.distance);
        self.is_loaded = false;
        if self.next <= self.cosets.count && self.cosets.count > 0 {
            let (n, lightest) = (2 * self.words.k, self.words.of_weight(self.distance).to_vec());
            self.sieve.load(n, &self.cosets, &lightest, self.words.of_weight(self.distance + 2));
        }
        // The double count takes nothing from that argument, and so checks it.
        let needed = self.needed_distance();
        let must_count = parent.is_certified && needed > 2;
        self.counted = if must_count { self.cosets_odd_on(needed - 2) } else { Cosets::default() };
    }

    #[inline(always)]
    fn next_batch(&mut self, _: &mut Parent, batch: &mut Vec<Candidate>) -> Result<bool> {
        let (first_counted, needed) = (1 + self.cosets.count, self.needed_distance());
        batch.clear();
        if self.next == 0 {
            self.next = 1;
            if needed <= 2 {
                batch.push(Candidate::DirectSum);
                // Each odd coset gives two codes, which differ by swapping the new coordinates.
                self.extensions = 1 + if self.words.k > 0 { 1 << self.words.k } else { 0 };
            }
        } else if self.next < first_counted {
            let numbers = self.take(1, self.cosets.count, COSETS_PER_CANDIDATE * self.batch_size);
            self.add_cosets(numbers, batch);
        } else if self.next < first_counted + self.counted.count {
            let mut light = Vec::new();
            for number in self.take(first_counted, self.counted.count, self.batch_size) {
                light.clear();
                let coset = self.counted.get(number);
                let is_far = self.words.extend_coset(coset, needed - 3, &mut light);
                self.extensions += 2 * u64::from(is_far && light.is_empty());
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn pause(&mut self) -> Option<Vec<u32>> {
        Some(vec![self.next as u32])
    }

    fn accept(&mut self, parent: &Parent, candidate: Candidate) -> Position {
        self.other_ticks += if parent.is_certified { 12_000 } else { 100 };
        if parent.is_certified
            && let Candidate::Coset(number) = candidate
        {
            let (words, coset) = (&mut self.words, self.cosets.get(number));
            let rows = words.child_rows(coset);
            let group = self.labeller.label(rows, &mut |w, layer| words.of_child(coset, w, layer));
            self.child_order = Some(group.order());
        }
        let k = self.words.k + 1;
        match candidate {
            Candidate::DirectSum => self.tree.position(k, 2, !self.tree.is_doubly_even),
            Candidate::Coset(number) => {
                let has_divisor =
                    !self.tree.is_doubly_even || self.is_doubly_even(self.cosets.get(number));
                self.tree.position(k, self.distance + 2, has_divisor)
            }
        }
    }

    fn child(&self, _: &Parent, candidate: Candidate) -> Node {
        let (k, new_row) = (self.words.k, 1 << self.words.k);
        let (coset, new) = match candidate {
            Candidate::DirectSum => (0, [new_row; 2]),
            Candidate::Coset(number) => {
                let coset = self.cosets.get(number);
                (coset, [coset | new_row, coset])
            }
        };
        let old = self.words.columns.iter().enumerate().map(|(j, it)| it | (coset >> j & 1) << k);
        let columns = old.chain(new).map(|column| (column as Vector, 1));
        Node::gather(self.tree.family.symmetry, k + 1, columns)
    }

    fn ticks(&self, candidates: u64) -> u64 {
        self.other_ticks
            + 600 * candidates
            + self.words.weighed
            + 6 * self.orbits.images
            + 8 * self.sieve.operations
            + self.test.ticks
            + 14 * self.labeller.refiner.coloured
    }
}

impl Orbits for Step {
    /// A batch holds only the least coset of each orbit.
    #[inline(always)]
    fn is_representative(&mut self, _: &mut Parent, _: Candidate) -> bool {
        true
    }
}

impl ParentRule for Step {
    #[inline(always)]
    fn is_special(&mut self, _: &mut Parent, candidate: Candidate) -> bool {
        match candidate {
            // If there are words of weight 2, they are the special pairs. They form one orbit.
            Candidate::DirectSum => true,
            Candidate::Coset(number) => {
                self.test.is_special(&mut self.words, &mut self.labeller, self.cosets.get(number))
            }
        }
    }
}

impl DoubleCount for Step {
    fn extensions(&mut self, _: &Parent, _: &[Candidate]) -> Result<(BigUint, BigUint)> {
        Ok((std::mem::take(&mut self.extensions).into(), 1u8.into()))
    }

    fn removals(&self, child: &Node) -> usize {
        self.tree.removals(child.dimension)
    }

    fn level(&self, node: &Node) -> usize {
        node.dimension
    }

    fn group_order(&mut self, _: &mut label::Labeller, node: &Node) -> BigUint {
        self.child_order.take().unwrap_or_else(|| {
            let (words, labeller) = &mut self.for_orders;
            words.load(&columns(node));
            label(words, labeller).order()
        })
    }
}
