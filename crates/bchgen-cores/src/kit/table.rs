//! Constants that depend on the word's code, on its length or on the round.

use bchgen_code::{Code, Element, Symbol};
use bchgen_rtl::{Bits, Expr};

use super::{Context, Countdown, Field, Record, Unit};
use crate::{
    bits::{bits_for, sign},
    plan::End,
};

/// Which code a word belongs to, in a core that has several.
pub(crate) const CODE: Field = Field { name: "code", doc: "the word's code" };

/// Where a word, or in an encoder its message, ends within a round, in a core whose words can end in several places.
/// A *grain* is the least step between two lengths: a symbol, or a byte where lengths are whole bytes.
pub(crate) const SPARE_GRAINS: Field =
    Field { name: "spare_grains", doc: "the unused end of its last beat, in the steps that lengths go by" };

/// The most entries that are picked out by comparators and not by a ROM.
const FEW_ENTRIES: usize = 4;
/// The most address bits of a table that is written bit by bit. Yosys takes long over a larger one.
const WIDEST_TRUTH_TABLE: usize = 10;

impl Context<'_> {
    /// `value` of the code of the word that `record` goes with.
    pub fn by_code(&self, record: &Record, value: impl FnMut(&Code) -> Expr) -> Expr {
        let id = record.get(CODE);
        let values: Vec<_> = self.plan.codes().iter().map(value).collect();
        let mut chosen = values[values.len() - 1].clone();
        for (index, value) in values.iter().enumerate().rev() {
            if *value != values[values.len() - 1] && !values[..index].contains(value) {
                let same = (0..values.len()).filter(|&other| values[other] == *value);
                chosen = same
                    .fold(Expr::bool(false), |any, other| any | id.is(other as u64))
                    .select(value, &chosen);
            }
        }
        chosen
    }

    /// `value`, of `width` bits, from the word's code and the lanes in use in the round that holds its `end`.
    pub fn by_ending(
        &self,
        record: &Record,
        end: End,
        width: usize,
        value: impl Fn(&Code, usize) -> u64,
    ) -> Expr {
        let spare = record.get(SPARE_GRAINS);
        self.by_code(record, |code| {
            let at = |spare| value(code, self.plan.ending(code, end, spare));
            let changes = (1..self.plan.endings()).rev().filter(|&bound| at(bound - 1) != at(bound));
            changes.fold(Expr::constant(width, at(self.plan.endings() - 1)), |later, bound| {
                let is_below = match bound {
                    1 => spare.is(0),
                    _ => spare.less_than(&Expr::constant(spare.width(), bound as u64)),
                };
                is_below.select(&Expr::constant(width, at(bound - 1)), &later)
            })
        })
    }

    /// A flag for each lane of a word: all high, but while `partial` only as many as `lanes` makes of those at `end`.
    pub fn live_lanes(
        &self,
        partial: &Expr,
        record: &Record,
        end: End,
        lanes: impl Fn(&Code, usize) -> usize,
    ) -> Vec<Expr> {
        let is_spare = |lane| self.by_ending(record, end, 1, |code, used| (lane >= lanes(code, used)).into());
        (0..self.plan.shape.lanes).map(|lane| !(partial & is_spare(lane))).collect()
    }

    /// `tkeep`, with its first unit lowest, for a beat with these `live` lanes, if the core has that port.
    pub fn keep(&self, live: &[Expr]) -> Option<Expr> {
        let units = self.plan.keep_bits();
        (units > 0).then(|| Expr::concat((0..units).map(|unit| &live[self.plan.lane_of_unit(unit)])))
    }

    /// A flag for each lane of a word, high where the extension bit stands while `last`.
    pub fn extension_lanes(&self, last: &Expr, record: &Record) -> Expr {
        let holds = |lane| {
            self.by_ending(record, End::Word, 1, |code, used| (code.extended() && lane + 1 == used).into())
        };
        Expr::concat((0..self.plan.shape.lanes).map(holds)).gated(last)
    }

    /// The element `x` times the `factor` of the word's code.
    pub fn scale_by_code(
        &self,
        u: &mut Unit,
        name: &str,
        record: &Record,
        x: &Expr,
        factor: impl Fn(&Code) -> Element,
    ) -> Expr {
        let mut factors: Vec<_> = self.plan.codes().iter().map(&factor).collect();
        factors.sort_unstable();
        factors.dedup();
        if let [only] = factors[..] {
            return self.algebra.scale(u, name, x, only);
        }
        let product =
            |(index, &factor)| self.algebra.scale(u, &format!("{name}_by_factor_{index}"), x, factor);
        let products: Vec<_> = factors.iter().enumerate().map(product).collect();
        u.wire(
            name,
            self.by_code(record, |code| {
                products[factors.partition_point(|&less| less < factor(code))].clone()
            }),
        )
    }

    /// What is XORed onto each round of a word: `mask`, and behind the word the padding if `padded`.
    pub fn overlay(&self, code: &Code, mask: &[Symbol], padded: bool) -> Vec<Bits> {
        self.overlay_from(0, code, mask, padded)
    }

    /// What is XORed onto each round that the encoder takes for a word.
    pub fn encoder_overlay(&self, code: &Code) -> Vec<Bits> {
        let first = if self.plan.options().parity_only { code.k() } else { 0 };
        let unsent = Bits::zero(self.plan.shape.lanes * code.symbol_bits());
        [vec![unsent; self.plan.unsent_rounds(code)], self.overlay_from(first, code, code.mask(), true)]
            .concat()
    }

    /// As `overlay`, for rounds that start with the word's symbol number `first`.
    fn overlay_from(&self, first: usize, code: &Code, mask: &[Symbol], padded: bool) -> Vec<Bits> {
        let (lanes, bits) = (self.plan.shape.lanes, code.symbol_bits());
        let is_set = |symbol: usize, bit: usize| match mask.get(symbol) {
            Some(value) => value >> bit & 1 == 1,
            None => padded && symbol >= code.length() && code.pads_with_ones(),
        };
        let round = |round: usize| {
            Bits::from_fn(lanes * bits, |i| is_set(first + round * lanes + i / bits, i % bits))
        };
        (0..(code.length() - first).div_ceil(lanes)).map(round).collect()
    }
}

impl Unit {
    /// The wire `name`, with a bit from each of `tables`, whose entries are 0 and 1.
    pub fn truth_tables(
        &mut self,
        name: &str,
        address: &Expr,
        tables: impl Iterator<Item = Vec<u64>>,
    ) -> Expr {
        let bit = |(bit, table)| self.wire(format!("{name}_bit{bit}"), address.lookup(table, 1));
        let bits = Expr::concat(tables.enumerate().map(bit));
        self.wire(name, bits)
    }

    /// Entry `address` of `table`, in logic with no clock. A small table is no ROM, which synthesis would merge with
    /// a register that `--stages` puts before it, and so move the cut.
    pub fn look_up(&mut self, name: &str, address: &Expr, table: Vec<u64>, width: usize) -> Expr {
        if address.width() > WIDEST_TRUTH_TABLE {
            return self.wire(name, address.lookup(table, width));
        }
        self.truth_tables(
            name,
            address,
            (0..width).map(|bit| table.iter().map(|entry| entry >> bit & 1).collect()),
        )
    }
}

/// The entry of `table` for the round that a [`Countdown`] over it stands on.
pub(crate) fn by_round(left: &Expr, table: &[Bits]) -> Expr {
    let (rounds, width) = (table.len(), table[0].width());
    let last = Expr::bits(table[rounds - 1].clone());
    let earlier: Vec<_> = (0..rounds - 1).filter(|&round| !table[round].is_zero()).collect();
    let before_last = if earlier.len() <= FEW_ENTRIES {
        earlier.iter().fold(Expr::zero(width), |rest, &round| {
            left.equals(&Countdown::value_at(left.width(), rounds, round))
                .select(&Expr::bits(table[round].clone()), &rest)
        })
    } else {
        // A mask mostly covers the parity alone, so the ROM spans only the word's end.
        let address_bits = bits_for(rounds - 2 - earlier[0]);
        let column = |lo: usize| {
            let width = (width - lo).min(64);
            let entry =
                |left| (rounds - 2).checked_sub(left).map_or(0, |round| table[round].field(lo, width));
            left.slice(0, address_bits).lookup((0..1 << address_bits).map(entry).collect(), width)
        };
        let far = left.slice(address_bits, left.width() - address_bits).any();
        Expr::concat((0..width).step_by(64).map(column)).gated(&!far)
    };
    if rounds == 1 { last } else { sign(left).select(&last, &before_last) }
}
