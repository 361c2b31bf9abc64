//! Generates small, fast, verified Verilog for BCH and Reed-Solomon codes.
