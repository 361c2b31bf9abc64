//! The entries of a port map, as a user spells them.

use std::fmt;
use std::str::FromStr;

/// A port of the user's module, or some bits of it: `data`, `data[3]`, `!data[7:0]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tap {
    /// The name of the port.
    pub port: String,
    /// The highest and the lowest index, if not all bits are meant.
    pub bits: Option<(i64, i64)>,
    /// Whether every bit is inverted.
    pub inverted: bool,
}

/// `OURS=THEIRS`, or `OURS=` to leave one of our ports unconnected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connection {
    /// The name of our port.
    pub ours: String,
    /// What stands for it.
    pub theirs: Option<Tap>,
}

/// An input that is held at one value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tie {
    /// The input.
    pub input: Tap,
    /// Its value; none for all ones.
    pub value: Option<u64>,
}

impl Connection {
    /// The same in terms of `clk` and `rst`, if it names `aclk` or `aresetn`.
    pub(super) fn by_plain_name(&self) -> Self {
        let (ours, inverts) = match self.ours.as_str() {
            "aclk" => ("clk", false),
            "aresetn" => ("rst", true),
            ours => (ours, false),
        };
        let theirs = self.theirs.clone().map(|tap| Tap { inverted: tap.inverted != inverts, ..tap });
        Self { ours: ours.into(), theirs }
    }
}

impl FromStr for Tap {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let refusal = || format!("{:?} is not a port; write NAME, !NAME, NAME[3] or NAME[7:0]", text.trim());
        let plain = text.trim().strip_prefix(['!', '~']);
        let (inverted, plain) = (plain.is_some(), plain.unwrap_or(text).trim());
        let (port, bits) = match plain.split_once('[') {
            None => (plain, None),
            Some((port, rest)) => {
                let range = rest.strip_suffix(']').ok_or_else(refusal)?;
                let (left, right) = range.split_once(':').unwrap_or((range, range));
                let index = |text: &str| text.trim().parse::<i32>().map(i64::from).map_err(|_| refusal());
                let (high, low) = (index(left)?, index(right)?);
                if high < low {
                    return Err(format!("write the higher index first, as in {}[{low}:{high}]", port.trim()));
                }
                (port.trim(), Some((high, low)))
            }
        };
        if port.is_empty() || port.contains(char::is_whitespace) {
            return Err(refusal());
        }
        Ok(Self { port: port.into(), bits, inverted })
    }
}

impl FromStr for Connection {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (ours, theirs) = text.split_once('=').ok_or("expected OURS=THEIRS, as in rst=!reset_n")?;
        let theirs = Some(theirs).filter(|theirs| !theirs.trim().is_empty()).map(str::parse).transpose()?;
        Ok(Self { ours: ours.trim().into(), theirs })
    }
}

impl fmt::Display for Tap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.inverted { "!" } else { "" }, self.port)?;
        match self.bits {
            None => Ok(()),
            Some((high, low)) if high == low => write!(f, "[{low}]"),
            Some((high, low)) => write!(f, "[{high}:{low}]"),
        }
    }
}

impl fmt::Display for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}=", self.ours)?;
        self.theirs.iter().try_for_each(|theirs| write!(f, "{theirs}"))
    }
}

impl fmt::Display for Tie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Some(value) => write!(f, "{}={value}", self.input),
            None => write!(f, "{}=ones", self.input),
        }
    }
}
