//! The scales of a plot.

/// At most about this many ticks are labelled.
const MOST_LABELS: f64 = 10.0;

/// A scale that spans some values and ends on round numbers.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) label: String,
    is_logarithmic: bool,
    /// Values, or their powers of ten.
    start: f64,
    end: f64,
    /// The ticks, in the same terms, and the text of those that have one.
    ticks: Vec<(f64, Option<String>)>,
}

fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values
        .filter(|value| value.is_finite())
        .map(|value| (value, value))
        .reduce(|a, b| widen(a, b.0))
        .unwrap_or((0.0, 1.0))
}

/// The least of 1, 2, 5, 10, 20, ... and their tenths that cuts `length` into few enough parts.
fn round_step(length: f64) -> f64 {
    let decade = 10f64.powf((length / MOST_LABELS).log10().floor());
    let fits = |step: &f64| length / step <= MOST_LABELS;
    [1.0, 2.0, 5.0].map(|digit| digit * decade).into_iter().find(fits).unwrap_or(10.0 * decade)
}

impl Axis {
    /// An even scale.
    pub fn linear(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = span(values.into_iter());
        let step = round_step(if high > low { high - low } else { 1.0 });
        let first = (low / step).floor() as i64;
        let last = ((high / step).ceil() as i64).max(first + 1);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let ticks =
            (first..=last).map(|index| index as f64 * step).map(|at| (at, Some(format!("{at:.decimals$}"))));
        let (start, end) = (first as f64 * step, last as f64 * step);
        Self { label: label.into(), is_logarithmic: false, start, end, ticks: ticks.collect() }
    }

    /// A scale of decades, which leaves out the values that are not positive.
    pub fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = span(values.into_iter().map(f64::log10));
        let (first, last) = (low.floor() as i32, high.floor() as i32 + 1);
        let (is_short, is_long) = (high - low <= 3.0, high - low > 6.0);
        let every = round_step((high - low).max(1.0) / 2.0).max(1.0) as i32;
        let text = |digit: i32, power: i32| match (-3..=4).contains(&first) && last <= 5 {
            true => format!("{:.*}", (-power).max(0) as usize, f64::from(digit) * 10f64.powi(power)),
            false if power == 0 => digit.to_string(),
            false => format!("{digit}e{power}"),
        };
        let mut ticks = Vec::new();
        for power in (first.div_euclid(every) * every..last + every).step_by(every as usize) {
            for digit in 1..if is_long { 2 } else { 10 } {
                let is_labelled = digit == 1 || is_short && [2, 5].contains(&digit);
                ticks.push((
                    f64::from(power) + f64::from(digit).log10(),
                    is_labelled.then(|| text(digit, power)),
                ));
            }
        }
        let labelled = || ticks.iter().filter(|tick| tick.1.is_some()).map(|tick| tick.0);
        let start = labelled().rfind(|&at| at <= low + 1e-9).unwrap_or(low);
        let end = labelled().find(|&at| at >= high - 1e-9 && at > start).unwrap_or(start + 1.0);
        ticks.retain(|tick| (start..=end).contains(&tick.0));
        Self { label: label.into(), is_logarithmic: true, start, end, ticks }
    }

    /// The same scale, running from high to low.
    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, ..self }
    }

    /// Values that are evenly spread from one end to the other.
    pub fn samples(&self, count: usize) -> impl Iterator<Item = f64> {
        let places =
            (0..=count).map(move |index| self.start + (self.end - self.start) * index as f64 / count as f64);
        places.map(|at| if self.is_logarithmic { 10f64.powf(at) } else { at })
    }

    /// Where a value lies: 0 at the start and 1 at the end.
    pub(super) fn share(&self, value: f64) -> f64 {
        ((if self.is_logarithmic { value.log10() } else { value }) - self.start) / (self.end - self.start)
    }

    /// The share and the text of each tick.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, Option<&str>)> {
        self.ticks.iter().map(|(at, text)| ((at - self.start) / (self.end - self.start), text.as_deref()))
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    fn labels(axis: &Axis) -> String {
        axis.ticks().filter_map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn scales_end_on_round_numbers() {
        assert_eq!(labels(&Axis::linear("", [4.2, 6.9])), "4.0 4.5 5.0 5.5 6.0 6.5 7.0");
        assert_eq!(labels(&Axis::logarithmic("", [0.0, 230.0, 4100.0])), "200 500 1000 2000 5000");
        assert_eq!(labels(&Axis::logarithmic("", [1e-4, 1.0])), "1e-4 1e-3 1e-2 1e-1 1");
        assert_eq!(labels(&Axis::logarithmic("", [10.0])), "10 20");
    }

    #[test]
    fn a_reversed_scale_starts_at_its_largest_value() {
        let axis = Axis::logarithmic("", [1e-6, 1e-2]).reversed();
        assert_eq!([1e-2, 1e-3].map(|value| axis.share(value)), [0.0, 0.25]);
    }
}
