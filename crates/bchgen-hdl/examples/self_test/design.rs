//! A board self-test, written in `rust-hdl` around an encoder and a decoder:
//!
//! ```text
//! pattern -> encoder -> injector -> decoder -> judge -> pass and fail LEDs
//! ```

use bchgen_hdl::{Core, Decoder, Encoder, Options};
use rust_hdl::prelude::*;

/// A code whose message and word are both whole bytes.
pub const CODE: &str = "bch:248,216";
/// The errors that it corrects.
pub const T: u64 = 4;
pub const WIDTH: usize = 8;
const BEATS: u64 = 31;

/// Words that must come through before the pass LED lights.
pub const WORDS_TO_PASS: u64 = 64;

pub type Byte = Bits<WIDTH>;
pub type Status = Bits<4>;

/// Pseudo-random bytes, from a shift register with the feedback x^31 + x^28 + 1.
#[derive(LogicBlock, Default)]
struct Pattern {
    clock: Signal<In, Clock>,
    step: Signal<In, Bit>,
    data: Signal<Out, Byte>,
    state: DFF<Bits<31>>,
}

impl Logic for Pattern {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state);
        // Inverted feedback lets the register start from zero.
        self.data.next = !(self.state.q.val().get_bits::<8>(23) ^ self.state.q.val().get_bits::<8>(20));
        if self.step.val() {
            self.state.d.next = (self.state.q.val() << 8) | bit_cast::<31, 8>(self.data.val());
        }
    }
}

/// Flips one bit in each of `errors` beats in a row. The first of them moves on from word to word, so
/// that every beat gets its turn, parity included.
#[derive(LogicBlock)]
struct Injector {
    clock: Signal<In, Clock>,
    step: Signal<In, Bit>,
    last: Signal<In, Bit>,
    flips: Signal<Out, Byte>,
    errors: Constant<Bits<5>>,
    last_start: Constant<Bits<5>>,
    beat: DFF<Bits<5>>,
    start: DFF<Bits<5>>,
    lane: DFF<Bits<3>>,
}

impl Logic for Injector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, beat, start, lane);
        self.flips.next = 0.into();
        if (self.beat.q.val() >= self.start.q.val())
            & (self.beat.q.val() - self.start.q.val() < self.errors.val())
        {
            self.flips.next = bits::<8>(1) << self.lane.q.val();
        }
        if self.step.val() {
            self.beat.d.next = self.beat.q.val() + 1;
            self.lane.d.next = self.lane.q.val() + 3;
            if self.last.val() {
                self.beat.d.next = 0.into();
                self.start.d.next = self.start.q.val() + 1;
                if self.start.q.val() == self.last_start.val() {
                    self.start.d.next = 0.into();
                }
            }
        }
    }
}

/// Compares the decoder's output with a second copy of the pattern, and its verdict with the errors made.
#[derive(LogicBlock)]
struct Judge {
    clock: Signal<In, Clock>,
    valid: Signal<In, Bit>,
    last: Signal<In, Bit>,
    data: Signal<In, Byte>,
    status: Signal<In, Status>,
    pass: Signal<Out, Bit>,
    fail: Signal<Out, Bit>,
    due_status: Constant<Status>,
    enough: Constant<Bits<8>>,
    due: Pattern,
    words: DFF<Bits<8>>,
    failed: DFF<Bit>,
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, words, failed);
        clock!(self, clock, due);
        self.due.step.next = self.valid.val();
        if self.valid.val() & (self.data.val() != self.due.data.val()) {
            self.failed.d.next = true;
        }
        if self.valid.val() & self.last.val() {
            if self.status.val() != self.due_status.val() {
                self.failed.d.next = true;
            }
            if self.words.q.val() != self.enough.val() {
                self.words.d.next = self.words.q.val() + 1;
            }
        }
        self.pass.next = (self.words.q.val() == self.enough.val()) & !self.failed.q.val();
        self.fail.next = self.failed.q.val();
    }
}

/// The whole board. It runs from power-up, and one wrong word lights `fail` for good.
#[derive(LogicBlock)]
pub struct SelfTest {
    pub clock: Signal<In, Clock>,
    pub pass: Signal<Out, Bit>,
    pub fail: Signal<Out, Bit>,
    age: DFF<Bits<8>>,
    running: DFF<Bit>,
    source: Pattern,
    encoder: Encoder<Byte>,
    injector: Injector,
    decoder: Decoder<Byte, Status>,
    judge: Judge,
}

impl SelfTest {
    /// A test of the specialised cores for [`CODE`], with `errors` bits flipped in every word.
    pub fn specialised(errors: u64) -> Result<Self, Box<dyn std::error::Error>> {
        let mut options = Options::default();
        options.width = WIDTH;
        let core = Core::new("link", &[CODE.parse()?], &options)?;
        Ok(Self::new(Encoder::specialised(&core)?, Decoder::specialised(&core)?, errors))
    }

    /// The same around any two cores for [`CODE`].
    pub fn new(encoder: Encoder<Byte>, decoder: Decoder<Byte, Status>, errors: u64) -> Self {
        let mut board = Self {
            clock: Signal::default(),
            pass: Signal::default(),
            fail: Signal::default(),
            age: DFF::default(),
            running: DFF::default(),
            source: Pattern::default(),
            encoder,
            injector: Injector {
                clock: Signal::default(),
                step: Signal::default(),
                last: Signal::default(),
                flips: Signal::default(),
                errors: Constant::new(bits(errors)),
                last_start: Constant::new(bits(BEATS - errors.max(1))),
                beat: DFF::default(),
                start: DFF::default(),
                lane: DFF::default(),
            },
            decoder,
            judge: Judge {
                clock: Signal::default(),
                valid: Signal::default(),
                last: Signal::default(),
                data: Signal::default(),
                status: Signal::default(),
                pass: Signal::default(),
                fail: Signal::default(),
                due_status: Constant::new(bits(errors << 1)),
                enough: Constant::new(bits(WORDS_TO_PASS)),
                due: Pattern::default(),
                words: DFF::default(),
                failed: DFF::default(),
            },
        };
        board.connect_all();
        board
    }
}

impl Logic for SelfTest {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, age, running);
        clock!(self, clock, source, injector, judge);

        // The cores stay in reset for 256 clocks, since block RAM is not ready at once after power-up.
        self.age.d.next = self.age.q.val() + 1;
        self.running.d.next = self.running.q.val() | self.age.q.val().all();

        self.encoder.clk.next = self.clock.val();
        self.encoder.rst.next = !self.running.q.val();
        self.encoder.s_axis_tdata.next = self.source.data.val();
        self.encoder.s_axis_tvalid.next = self.running.q.val();
        self.encoder.s_axis_tlast.next = false;
        self.source.step.next = self.running.q.val() & self.encoder.s_axis_tready.val();

        self.decoder.clk.next = self.clock.val();
        self.decoder.rst.next = !self.running.q.val();
        self.decoder.s_axis_tdata.next = self.encoder.m_axis_tdata.val() ^ self.injector.flips.val();
        self.decoder.s_axis_tvalid.next = self.running.q.val() & self.encoder.m_axis_tvalid.val();
        self.decoder.s_axis_tlast.next = self.encoder.m_axis_tlast.val();
        self.encoder.m_axis_tready.next = self.decoder.s_axis_tready.val();
        self.injector.step.next =
            self.running.q.val() & self.encoder.m_axis_tvalid.val() & self.decoder.s_axis_tready.val();
        self.injector.last.next = self.encoder.m_axis_tlast.val();

        self.decoder.m_axis_tready.next = true;
        self.judge.valid.next = self.running.q.val() & self.decoder.m_axis_tvalid.val();
        self.judge.last.next = self.decoder.m_axis_tlast.val();
        self.judge.data.next = self.decoder.m_axis_tdata.val();
        self.judge.status.next = self.decoder.m_axis_tuser.val();
        self.pass.next = self.judge.pass.val();
        self.fail.next = self.judge.fail.val();
    }
}
