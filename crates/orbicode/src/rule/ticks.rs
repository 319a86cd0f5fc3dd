//! What each operation costs, in ticks of very roughly a quarter of a nanosecond.
//!
//! Ticks depend on the job alone, never on the machine. They end an expansion, and every part of a
//! job shares out the tree by them. So parts fit together only if they agree on these numbers.

/// A fixed cost, and a cost for each item.
pub(crate) struct Cost(u64, u64);

impl Cost {
    #[inline(always)]
    pub const fn of(self, items: usize) -> u64 {
        self.0 + self.1 * items as u64
    }
}

// Every step. One that counts no ticks of its own is charged for each candidate.
pub const CANDIDATE: u64 = 1000;
pub const EXPANSION: Cost = Cost(500, 500); // by classes that are kept as a last row
pub const BUILD_CODE: u64 = 2000;
pub const LONG_GROUP_ORDER: Cost = Cost(0, 2); // by the square of a length over 256
pub const SEED_REDUCTION: Cost = Cost(0, 100); // by column types
pub const SEED_SCORE: Cost = Cost(0, 2); // by column types and quarters of vectors

// `columns` and `rows`.
pub const POINT_PARENT: u64 = 2000;
pub const VISIT_POINT: u64 = 40;
pub const COSET_TABLE: Cost = Cost(0, 4); // by vectors
pub const WEIGH_HYPERPLANES: Cost = Cost(0, 6); // by hyperplanes
pub const BLOCK_HYPERPLANE: Cost = Cost(40, 8); // by vectors
pub const INHERIT_COLUMNS: Cost = Cost(0, 20); // by columns
pub const COLUMN_IMAGES: Cost = Cost(0, 100); // by generators
pub const COLUMN_SCREEN: Cost = Cost(200, 30); // by vectors
pub const DUAL_SCREEN: Cost = Cost(8, 4); // by vectors, for each coordinate

// `arcs`.
pub const ARC_PARENT: Cost = Cost(1000, 30); // by free points
pub const ARC_TIE: Cost = Cost(200, 10); // by points
pub const ARC_COORDINATES: u64 = 20;
pub const ARC_IMAGE: u64 = 30;

// The candidates of `lift`.
pub const LOAD_SLOT: Cost = Cost(150, 12); // by vectors
pub const BUILD_STAGE: u64 = 600;
pub const BUILD_PATTERN: Cost = Cost(12, 2); // by vectors
pub const BUILD_SIEVE: u64 = 10_000;
pub const ENTER_STAGE: Cost = Cost(20, 20); // by vectors folded, and twice by those sieved
pub const CLOSE_CONGRUENCES: u64 = 20;
pub const TRY_PATTERN: Cost = Cost(24, 4); // by vectors
pub const LAST_OUTER_PATTERN: u64 = 20;
pub const LAST_INNER_PATTERN: Cost = Cost(6, 2); // by vectors
pub const QUARTER_TABLES: Cost = Cost(0, 4); // by sets, and ten times by vectors of sums
pub const QUARTER_FILTER: Cost = Cost(0, 3); // by vectors of sums
pub const QUARTER_PAIR: Cost = Cost(8, 24); // by pages
pub const COSET_PASSES: Cost = Cost(1000, 3); // by vectors
pub const COSET_ROW: u64 = 40;
pub const ORTHOGONAL_SLOT: u64 = 60;
pub const ORTHOGONAL_ROW: u64 = 8;
pub const ORTHOGONAL_SPLIT: Cost = Cost(0, 6); // by rows
pub const BUILD_LIST: Cost = Cost(3000, 2); // by words, and 15 times by rows
pub const FILTER_SLICED: Cost = Cost(500, 2); // by rows
pub const FILTER_ORTHOGONAL: Cost = Cost(0, 2); // by rows
pub const FILTER_PAGE: Cost = Cost(20, 1); // by bytes of rows
pub const FORWARD_SUBSPACES: Cost = Cost(10_000, 100); // by subspaces
pub const FORWARD_TABLES: Cost = Cost(0, 200); // by slots and vectors of sections
pub const FORWARD_POINT: Cost = Cost(100, 24); // by vectors of sections
pub const FORWARD_ROW: Cost = Cost(100, 40); // by slots
pub const FORWARD_PAIR: u64 = 8;
pub const LINE_IMAGE: u64 = 100;
pub const PREFIX_IMAGE: Cost = Cost(400, 20); // by slots

// The orbits and the parent test of `lift`.
pub const LIST_MAPS: Cost = Cost(0, 1000); // by eights of maps
pub const APPLY_MAPS: Cost = Cost(0, 24); // by rows
pub const TEST_PREFIX: u64 = 30;
pub const START_CLOSURE: u64 = 800;
pub const CLOSURE: Cost = Cost(80, 80); // by images, and eight times so if they are not packed
pub const TRY_MAP: u64 = 24;
pub const WEIGH_ROW: Cost = Cost(40, 24); // by vectors
pub const COMPARE_POINT: Cost = Cost(16, 2); // by vectors
pub const ROW_TOTAL: Cost = Cost(12, 1); // by vectors of nibbles
pub const START_COMPETITORS: u64 = 20;
pub const COMPARE_FOUR: Cost = Cost(8, 4); // by vectors
pub const COLOUR_ROW: Cost = Cost(200, 12); // by slots
pub const COLOUR_WORD: Cost = Cost(100, 8); // by column types

// `residual`.
pub const PENCILS: Cost = Cost(20_000, 100); // by affine points
pub const LATTICE: Cost = Cost(20_000, 150); // by vectors of generators
pub const ELIMINATION: Cost = Cost(1500, 5); // by vectors of generators
pub const VOTE: Cost = Cost(500, 4); // by vectors of nodes
pub const JUDGE_NODE: Cost = Cost(30, 10); // by vectors
pub const INVERSION: Cost = Cost(1000, 50); // by vectors
pub const PIVOT_TEST: Cost = Cost(0, 30); // by entries of patterns
pub const LAYER_TEST: Cost = Cost(0, 20); // by maps
pub const FREE_POINT: Cost = Cost(0, 10); // by affine points
pub const LIST_SYMMETRIES: Cost = Cost(20_000, 30); // by maps and pencils
pub const SCORE_HYPERPLANES: Cost = Cost(2000, 4); // by hyperplanes and columns
pub const REPRESENT: Cost = Cost(20_000, 100); // by affine points

// `parity`.
pub const EXCHANGES: Cost = Cost(400, 40); // by vectors, for each column
