//! The units of the library's decoder, joined under `rust-hdl` as `correction.vh` joins them.

use bchgen_rtl::Bits as Value;
use rust_hdl::prelude::*;

use super::{Berlekamp, Chien, Forney, Registers, Syndrome};
use crate::library::Family;
use crate::width::{AnyWidth, Port};
use crate::{Parameters, Width};

/// More passes than a change needs to cross the units.
const SETTLING_PASSES: usize = 32;

#[derive(LogicBlock)]
pub(super) struct Units {
    pub syndrome: Syndrome<AnyWidth, AnyWidth>,
    berlekamp: Berlekamp<AnyWidth, AnyWidth, AnyWidth, AnyWidth>,
    chien: Chien<AnyWidth, AnyWidth, AnyWidth, AnyWidth>,
    /// One for a Reed-Solomon code, and otherwise none.
    forney: Vec<Forney<AnyWidth, AnyWidth, AnyWidth, AnyWidth, AnyWidth>>,
    _searching: bool,
}

/// A beat that the last unit offers.
pub(super) struct Found {
    pub errors: Value,
    pub count: u32,
    pub fail: bool,
    pub last: bool,
}

fn join(sinks: &mut <AnyWidth as Width>::In, sources: &<AnyWidth as Width>::Out) {
    sinks.iter_mut().zip(sources).for_each(|(sink, source)| sink.next = source.val());
}

impl Logic for Units {
    fn update(&mut self) {
        let Self { syndrome, berlekamp, chien, forney, _searching: searching } = self;
        join(&mut berlekamp.in_syndromes, &syndrome.out_syndromes);
        berlekamp.in_valid.next = syndrome.out_valid.val();
        syndrome.out_ready.next = berlekamp.in_ready.val();
        join(&mut chien.in_locator, &berlekamp.out_locator);
        join(&mut chien.in_length, &berlekamp.out_length);
        let solved = berlekamp.out_valid.val();
        let Some(forney) = forney.first_mut() else {
            (chien.in_valid.next, berlekamp.out_ready.next) = (solved, chien.in_ready.val());
            return;
        };

        if forney.clk.pos_edge() {
            let is_released = forney.rst.val() || forney.in_ready.val();
            *searching = !is_released && (*searching || solved && chien.in_ready.val());
        }
        chien.in_valid.next = solved && !*searching;
        join(&mut forney.in_locator, &berlekamp.out_locator);
        join(&mut forney.in_evaluator, &berlekamp.out_evaluator);
        (forney.in_valid.next, berlekamp.out_ready.next) = (solved, forney.in_ready.val());
        join(&mut forney.search_errors, &chien.out_errors);
        join(&mut forney.search_count, &chien.out_count);
        (forney.search_fail.next, forney.search_last.next) = (chien.out_fail.val(), chien.out_last.val());
        (forney.search_valid.next, chien.out_ready.next) = (chien.out_valid.val(), forney.search_ready.val());
    }
}

impl Units {
    pub fn new(parameters: &Parameters) -> Self {
        const FITS: &str = "ports of any width fit every code";
        let has_values = parameters.family() == Family::ReedSolomon;
        let mut units = Self {
            syndrome: Syndrome::new(parameters).expect(FITS),
            berlekamp: Berlekamp::new(parameters).expect(FITS),
            chien: Chien::new(parameters).expect(FITS),
            forney: has_values.then(|| Forney::new(parameters).expect(FITS)).into_iter().collect(),
            _searching: false,
        };
        units.settle(false, false);
        units
    }

    pub fn settle(&mut self, clk: bool, reset: bool) {
        let Self { syndrome, berlekamp, chien, forney, .. } = self;
        (syndrome.rst.next, berlekamp.rst.next, chien.rst.next) = (reset, reset, reset);
        let clock = Clock { clk };
        (syndrome.clk.next, berlekamp.clk.next, chien.clk.next) = (clock, clock, clock);
        forney.iter_mut().for_each(|forney| (forney.clk.next, forney.rst.next) = (clock, reset));
        assert!(simulate(self, SETTLING_PASSES), "the units have no combinational loop");
    }

    /// Tells the last unit whether its beat, of so many `bits`, will be taken. Gives that beat if so.
    pub fn take(&mut self, ready: bool, bits: usize) -> Option<Found> {
        // The two units have the same outputs, but no trait in common.
        macro_rules! take_from {
            ($unit:expr) => {{
                $unit.out_ready.next = ready;
                (ready && $unit.out_valid.val()).then(|| Found {
                    errors: $unit.out_errors.read(bits),
                    count: $unit.out_count.piece(0),
                    fail: $unit.out_fail.val(),
                    last: $unit.out_last.val(),
                })
            }};
        }
        match self.forney.first_mut() {
            Some(forney) => take_from!(forney),
            None => take_from!(self.chien),
        }
    }

    pub fn registers(&self, out: &mut Registers<'_>) {
        out.within("u_syndrome", |out| self.syndrome.registers(out));
        out.within("u_berlekamp", |out| self.berlekamp.registers(out));
        out.within("u_chien", |out| self.chien.registers(out));
        for forney in &self.forney {
            out.flag("searching_q", self._searching);
            out.within("u_forney", |out| forney.registers(out));
        }
    }
}
