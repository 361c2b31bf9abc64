//! How numbers, words and results are spelt in flags, in files and on the terminal.

pub(crate) mod layout;
pub(crate) mod number;
pub(crate) mod output;
pub(crate) mod words;
