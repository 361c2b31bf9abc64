//! The points of one decoder on one kind of channel, and how runs are merged.

use serde::{Deserialize, Serialize};

use super::{Channel, Counts, Dimensions, Medium};

/// What was counted at one setting of a channel. It names its decoder, so that it can be merged from a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// The words of a command line that name the code and the core.
    pub arguments: String,
    /// The code, as theory sees it.
    pub dimensions: Dimensions,
    /// The channel.
    #[serde(flatten)]
    pub channel: Channel,
    /// The seeds of the runs that were added up.
    pub seeds: Vec<u64>,
    /// Their sum.
    #[serde(flatten)]
    pub counts: Counts,
}

/// At least one point, all of one decoder and one kind of channel.
#[derive(Clone, Debug)]
pub struct Curve {
    pub(super) points: Vec<Point>,
}

/// Why points do not make a curve.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum MergeError {
    /// There are none.
    #[error("it holds no points")]
    Empty,
    /// One was not written by a run.
    #[error("it holds figures that no run gives")]
    Impossible,
    /// They belong to different codes or cores.
    #[error("it is a run of `{0}`, not of `{1}`; merge only runs of one decoder")]
    OtherDecoder(String, String),
    /// They belong to different kinds of channel.
    #[error("runs with --p and runs with --ebn0 do not mix; merge each kind by itself")]
    OtherMedium,
    /// The same words would count twice.
    #[error(
        "seed {seed} at {setting} would count twice; give each run a --seed of its own, and each file once"
    )]
    SameSeed {
        /// The seed.
        seed: u64,
        /// The setting of the channel.
        setting: f64,
    },
}

impl Point {
    fn is_possible(&self) -> bool {
        let Counts { words, bit_errors, bit_errors_squared, .. } = self.counts;
        let (least, greatest) = self.channel.medium.bounds();
        self.dimensions.are_possible()
            && (least..=greatest).contains(&self.channel.setting)
            && self.counts.word_errors() <= words
            && bit_errors <= bit_errors_squared
            && bit_errors <= words.saturating_mul(self.dimensions.message_bits() as u64)
            && (words == 0 || !self.seeds.is_empty())
    }
}

impl Curve {
    /// Keeps the order of the points, but adds up those at one setting.
    pub fn new(points: Vec<Point>) -> Result<Self, MergeError> {
        let mut curve = Self { points: Vec::new() };
        points.into_iter().try_for_each(|point| curve.add(point))?;
        if curve.points.is_empty() { Err(MergeError::Empty) } else { Ok(curve) }
    }

    /// Adds the points of another run, and sorts all from the worst channel to the best.
    pub fn merge(&mut self, other: Self) -> Result<(), MergeError> {
        other.points.into_iter().try_for_each(|point| self.add(point))?;
        let sign = if self.medium() == Medium::Symmetric { -1.0 } else { 1.0 };
        self.points.sort_by(|a, b| (sign * a.channel.setting).total_cmp(&(sign * b.channel.setting)));
        Ok(())
    }

    /// The words of a command line that name the code and the core.
    pub fn arguments(&self) -> &str {
        &self.points[0].arguments
    }

    pub(super) fn medium(&self) -> Medium {
        self.points[0].channel.medium
    }

    fn add(&mut self, mut point: Point) -> Result<(), MergeError> {
        point.channel = point.channel.medium.at(point.channel.setting);
        let first = self.points.first().unwrap_or(&point);
        if first.arguments != point.arguments {
            return Err(MergeError::OtherDecoder(point.arguments.clone(), first.arguments.clone()));
        } else if !point.is_possible() || first.dimensions != point.dimensions {
            return Err(MergeError::Impossible);
        } else if first.channel.medium != point.channel.medium {
            return Err(MergeError::OtherMedium);
        }
        let Some(same) = self.points.iter_mut().find(|other| other.channel == point.channel) else {
            self.points.push(point);
            return Ok(());
        };
        if let Some(&seed) = point.seeds.iter().find(|seed| same.seeds.contains(seed)) {
            return Err(MergeError::SameSeed { seed, setting: point.channel.setting });
        }
        same.seeds.extend(point.seeds);
        same.seeds.sort_unstable();
        same.counts.add(&point.counts);
        Ok(())
    }
}
