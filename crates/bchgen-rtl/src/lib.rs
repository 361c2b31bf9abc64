//! Circuits with run-time widths: validation, Verilog, simulation and waveforms.
//!
//! This crate is internal to bchgen: its interface may change in any release.
//!
//! An [`Expr`] is combinational logic over the signals of one module. A [`ModuleBuilder`] names
//! expressions, adds registers, memories and instances, and checks it all into a [`Module`]. There is one
//! clock, `clk`, and one synchronous reset, `rst`. The same module is printed by [`verilog()`] and run by
//! a [`Simulator`], or by a [`LaneSimulator`] on hundreds of streams at once. [`faults`] lists ways to
//! break it.
//!
//! ```
//! use bchgen_rtl::{Expr, ModuleBuilder, Simulator, verilog};
//!
//! let mut m = ModuleBuilder::new("counter", "Counts the clocks on which `step` is high.");
//! let step = m.input("step", 1, "count this clock");
//! let count = m.register("count_q", 4);
//! m.reset_to(&count, Expr::zero(4));
//! m.when(&count, &step, &(&count + Expr::constant(4, 1)));
//! m.output("count", &count, "clocks counted, modulo 16");
//! let counter = m.finish()?;
//!
//! assert!(verilog(&counter, &[])[0].1.contains("count_q <= count_q + 4'd1;"));
//!
//! let mut sim = Simulator::new(&counter);
//! let (step, count) = (sim.signal("step").unwrap(), sim.signal("count").unwrap());
//! sim.set_u64(step, 1);
//! sim.tick();
//! assert_eq!(sim.get_u64(count), 1);
//! # Ok::<(), bchgen_rtl::Error>(())
//! ```

mod bits;
mod builder;
mod check;
mod error;
mod expr;
mod fault;
mod graph;
mod module;
mod names;
mod noise;
#[cfg(test)]
mod random;
mod sim;
mod stages;
#[cfg(test)]
mod tests;
mod verilog;
mod waveform;

pub use bits::Bits;
pub use builder::{Instance, Memory, ModuleBuilder};
pub use error::Error;
pub use expr::Expr;
pub use fault::{Fault, faults};
pub use module::{CLOCK_NAMES, Direction, Module, Port};
pub use names::check_identifier;
pub use sim::{LANES, LaneSimulator, Plane, SignalId, Simulator};
pub use verilog::{comment_lines, try_verilog, verilog};
pub use waveform::VcdWriter;
