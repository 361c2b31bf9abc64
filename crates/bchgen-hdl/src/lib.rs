//! The parameterised Verilog library of bchgen, and its cores as rust-hdl blocks.
