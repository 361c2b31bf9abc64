//! Correction traded for detection: how many errors are corrected, and what the others come to.

use crate::Code;

impl Code {
    /// The most errors that a decoder may correct, if it has a limit besides the distance. A word that needs
    /// more fails. An erased symbol is no error.
    #[inline]
    pub fn error_limit(&self) -> Option<usize> {
        self.parameters().error_limit
    }

    /// The errors that are really corrected in a word with no erasure: [`t`](Self::t), or what puncturing and
    /// the [limit](Self::error_limit) leave of it.
    ///
    /// ```
    /// let code = bchgen_code::CodeSpec::new("rs:15,9").correct(1).resolve()?;
    /// assert_eq!((code.t(), code.corrected_errors()), (3, 1));
    /// # Ok::<(), bchgen_code::CodeError>(())
    /// ```
    #[inline]
    pub fn corrected_errors(&self) -> usize {
        self.errors_beside(self.punctured())
    }

    /// The errors that are corrected beside so many erasures, punctured symbols included.
    pub(crate) fn errors_beside(&self, erasures: usize) -> usize {
        ((self.d() - 1 - erasures) / 2).min(self.error_limit().unwrap_or(usize::MAX))
    }

    /// The most errors that are sure to be corrected or detected.
    pub(crate) fn detected_errors(&self) -> usize {
        self.d() + usize::from(self.extended()) - self.punctured() - 1 - self.corrected_errors()
    }

    /// The share of all words that lie within `errors` of a codeword, as a power of ten. The spheres around the
    /// codewords do not meet, so it is the words in one sphere over the number of syndromes.
    pub(crate) fn log10_share_within(&self, errors: usize) -> f64 {
        let others = f64::from(self.q() - 1);
        let (mut shell, mut sphere) = (0.0, 0.0);
        for radius in 1..=errors {
            shell += ((self.length() + 1 - radius) as f64 * others / radius as f64).log10();
            // No shell is smaller than the one inside it, so the power cannot overflow.
            sphere = shell + (1.0 + 10f64.powf(sphere - shell)).log10();
        }
        sphere - self.parity_length() as f64 * f64::from(self.q()).log10()
    }
}
