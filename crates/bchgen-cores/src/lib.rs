//! Plans and builds the encoder and decoder circuits of bchgen.
