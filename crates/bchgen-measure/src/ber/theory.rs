//! The error rates of a decoder that corrects every pattern of up to t errors and no other.
//!
//! All probabilities are natural logarithms until they leave this file as powers of ten, so none underflows.

use std::collections::HashMap;
use std::f64::consts::LN_10;
use std::sync::Mutex;

use bchgen_code::Code;
use serde::{Deserialize, Serialize};

use super::{Channel, Medium, weights};

/// Miscorrections are estimated up to this t. The work grows as its cube, while they fade about as 1/t!.
const LARGEST_ESTIMATED_T: usize = 100;
/// Past this many errors beyond d + t, one more hardly changes the chance of a miscorrection.
const SETTLED_ERRORS: usize = 64;
/// Where no settings are given, the points span these word error rates, as powers of ten.
const USUAL_SPAN: [f64; 2] = [-0.3, -4.0];
const USUAL_POINTS: usize = 7;

/// All that theory needs to know of a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dimensions {
    /// The symbols in a word as transmitted.
    pub length: usize,
    /// The symbols in a message.
    pub k: usize,
    /// The size of the alphabet.
    pub q: u32,
    /// The designed distance, with the extension bit, and less the punctured symbols.
    pub distance: usize,
    /// The most errors that the decoder corrects, where `--correct` limits them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub correct: Option<usize>,
    /// Whether the code is binary and every codeword has an even weight.
    pub even: bool,
    /// The generator of a binary code of up to 64 bits before any puncturing, with x^0 lowest.
    pub short_generator: Option<u64>,
}

impl Dimensions {
    /// Those of `code`.
    pub fn of(code: &Code) -> Self {
        let terms = code.generator().iter().filter(|&&coefficient| coefficient != 0).count();
        let even = code.q() == 2 && code.punctured() == 0 && (code.extended() || terms.is_multiple_of(2));
        let distance = code.d() + usize::from(code.extended()) - code.punctured();
        let bits = || code.generator().iter().rev().fold(0, |bits, &bit| bits << 1 | u64::from(bit));
        let short_generator = (code.q() == 2 && code.length() + code.punctured() <= 64).then(bits);
        Self {
            length: code.length(),
            k: code.k(),
            q: code.q(),
            distance,
            correct: code.error_limit(),
            even,
            short_generator,
        }
    }

    /// Whether a code could have them, which those from a file must be asked.
    pub(super) fn are_possible(&self) -> bool {
        let sizes = 2..=1 << 16;
        sizes.contains(&self.length)
            && sizes.contains(&(self.q as usize))
            && (1..self.length).contains(&self.k)
            && (1..=self.length - self.k + 1).contains(&self.distance)
    }

    /// The errors that are corrected.
    pub(super) fn t(&self) -> usize {
        ((self.distance - 1) / 2).min(self.correct.unwrap_or(usize::MAX))
    }

    pub(super) fn rate(&self) -> f64 {
        self.k as f64 / self.length as f64
    }

    pub(super) fn symbol_bits(&self) -> usize {
        self.q.next_power_of_two().ilog2() as usize
    }

    /// The bits in a message.
    pub fn message_bits(&self) -> usize {
        self.k * self.symbol_bits()
    }

    /// The share of its bits in which a random symbol differs from another.
    pub(super) fn share_of_bits_changed(&self) -> f64 {
        let q = u64::from(self.q);
        let ones = |bit: usize| (q >> (bit + 1) << bit) + (q % (2u64 << bit)).saturating_sub(1 << bit);
        let pairs: u64 = (0..self.symbol_bits()).map(|bit| 2 * ones(bit) * (q - ones(bit))).sum();
        pairs as f64 / (q * (q - 1) * self.symbol_bits() as u64) as f64
    }
}

/// Rates as powers of ten.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    /// Exact.
    pub word: f64,
    /// Exact but for what miscorrections add, which is estimated.
    pub bit: f64,
    /// As exact as the weight distribution is known.
    pub miscorrection: Option<f64>,
}

/// What the decoder does to a word with some number of errors beyond t.
#[derive(Clone, Copy)]
struct Miscorrection {
    ln_chance: f64,
    /// The wrong symbols that it then mends, and the right ones that it spoils, on average.
    mended: f64,
    spoilt: f64,
}

/// The error rates that a code should have.
pub struct Theory {
    code: Dimensions,
    ln_factorials: Vec<f64>,
    ln_densities: Vec<f64>,
    miscorrections: Mutex<HashMap<usize, Miscorrection>>,
}

fn ln_add(a: f64, b: f64) -> f64 {
    let (high, low) = (a.max(b), a.min(b));
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

/// The logarithm of a power, where 0 to the 0 is 1.
fn ln_power(ln_base: f64, exponent: usize) -> f64 {
    if exponent == 0 { 0.0 } else { ln_base * exponent as f64 }
}

impl Theory {
    /// The theory of a code.
    pub fn new(code: Dimensions) -> Self {
        let ln_factorials = (0..=code.length).map(|n| libm::lgamma(n as f64 + 1.0)).collect();
        Self {
            code,
            ln_factorials,
            ln_densities: weights::ln_densities(&code),
            miscorrections: Mutex::default(),
        }
    }

    /// Settings of the symmetric channel across the fall of the curve, as far as a short run sees it.
    pub fn usual_settings(&self) -> Vec<f64> {
        let [high, low] = USUAL_SPAN.map(|rate| self.setting_for(Medium::Symmetric, rate).unwrap_or(0.5));
        let setting = |index| high * (low / high).powf(index as f64 / (USUAL_POINTS - 1) as f64);
        let mut settings: Vec<f64> =
            (0..USUAL_POINTS).filter_map(|index| format!("{:.1e}", setting(index)).parse().ok()).collect();
        settings.dedup();
        settings
    }

    /// The setting at which the word error rate is ten to the given power, if the channel has one.
    pub(super) fn setting_for(&self, medium: Medium, power: f64) -> Option<f64> {
        // The search is over log p, or over Eb/N0.
        let (mut good, mut bad, setting): (f64, f64, fn(f64) -> f64) = match medium {
            Medium::Symmetric => (-300.0, 0.0, libm::exp10),
            Medium::Awgn => (medium.bounds().1, medium.bounds().0, |ebn0| ebn0),
        };
        let is_good = |place| {
            let weights =
                self.weights(Channel { medium, setting: setting(place) }.symbol_error_rate(&self.code));
            weights.map(|(_, chance)| chance).fold(f64::NEG_INFINITY, ln_add) <= power * LN_10
        };
        if !is_good(good) || is_good(bad) {
            return None;
        }
        for _ in 0..48 {
            let middle = (good + bad) / 2.0;
            *(if is_good(middle) { &mut good } else { &mut bad }) = middle;
        }
        Some(setting(good))
    }

    /// The rates on one channel.
    pub fn rates(&self, channel: Channel) -> Rates {
        let (code, p) = (&self.code, channel.symbol_error_rate(&self.code));
        let share_received = if p > 0.0 { channel.bit_error_rate(code) / p } else { 1.0 };
        let is_estimated = code.t() <= LARGEST_ESTIMATED_T;
        let [mut word, mut bit, mut miscorrected] = [f64::NEG_INFINITY; 3];
        for (errors, chance) in self.weights(p) {
            let mut wrong = errors as f64 * share_received;
            if is_estimated {
                let Miscorrection { ln_chance, mended, spoilt } = self.miscorrection(errors);
                wrong += ln_chance.exp() * (spoilt * code.share_of_bits_changed() - mended * share_received);
                miscorrected = ln_add(miscorrected, chance + ln_chance);
            }
            word = ln_add(word, chance);
            bit = ln_add(bit, chance + (wrong / code.length as f64).ln());
        }
        let power = |ln: f64| ln.min(0.0) / LN_10;
        Rates { word: power(word), bit: power(bit), miscorrection: is_estimated.then(|| power(miscorrected)) }
    }

    /// Each number of errors beyond t that is likely enough to matter, with its chance.
    fn weights(&self, p: f64) -> impl Iterator<Item = (usize, f64)> {
        let (n, least) = (self.code.length, self.code.t() + 1);
        let likeliest = least.max((n as f64 * p) as usize);
        let reach = 40 + 10 * likeliest.isqrt();
        (least.max(likeliest.saturating_sub(reach))..=n.min(likeliest + reach)).map(move |errors| {
            (
                errors,
                self.ln_choose(n, errors) + ln_power(p.ln(), errors) + ln_power((-p).ln_1p(), n - errors),
            )
        })
    }

    fn ln_choose(&self, n: usize, k: usize) -> f64 {
        self.ln_factorials[n] - self.ln_factorials[k] - self.ln_factorials[n - k]
    }

    fn miscorrection(&self, errors: usize) -> Miscorrection {
        let settled = self.code.distance + self.code.t() + SETTLED_ERRORS;
        let errors = errors.min(settled + (errors + settled) % 2);
        let mut known = self.miscorrections.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        *known.entry(errors).or_insert_with(|| self.count_neighbours(errors))
    }

    /// Counts the codewords within t of an error pattern. There is at most one, so their mean number is a chance.
    fn count_neighbours(&self, errors: usize) -> Miscorrection {
        let (length, q, t) = (self.code.length, f64::from(self.code.q), self.code.t());
        let (mut total, mut all_mended, mut all_spoilt) =
            (f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY);
        for mended in 0..=t {
            // With what is left of t, wrong symbols may turn into other wrong ones.
            let mut ways_to_alter = f64::NEG_INFINITY;
            for left in 0..=t - mended {
                if left <= errors - mended {
                    let ways = self.ln_choose(errors - mended, left) + ln_power((q - 2.0).ln(), left);
                    ways_to_alter = ln_add(ways_to_alter, ways);
                }
                let spoilt = t - mended - left;
                if spoilt <= length - errors {
                    let ways_to_spoil =
                        self.ln_choose(length - errors, spoilt) + ln_power((q - 1.0).ln(), spoilt);
                    let ways = self.ln_choose(errors, mended)
                        + ways_to_spoil
                        + ways_to_alter
                        + self.ln_densities[errors - mended + spoilt];
                    total = ln_add(total, ways);
                    all_mended = ln_add(all_mended, ways + (mended as f64).ln());
                    all_spoilt = ln_add(all_spoilt, ways + (spoilt as f64).ln());
                }
            }
        }
        let mean = |sum: f64| if total.is_finite() { (sum - total).exp() } else { 0.0 };
        Miscorrection { ln_chance: total.min(0.0), mended: mean(all_mended), spoilt: mean(all_spoilt) }
    }
}

#[cfg(test)]
mod tests {
    use bchgen_code::CodeSpec;

    use super::*;

    fn theory(name: &str) -> Theory {
        Theory::new(Dimensions::of(&CodeSpec::new(name).resolve().unwrap()))
    }

    fn rates(name: &str, p: f64) -> Rates {
        theory(name).rates(Medium::Symmetric.at(p))
    }

    #[test]
    fn the_word_error_rate_is_the_binomial_tail() {
        let (p, right): (f64, f64) = (0.1, 0.9);
        let corrected = right.powi(15) + 15.0 * p * right.powi(14) + 105.0 * p * p * right.powi(13);
        assert!((rates("bch:15,7", p).word - (1.0 - corrected).log10()).abs() < 1e-12);
    }

    #[test]
    fn rates_reach_below_the_smallest_float() {
        // Only the first term counts: there are 455 patterns of three errors.
        assert!((rates("bch:15,7", 1e-200).word - (455f64.log10() - 600.0)).abs() < 1e-9);
        assert_eq!([rates("bch:15,7", 0.0).word, rates("bch:15,7", 1.0).word], [f64::NEG_INFINITY, 0.0]);
    }

    #[test]
    fn secded_miscorrects_only_from_three_errors_on() {
        let slope = |p| rates("secded-72-64", p).miscorrection.unwrap();
        assert!((slope(1e-9) - slope(1e-10) - 3.0).abs() < 1e-6);
    }

    #[test]
    fn a_setting_is_found_for_a_rate() {
        let theory = theory("dvb-t");
        for medium in [Medium::Symmetric, Medium::Awgn] {
            let setting = theory.setting_for(medium, -15.0).unwrap();
            assert!((theory.rates(medium.at(setting)).word + 15.0).abs() < 1e-6);
        }
    }

    #[test]
    fn a_changed_symbol_has_the_expected_share_of_wrong_bits() {
        let share = |q| {
            Dimensions { length: 2, k: 1, q, distance: 2, correct: None, even: false, short_generator: None }
                .share_of_bits_changed()
        };
        assert_eq!([share(2), share(3), share(256)], [1.0, 2.0 / 3.0, 128.0 / 255.0]);
    }
}
