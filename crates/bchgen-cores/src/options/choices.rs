//! The options' values that are one of a few names.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// Declares an enum whose values are spelt alike on the command line and in files.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            /// Every value, as it is spelt.
            pub const NAMES: &[&str] = &[$($text),+];
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $text,)+ })
            }
        }

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(format!("`{text}` is not one of {}", Self::NAMES.join(", "))),
                }
            }
        }
    };
}

choice! {
    /// Where a beat's first symbol sits in `tdata`.
    LaneOrder {
        /// In the lowest lane.
        FirstLow = "first-low",
        /// In the highest lane.
        FirstHigh = "first-high",
        /// In the most significant bit of the lowest byte.
        Bytes = "bytes",
    }
}

#[doc(hidden)]
impl LaneOrder {
    /// The order that a core has unless another is asked for.
    pub fn usual(symbol_bits: usize, width: usize) -> Self {
        match symbol_bits {
            1 if width.is_multiple_of(8) => Self::Bytes,
            1 => Self::FirstHigh,
            _ => Self::FirstLow,
        }
    }

    /// The lane that holds symbol number `index` of a beat of `width` symbols.
    pub fn lane(self, index: usize, width: usize) -> usize {
        match self {
            Self::FirstLow => index,
            Self::FirstHigh => width - 1 - index,
            Self::Bytes => index ^ 7,
        }
    }
}

choice! {
    /// What the decoder sends.
    Emit {
        /// The corrected message.
        Message = "message",
        /// The corrected codeword, parity included.
        Codeword = "codeword",
        /// A list of the beats that need a correction, each with its number and what to XOR onto it.
        Errors = "errors",
    }
}

choice! {
    /// What the decoder does with a word that it cannot correct.
    OnFail {
        /// Sets `fail` and leaves the data unspecified.
        Flag = "flag",
        /// Sets `fail` and passes the word on as it came.
        Original = "original",
    }
}
