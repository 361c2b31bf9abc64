//! The channels, and the settings at which they are tried.

use serde::{Deserialize, Serialize};

use super::Dimensions;

const MOST_POINTS: usize = 1000;
const DECIBEL_STEP: f64 = 0.5;

/// A kind of channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Medium {
    /// Each symbol turns into any other, all equally likely, with the probability p.
    Symmetric,
    /// Each bit is sent by BPSK through white Gaussian noise, and decided by its sign.
    Awgn,
}

/// A kind of channel at one setting.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel {
    /// The kind.
    #[serde(rename = "channel")]
    pub medium: Medium,
    /// p, or Eb/N0 in dB.
    pub setting: f64,
}

impl Channel {
    /// The probability that a bit is received wrong.
    pub fn bit_error_rate(&self, code: &Dimensions) -> f64 {
        match self.medium {
            Medium::Symmetric => self.setting * code.share_of_bits_changed(),
            Medium::Awgn => bpsk(code.rate(), self.setting),
        }
    }

    /// The probability that a symbol is received wrong.
    pub fn symbol_error_rate(&self, code: &Dimensions) -> f64 {
        match self.medium {
            Medium::Symmetric => self.setting,
            Medium::Awgn => -(code.symbol_bits() as f64 * (-self.bit_error_rate(code)).ln_1p()).exp_m1(),
        }
    }
}

/// The bit error rate of BPSK where each bit sent carries `rate` bits of the message.
pub(super) fn bpsk(rate: f64, ebn0: f64) -> f64 {
    libm::erfc(libm::sqrt(rate * libm::exp10(ebn0 / 10.0))) / 2.0
}

/// Rounds to 12 digits, so that a setting is the same number however it was reached, and in JSON.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value) + 0.0
}

impl Medium {
    /// The channel at a setting.
    pub fn at(self, setting: f64) -> Channel {
        Channel { medium: self, setting: tidy(setting) }
    }

    /// The least and the greatest setting.
    pub(super) fn bounds(self) -> (f64, f64) {
        match self {
            Self::Symmetric => (0.0, 1.0),
            Self::Awgn => (-20.0, 25.0),
        }
    }

    /// Reads settings separated by commas. Each is a number, `FROM:STEP:TO`, or `FROM..TO` with the usual steps.
    pub fn parse_settings(self, text: &str) -> Result<Vec<f64>, String> {
        let mut settings = Vec::new();
        for item in text.split(',') {
            match item.replace("..", ":").split(':').collect::<Vec<_>>()[..] {
                [one] => settings.push(self.number(one)?),
                [from, to] => settings.extend(self.usual_steps(self.number(from)?, self.number(to)?)?),
                [from, step, to] => {
                    settings.extend(steps(self.number(from)?, any_number(step)?, self.number(to)?)?)
                }
                _ => return Err(format!("`{item}` is no range; write FROM..TO or FROM:STEP:TO")),
            }
            if settings.len() > MOST_POINTS {
                return Err(too_many());
            }
        }
        let settings: Vec<_> = settings.into_iter().map(tidy).collect();
        let is_new = |&(index, setting): &(usize, &f64)| !settings[..index].contains(setting);
        Ok(settings.iter().enumerate().filter(is_new).map(|(_, &setting)| setting).collect())
    }

    fn number(self, text: &str) -> Result<f64, String> {
        let (value, (least, greatest)) = (any_number(text)?, self.bounds());
        let expected = || format!("{} is not from {least} to {greatest}", text.trim());
        Some(value).filter(|value| (least..=greatest).contains(value)).ok_or_else(expected)
    }

    /// Both ends, and between them every half decibel, or 1, 2 and 5 of every decade.
    pub(super) fn usual_steps(self, from: f64, to: f64) -> Result<Vec<f64>, String> {
        let (low, high) = (from.min(to), from.max(to));
        let grid: Vec<f64> = match self {
            Self::Awgn => steps(self.bounds().0, DECIBEL_STEP, self.bounds().1)?,
            Self::Symmetric if low == 0.0 => {
                return Err("FROM..TO goes by decades, so it cannot reach 0; write FROM:STEP:TO".into());
            }
            Self::Symmetric => decades(low).collect(),
        };
        let inner = grid.into_iter().filter(|&setting| low < setting && setting < high);
        let mut settings: Vec<_> = [low].into_iter().chain(inner).chain([high]).collect();
        if from > to {
            settings.reverse();
        }
        Ok(settings)
    }
}

fn decades(low: f64) -> impl Iterator<Item = f64> {
    (low.log10().floor() as i32..0)
        .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| tidy(digit * 10f64.powi(power))))
}

fn any_number(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("`{}` is not a number such as 0.5 or 1e-3", text.trim()))
}

fn too_many() -> String {
    format!("that is more than {MOST_POINTS} points; take larger steps")
}

fn steps(from: f64, step: f64, to: f64) -> Result<Vec<f64>, String> {
    // The slack keeps the end that rounding would lose.
    let count = ((to - from) / step + 1e-9).floor();
    if from != to && (step == 0.0 || count < 1.0) {
        return Err(format!("steps of {step} do not lead from {from} to {to}; the order is FROM:STEP:TO"));
    }
    if count > MOST_POINTS as f64 {
        return Err(too_many());
    }
    let setting =
        |index| Some(from + index as f64 * step).filter(|sum| sum.abs() > step.abs() * 1e-9 || index == 0);
    Ok((0..=count as usize).map(|index| setting(index).unwrap_or(0.0)).collect())
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn lists_and_ranges_are_read() {
        let (p, ebn0) =
            (|text| Medium::Symmetric.parse_settings(text), |text| Medium::Awgn.parse_settings(text));
        assert_eq!(p("0.1, 1e-3,0.1").unwrap(), [0.1, 0.001]);
        assert_eq!(p("0.1:0.1:0.3").unwrap(), [0.1, 0.2, 0.3]);
        assert_eq!(p("0.03..2e-3").unwrap(), [0.03, 0.02, 0.01, 0.005, 0.002]);
        assert_eq!(ebn0("-1..0.25").unwrap(), [-1.0, -0.5, 0.0, 0.25]);
        assert_eq!(ebn0("0.3:-0.1:-0.1").unwrap(), [0.3, 0.2, 0.1, 0.0, -0.1]);
    }

    #[test]
    fn settings_that_make_no_sense_are_refused() {
        for text in
            ["", "nan", "1.5", "-0.1", "0..0.1", "0:0:1", "0:1e-9:1", "0.1:0.5:0.2", "1:1:1:1", "0.1,"]
        {
            assert!(Medium::Symmetric.parse_settings(text).is_err(), "{text}");
        }
    }

    #[test]
    fn uncoded_bpsk_needs_9_59_db_for_one_error_in_100_000() {
        assert!((bpsk(1.0, 9.5879) / 1e-5 - 1.0).abs() < 1e-3);
    }
}
