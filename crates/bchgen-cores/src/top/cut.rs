//! Cuts the finished logic of a memory word's core into register stages.

use std::sync::Arc;

use bchgen_rtl::Module;

use crate::Error;

/// `logic` with `stages` registers on every way from an input to an output, the last of them at the outputs.
/// They have the inputs `clk` and `enable`, and no reset. With no stages, it is `logic` itself.
pub(super) fn into_stages(logic: Arc<Module>, stages: usize) -> Result<Arc<Module>, Error> {
    if stages == 0 { Ok(logic) } else { Ok(logic.cut_into_stages(stages)?) }
}
