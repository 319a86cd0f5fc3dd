//! The sizes at which the search changes from one way of working to another.
//!
//! The defaults are the fastest that were measured. Tests shrink the thresholds at random, so that
//! small jobs take the paths of large ones. Any value from 1 up to the default must be sound.

use crate::kernel::Level;

macro_rules! thresholds {
    ($(#[$doc:meta])* $type:ident { $($(#[$field_doc:meta])* $name:ident: $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $type {
            $($(#[$field_doc])* pub $name: usize,)*
        }

        impl Default for $type {
            fn default() -> Self {
                Self { $($name: $value,)* }
            }
        }

        impl $type {
            /// Every threshold, for tests to shrink.
            pub fn each(&mut self) -> impl Iterator<Item = &mut usize> {
                [$(&mut self.$name,)*].into_iter()
            }
        }
    };
}

thresholds! {
    /// Thresholds that change no result: not a count, and not one matrix.
    Thresholds {
        /// An expansion pauses once it holds this many codes, so that memory stays flat.
        expansion_codes: 1 << 14,
        /// It also pauses after this many ticks.
        expansion_ticks: 1 << 30,
        /// The seeded parent test remembers its answers for this many codes.
        seed_answers: 1 << 16,
        /// `rows` checks listed weights on this many words, and else on the finished child.
        checked_words: 1 << 14,
        /// `lift` packs a row in bit planes up to this length.
        packed_length: 63,
        /// It counts agreements in bytes up to this length.
        byte_length: 127,
        /// Congruences express a divisor that is below this. A larger one is checked word by word.
        congruence_modulus: 256,
        /// The tables of splits keep about this many entries, beside those of the largest lifting.
        cached_splits: 1 << 16,
        /// The solver tracks the agreements of a row with this many codewords, if they prune.
        tracked_words: 1 << 13,
        /// If they hardly prune, they only save the screen some work, and it tracks this many.
        tracked_idle_words: 1 << 8,
        /// The solver reports back after this many ticks, also if it has found no row.
        solver_ticks: 1 << 22,
        /// A stage builds its sieve for the distance after this many patterns have failed.
        sieve_failures: 512,
        /// That sieve holds at most this many pages.
        sieve_pages: 1 << 13,
        /// The search by quarters takes over after this many dead ends in the last stage.
        dead_ends: 64,
        /// A quarter has at most this many patterns.
        quarter_patterns: 1 << 12,
        /// All cosets are screened at once for parents up to this length, if the rule allows it.
        coset_length: 63,
        /// The orthogonal rows are listed outright if they are at most this many.
        orthogonal_rows: 4096,
        /// Children inherit at most this many rows.
        inherited_rows: 1 << 19,
        /// With the arrangements of equal columns, their list is at most this long.
        inherited_words: 1 << 21,
        /// From this many rows on, the bit-sliced filter is worth its tables.
        sliced_rows: 192,
        /// The scores of a batch take this many vectors, so that they stay in the first cache.
        screen_vectors: 384,
        /// With more codewords than this, finding a row's orbit is cheaper than screening it.
        screen_first_words: 2048,
        /// After this many rows the parent's group will be needed, so it may as well come first.
        group_first_rows: 24,
        /// A binary group with at most this many maps is listed in full.
        listed_maps: 512,
        /// Of a larger group this many maps are listed, which still reject most rows.
        sampled_maps: 64,
        /// Orbits are found in one vector register if the splits are at most this many.
        vector_splits: 256,
        /// The closure remembers this many rows. Past the cache, a look-up costs more than it saves.
        remembered_rows: 1 << 12,
        /// With 45 pairs of a slot and a value, a stabiliser chain costs about so many images.
        closure_images: 1 << 12,
        /// An orbit whose rows hold more splits than this is not listed, but searched.
        orbit_entries: 1 << 21,
        /// So many images of the beginning of a row are made, and so many are remembered.
        prefix_orbit: 1 << 14,
        /// `arcs` keeps the scores of one size in a table if it has at most this many pencils.
        tabled_pencils: 1 << 24,
        /// It keeps about so many bytes of rows of scores.
        pencil_rows: 1 << 25,
        /// `residual` keeps this many bytes of branches that wait. It finds the others again.
        waiting_bytes: 1 << 23,
        /// A row's beginning is sought elsewhere until about so many further slots are filled.
        /// Deeper down a test costs more than the subtree that it saves.
        seeking_slots: 4,
    }
}

thresholds! {
    /// The sizes at which the labeller changes its invariants. They change no count, but they
    /// decide which matrix stands for a class, so the defaults belong to the parent rule.
    LabellerThresholds {
        /// Past this many hyperplanes none are listed, and coordinates alone refine.
        hyperplanes: 1 << 20,
        /// With at most this many hyperplanes all refine, and else only the light words.
        all_words: 128,
        /// Up to this binary dimension the Walsh transform refines.
        walsh_dimension: 9,
        /// Up to this binary dimension ties are first tried by transvections.
        transvection_dimension: 12,
        /// The whole projective space refines if it has at most this many points.
        ambient_points: 2400,
        /// Cross-ratios refine at most this many column types. They cost the fourth power of that.
        cross_ratio_types: 32,
    }
}

/// How one thread does its work.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub(crate) vectors: Level,
    /// Those of the steps.
    pub limits: Thresholds,
    /// Those of the labeller.
    pub labeller: LabellerThresholds,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { vectors: Level::detect(), limits: Default::default(), labeller: Default::default() }
    }
}

impl Tuning {
    /// The default thresholds, with each instruction set that this processor has.
    pub fn for_each_instruction_set() -> Vec<Self> {
        Level::available().into_iter().map(|vectors| Self { vectors, ..Self::default() }).collect()
    }
}
