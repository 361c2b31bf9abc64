//! The words of a race: random messages with up to t errors.

use std::error::Error;

use bchgen_code::Symbol;
use bchgen_cores::Plan;
use bchgen_rtl::LANES;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// About the beats of one lane. A single stream takes those of all lanes, one after another.
const BEATS_A_LANE: usize = 8192;

pub struct Traffic {
    /// `s_axis_tdata` for each beat.
    pub beats: Vec<u64>,
    pub words: usize,
    /// The sums of `m_axis_tdata` and of `m_axis_tuser` over all the beats that must come out.
    pub data: u64,
    pub status: u64,
}

impl Traffic {
    pub fn new(plan: &Plan) -> Result<Self, Box<dyn Error>> {
        let (code, width) = (plan.code(0), plan.options().width);
        let pack = |beat: &[Symbol]| {
            let placed = |(index, &symbol)| u64::from(symbol) << (plan.lane(index) * plan.symbol_bits());
            beat.iter().enumerate().map(placed).sum::<u64>()
        };
        let words = LANES * BEATS_A_LANE.div_ceil(code.length().div_ceil(width));
        let mut traffic = Self { beats: Vec::new(), words, data: 0, status: 0 };
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..words {
            let message: Vec<Symbol> =
                (0..code.k()).map(|_| random.random_range(0..code.q()) as Symbol).collect();
            let (mut word, errors) = (code.encode(&message)?, random.random_range(0..=code.t()));
            let mut places = std::collections::BTreeSet::new();
            while places.len() < errors {
                places.insert(random.random_range(0..word.len()));
            }
            places.into_iter().for_each(|place| word[place] ^= random.random_range(1..code.q()) as Symbol);
            traffic.beats.extend(word.chunks(width).map(pack));
            traffic.data += message.chunks(width).map(pack).sum::<u64>();
            traffic.status += 2 * errors as u64;
        }
        Ok(traffic)
    }
}
