//! Circuits with run-time widths: validation, Verilog, simulation and waveforms.
