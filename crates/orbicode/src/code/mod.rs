//! Single codes and their properties.

mod complete;
mod covering;
mod distance;
mod dual;
mod enumerate;
mod given;
mod image;
mod information;
mod light;
mod linear;
mod modify;
mod structure;
mod weights;
mod words;

pub(crate) use enumerate::{binomial, count_weights, enumeration_cost, points_of_space};
pub(crate) use given::GivenRows;
pub(crate) use light::{LightWords, words_on_level};
pub use linear::Code;
pub(crate) use structure::{Summand, index, normalise, unindex};
pub use weights::intersection_numbers;
