//! The time unit and precision of Verilog's `` `timescale ``.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// Each is a thousand times the one before.
const UNITS: [&str; 6] = ["fs", "ps", "ns", "us", "ms", "s"];
const MULTIPLES: [&str; 3] = ["1", "10", "100"];

/// What follows `` `timescale `` in Verilog: a unit of time, and a precision that is no coarser.
///
/// ```
/// # use bchgen_cores::Timescale;
/// let timescale: Timescale = "1 ns / 10 ps".parse()?;
/// assert_eq!(timescale.to_string(), "1ns/10ps");
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Timescale {
    unit: Time,
    precision: Time,
}

/// Ten to this power, in femtoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Time(usize);

impl Time {
    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (multiple, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let multiple = MULTIPLES.iter().position(|&known| known == multiple);
        let unit = UNITS.iter().position(|known| known.eq_ignore_ascii_case(unit.trim_start()));
        let time = multiple.zip(unit).map(|(multiple, unit)| Self(unit * MULTIPLES.len() + multiple));
        time.ok_or_else(|| {
            format!("`{text}` is not 1, 10 or 100 of s, ms, us, ns, ps or fs; write it as in 1ns/1ps")
        })
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", MULTIPLES[self.0 % MULTIPLES.len()], UNITS[self.0 / MULTIPLES.len()])
    }
}

impl FromStr for Timescale {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (unit, precision) =
            text.split_once('/').ok_or("a timescale is a unit and a precision; write it as in 1ns/1ps")?;
        let (unit, precision) = (Time::parse(unit)?, Time::parse(precision)?);
        if precision > unit {
            return Err(format!("the precision is coarser than the unit; write {precision}/{unit}"));
        }
        Ok(Self { unit, precision })
    }
}

impl fmt::Display for Timescale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.unit, self.precision)
    }
}

impl TryFrom<String> for Timescale {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Timescale> for String {
    fn from(timescale: Timescale) -> Self {
        timescale.to_string()
    }
}
