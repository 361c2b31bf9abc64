//! Finite fields, BCH and Reed-Solomon codes, and their golden encoder and decoders.
