//! Which powers of beta are roots of a code. This needs only integers, so naming a code builds no field.

/// The exponents `first_root, first_root + 1, ...` of beta, and their conjugates over GF(q).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Roots {
    q: usize,
    /// The order of beta, which is the length of the unshortened code.
    pub(crate) period: usize,
    first_root: usize,
}

impl Roots {
    pub(crate) fn new(q: u32, field_size: u32, first_root: u32, root_step: u32) -> Self {
        let order = field_size - 1;
        let (mut divisor, mut rest) = (order, root_step % order);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self { q: q as usize, period: (order / divisor) as usize, first_root: first_root as usize }
    }

    /// The cyclotomic coset of an exponent, starting with it.
    pub(crate) fn coset(self, exponent: usize) -> Vec<usize> {
        let first = exponent % self.period;
        let next = |&member: &usize| Some(member * self.q % self.period).filter(|&next| next != first);
        std::iter::successors(Some(first), next).collect()
    }

    /// For each root in turn, through one period: its coset, or nothing if an earlier root brought that.
    pub(crate) fn new_cosets(self) -> impl Iterator<Item = Vec<usize>> {
        let mut seen = vec![false; self.period];
        (self.first_root..self.first_root + self.period).map(move |exponent| {
            let coset = if seen[exponent % self.period] { Vec::new() } else { self.coset(exponent) };
            coset.iter().for_each(|&member| seen[member] = true);
            coset
        })
    }

    /// Every coset, by its least member.
    pub(crate) fn all_cosets(self) -> impl Iterator<Item = Vec<usize>> {
        Self { first_root: 0, ..self }.new_cosets().filter(|coset| !coset.is_empty())
    }

    /// `(d, n - k)` for each designed distance from 2 up that leaves room for a message.
    pub(crate) fn parity_by_distance(self) -> impl Iterator<Item = (usize, usize)> {
        let parities = self.new_cosets().scan(0, |parity, coset| {
            *parity += coset.len();
            Some(*parity)
        });
        (2..).zip(parities).take_while(move |&(_, parity)| parity < self.period)
    }

    /// `(d, n - k)` for each distinct code, with the largest designed distance that gives it.
    pub(crate) fn codes(self) -> Vec<(usize, usize)> {
        let all: Vec<_> = self.parity_by_distance().collect();
        all.chunk_by(|a, b| a.1 == b.1).map(|same| same[same.len() - 1]).collect()
    }
}
