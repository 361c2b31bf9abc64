//! Measures the area, clock and error rates of the circuits of bchgen.
