//! Whole cores, each an input side, a datapath and an output side, and their timing.

mod cut;
mod data_output;
mod decoder;
mod encoder;
mod error_output;
mod schedule;
mod timing;
mod word;

use std::sync::Arc;

use bchgen_code::Code;
use bchgen_rtl::Module;

pub use self::schedule::{Moment, Schedule};
use crate::{Error, Options, kit::Context, plan::Plan};

impl Plan {
    /// Plans the smallest core that meets `options`. Several codes give a core that switches between them.
    pub fn new(codes: &[Code], options: &Options) -> Result<Self, Error> {
        Self::smallest(codes, options, |plan| {
            (0..plan.codes().len()).map(|id| plan.latency(id)).max().unwrap_or(0)
        })
    }

    /// Builds `NAME_encoder`.
    pub fn encoder(&self, name: &str) -> Result<Arc<Module>, Error> {
        cut::into_stages(encoder::build(&Context::new(&self.of_encoder(), name)?)?, self.encoder_stages())
    }

    /// Builds `NAME_decoder`.
    pub fn decoder(&self, name: &str) -> Result<Arc<Module>, Error> {
        cut::into_stages(decoder::build(&Context::new(self, name)?)?, self.decoder_stages())
    }

    /// Which value the decoder's named registers hold on which step. It is that of [`Plan::datapath`].
    pub fn schedule(&self) -> Schedule<'_> {
        Schedule::new(self.datapath())
    }
}
