//! What the units of one core share.

use bchgen_rtl::ModuleBuilder;

use super::{Block, Enables, Signals, Unit};
use crate::{Error, arithmetic::Algebra, plan::Plan};

/// What the units of one core share.
pub(crate) struct Context<'a> {
    pub plan: &'a Plan,
    pub algebra: Algebra<'a>,
    name: &'a str,
}

impl<'a> Context<'a> {
    pub fn new(plan: &'a Plan, name: &'a str) -> Result<Self, Error> {
        Ok(Self { plan, algebra: Algebra::new(plan.code(0), name, plan.device.lut_inputs)?, name })
    }

    /// The context of the decoder's datapath.
    pub fn of_datapath(&self) -> Result<Self, Error> {
        Self::new(self.plan.datapath(), self.name)
    }

    /// Starts `NAME_suffix`, whose enable is its input `run`. In a core without a clock it has none, and in one
    /// without backpressure it is a constant.
    pub fn unit(&self, suffix: &str, description: &str) -> Unit {
        let mut unit = self.top(suffix, description);
        if self.plan.options().no_backpressure {
            unit.enables = Enables::always();
        } else if self.plan.form.is_clocked() {
            unit.enables.run = Some(unit.enable_input("run", "clock enable of the whole core"));
        }
        unit
    }

    /// Starts `NAME_suffix` with no enable yet.
    pub fn top(&self, suffix: &str, description: &str) -> Unit {
        Unit::new(ModuleBuilder::new(format!("{}_{suffix}", self.name), description), self.plan.shape.depth)
    }

    /// Builds a unit once, places it in each channel with that channel's `inputs`, and returns the outputs.
    pub fn place_in_channels<I: Signals, O: Signals>(
        &self,
        top: &mut Unit,
        name: &str,
        build: impl FnOnce(&Self, &I) -> Result<Block<I, O>, Error>,
        inputs: impl Fn(usize) -> I,
    ) -> Result<Vec<O>, Error> {
        let (shape, block) = (self.plan.shape, build(self, &inputs(0))?);
        Ok((0..shape.channels)
            .map(|channel| top.place(&shape.instance(name, channel), &block, &inputs(channel)))
            .collect())
    }

    /// Defines the `a` and the `beta` of a unit's comments.
    pub fn notation(&self) -> String {
        match self.plan.code(0).root_step() {
            1 => "Both beta and a stand for the field's primitive element.".into(),
            step => format!("The field's primitive element is a, and beta is a^{step}."),
        }
    }

    /// The comment that is true of this core: one without a clock has no steps or beats.
    pub fn wording<T>(&self, clocked: T, combinational: T) -> T {
        if self.plan.form.is_clocked() { clocked } else { combinational }
    }
}
