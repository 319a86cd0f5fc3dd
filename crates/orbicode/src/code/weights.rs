//! The weight distribution, from the words of the code or of its dual.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::enumerate::{count_weights, enumeration_cost};
use crate::{Code, Error, Field, Form, Result};

/// The most steps that one question about one code may take; a step counts 64 bits of one word.
pub(crate) const MAX_STEPS: u64 = 1 << 35;

/// The most bits in a weight distribution that comes from the MacWilliams identities.
const MAX_BITS: usize = 1 << 30;

impl Code {
    /// The number of words of each weight from 0 to n.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if both the code and its dual have too many words to list.
    pub fn weight_distribution(&self) -> Result<Vec<BigUint>> {
        let (field, n, k) = (self.field(), self.length(), self.dimension());
        let cost = enumeration_cost(field, n, k);
        if cost > 1 << 20 {
            let summands = self.summands();
            if summands.len() > 1 && k * k <= MAX_BITS / n {
                let mut product = vec![BigUint::from(1u8)];
                for summand in summands.iter().filter(|summand| summand.code.dimension() > 0) {
                    product = convolve(&product, &summand.code.weight_distribution()?);
                }
                product.resize(n + 1, BigUint::ZERO);
                return Ok(product);
            }
            if self.evaluation_points().is_some() {
                return Ok(mds_weights(field.order(), n, k));
            }
        }
        // The transform costs about as much as a few thousand words.
        if cost <= enumeration_cost(field, n, n - k).saturating_add(1 << 12).min(MAX_STEPS) {
            return Ok(count_weights(field, self.generator())
                .into_iter()
                .map(Into::into)
                .collect());
        }
        if enumeration_cost(field, n, n - k) > MAX_STEPS || n * n > MAX_BITS {
            return Err(self.out_of_reach("the weight distribution"));
        }
        let dual = count_weights(field, self.dual(Form::Euclidean)?.generator());
        Ok(dual_weights(field.order(), &dual).collect())
    }

    /// The greatest common divisor of the weights, or `None` for the zero code.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if that needs the weight distribution, which is out of reach.
    pub fn divisor(&self) -> Result<Option<usize>> {
        if self.dimension() == 0 {
            return Ok(None);
        }
        if self.divisor_of_some_weights() == self.evident_divisor() {
            return Ok(Some(self.evident_divisor()));
        }
        let counts = self.weight_distribution()?;
        Ok((1..counts.len()).filter(|&w| !counts[w].is_zero()).reduce(num_integer::gcd))
    }

    /// A multiple of the divisor: that of the weights of the rows and of their running sums.
    pub(crate) fn divisor_of_some_weights(&self) -> usize {
        let weight = |word: &[u8]| word.iter().filter(|&&x| x != 0).count();
        let mut sum = vec![0; self.length()];
        self.rows().fold(0, |divisor, row| {
            sum.iter_mut().zip(row).for_each(|(s, &x)| *s = self.field().add(*s, x));
            num_integer::gcd(num_integer::gcd(divisor, weight(row)), weight(&sum))
        })
    }

    /// The part of the divisor that inner products show: its gcd with 4, 3 or 2, for q = 2, 3, 4.
    pub(crate) fn evident_divisor(&self) -> usize {
        let rows_allow = |m: usize| {
            self.rows().all(|row| row.iter().filter(|&&x| x != 0).count().is_multiple_of(m))
        };
        match self.field().order() {
            2 if rows_allow(4) && self.is_orthogonal_to_conjugate(0) => 4,
            2 if rows_allow(2) => 2,
            3 if self.is_orthogonal_to_conjugate(0) => 3,
            4 if self.is_orthogonal_to_conjugate(1) => 2,
            _ => 1,
        }
    }

    pub(crate) fn out_of_reach(&self, what: &str) -> Error {
        Error::TooLarge(format!(
            "{what} of this [{},{}] code over {} is out of reach: it takes over 2^{} steps",
            self.length(),
            self.dimension(),
            self.field(),
            MAX_STEPS.ilog2()
        ))
    }
}

/// The weight distribution of the dual, weight by weight, by the MacWilliams identities.
pub(super) fn dual_weights(q: usize, counts: &[u64]) -> impl Iterator<Item = BigUint> {
    let (q, n) = (q as i64, counts.len() as i64 - 1);
    let size: u64 = counts.iter().sum();
    // For each weight i that occurs: A_i K_(j-1)(i) and A_i K_j(i), with Krawtchouk's polynomials.
    let occurring = (0..).zip(counts).filter(|(_, count)| **count > 0);
    let mut terms: Vec<(i64, BigInt, BigInt)> =
        occurring.map(|(i, &count)| (i, BigInt::ZERO, count.into())).collect();
    (0..=n).map(move |j| {
        let mut sum = BigInt::ZERO;
        for (i, before, now) in &mut terms {
            sum += &*now;
            *before *= -(q - 1) * (n - j + 1);
            *before += &*now * ((n - j) * (q - 1) + j - q * *i);
            *before /= j + 1;
            std::mem::swap(before, now);
        }
        assert!(!sum.is_negative() && (&sum % size).is_zero());
        sum.into_parts().1 / size
    })
}

/// The weight distribution that every [n, k, n-k+1] code over GF(q) has.
fn mds_weights(q: usize, n: usize, k: usize) -> Vec<BigUint> {
    let mut counts = vec![BigUint::ZERO; n + 1];
    counts[0] = 1u8.into();
    // A set of w coordinates holds q^(k-n+w) words; those with smaller supports are taken off.
    let mut on_one_support = counts.clone();
    for w in n - k + 1..=n {
        let (mut exact, mut subsets) =
            (BigUint::from(q).pow((k + w - n) as u32), BigUint::from(1u8));
        for (v, smaller) in on_one_support[..w].iter().enumerate() {
            exact -= &subsets * smaller;
            subsets = subsets * (w - v) / (v + 1);
        }
        counts[w] = num_integer::binomial(BigUint::from(n), w.into()) * &exact;
        on_one_support[w] = exact;
    }
    counts
}

fn convolve(a: &[BigUint], b: &[BigUint]) -> Vec<BigUint> {
    let mut product = vec![BigUint::ZERO; a.len() + b.len() - 1];
    for (j, y) in b.iter().enumerate().filter(|(_, y)| !y.is_zero()) {
        product[j..].iter_mut().zip(a).for_each(|(sum, x)| *sum += x * y);
    }
    product
}

/// For each i from 0 to n, the number of hyperplanes that hold just i columns, from the weight
/// distribution. A hyperplane stands for the q-1 multiples of a word, and holds its zeros.
pub fn intersection_numbers(field: Field, weights: &[BigUint]) -> Vec<BigUint> {
    let by_size = weights[1..].iter().rev().map(|count| count / (field.order() - 1));
    by_size.chain([BigUint::ZERO]).collect()
}
