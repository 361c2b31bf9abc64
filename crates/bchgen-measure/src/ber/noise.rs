//! Puts a channel's errors into frames that lie in planes.

use bchgen_rtl::{LANES, Plane};
use rand::{Rng, RngCore};

use super::{Channel, Dimensions, Medium};

/// Above this chance, drawing whole planes is faster than stepping from one error to the next.
const DENSE: f64 = 0.03;

/// Changes `frames`, in which each symbol has its planes side by side.
pub(super) fn disturb(frames: &mut [Plane], code: &Dimensions, channel: Channel, random: &mut impl RngCore) {
    let bits = code.symbol_bits();
    if channel.medium == Medium::Awgn || bits == 1 {
        let (planes, chance) = (frames.len(), channel.bit_error_rate(code));
        return strike(planes, chance, random, |plane, word, lanes, _| frames[plane].0[word] ^= lanes);
    }
    strike(frames.len() / bits, channel.setting, random, |symbol, word, mut lanes, random| {
        let planes = &mut frames[symbol * bits..][..bits];
        while lanes != 0 {
            let lane = lanes.trailing_zeros();
            lanes &= lanes - 1;
            let mut change = random.random_range(1..code.q);
            if !code.q.is_power_of_two() {
                let sent = planes
                    .iter()
                    .rev()
                    .fold(0, |value, plane| value << 1 | (plane.0[word] >> lane & 1) as u32);
                change = sent ^ ((sent + change) % code.q);
            }
            for (bit, plane) in planes.iter_mut().enumerate() {
                plane.0[word] ^= u64::from(change >> bit & 1) << lane;
            }
        }
    });
}

/// Picks each lane of each of `places` with the given chance, and tells `hit` the place, the word of its plane,
/// and the lanes of that word.
fn strike<R: RngCore>(
    places: usize,
    chance: f64,
    random: &mut R,
    mut hit: impl FnMut(usize, usize, u64, &mut R),
) {
    const WORDS: usize = LANES / 64;
    if chance > DENSE {
        for word in 0..places * WORDS {
            hit(word / WORDS, word % WORDS, lanes_below(chance, random), random);
        }
    } else if chance > 0.0 {
        // libm gives the same bits on every machine, as a seed must.
        let (scale, mut next) = (1.0 / libm::log1p(-chance), 0usize);
        loop {
            next = next.saturating_add((libm::log(1.0 - random.random::<f64>()) * scale) as usize);
            if next >= places * LANES {
                return;
            }
            hit(next / LANES, next / 64 % WORDS, 1 << (next % 64), random);
            next += 1;
        }
    }
}

/// Compares 64 random fractions with `chance`, a binary digit at a time, until each has differed from it.
fn lanes_below(chance: f64, random: &mut impl RngCore) -> u64 {
    let (mut digits, mut undecided, mut below) = ((chance * 2f64.powi(64)) as u64, u64::MAX, 0);
    while undecided != 0 && digits != 0 {
        let differing = undecided & random.next_u64();
        below |= differing & (digits >> 63).wrapping_neg();
        (undecided, digits) = (undecided & !differing, digits << 1);
    }
    below
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn lanes_are_struck_as_often_as_asked_by_either_method() {
        for chance in [0.0, 1e-3, DENSE, 0.031, 0.5, 0.9, 1.0] {
            let (mut hits, trials) = (0, (2000 * LANES) as f64);
            strike(2000, chance, &mut ChaCha8Rng::seed_from_u64(1), |_, _, lanes, _| {
                hits += lanes.count_ones()
            });
            let deviation = (trials * chance * (1.0 - chance)).sqrt();
            assert!((f64::from(hits) - trials * chance).abs() <= 4.0 * deviation, "{chance}: {hits}");
        }
    }

    #[test]
    fn a_wrong_symbol_is_any_other_of_the_alphabet() {
        let code = Dimensions {
            length: 4,
            k: 2,
            q: 5,
            distance: 3,
            correct: None,
            even: false,
            short_generator: None,
        };
        let mut three = [Plane::HIGH, Plane::HIGH, Plane::LOW];
        disturb(&mut three, &code, Medium::Symmetric.at(1.0), &mut ChaCha8Rng::seed_from_u64(1));
        let seen = std::collections::BTreeSet::from(Plane::to_values(&three));
        assert_eq!(Vec::from_iter(seen), [0, 1, 2, 4]);
    }
}
