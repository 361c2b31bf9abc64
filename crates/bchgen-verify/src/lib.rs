//! Checks the circuits of bchgen against a cycle model and outside simulators.
