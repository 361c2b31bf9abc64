//! Erased flash, which reads as all ones but for a few bits, and is seldom a codeword.

use crate::mask::Mask;
use crate::{Code, CodeError, Decoded, Symbol};

impl Code {
    /// The most zeros in a word that is *blank*, if the code tells such words apart. A blank word decodes to
    /// all ones, whatever codeword is near.
    ///
    /// ```
    /// let code = bchgen_code::CodeSpec::new("bch:12,4").blank(1).resolve()?;
    /// let decoded = code.decode(&[1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1], &[])?;
    /// assert!(decoded.is_blank());
    /// assert_eq!((decoded.codeword(), decoded.changed()), (&[1; 12][..], &[3][..]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn blank_limit(&self) -> Option<usize> {
        self.parameters().blank_limit
    }

    /// What a word decodes to, if it is blank.
    pub(crate) fn decode_blank(&self, received: &[Symbol]) -> Option<Decoded> {
        let limit = self.blank_limit()?;
        let zeros: Vec<_> =
            (0..received.len()).filter(|&index| received[index] == 0).take(limit + 1).collect();
        (zeros.len() <= limit).then(|| Decoded::blank(received.len(), zeros))
    }

    /// Refuses `--blank` where erased flash would not read as ones, or a limit that would hide written words.
    pub(crate) fn check_blank(&self) -> Result<(), CodeError> {
        let (Some(zeros), q, t) = (self.blank_limit(), self.q(), self.t()) else { return Ok(()) };
        let cause = match self.parameters().mask {
            _ if q != 2 => format!(
                "--blank counts zero bits, so it needs a binary code, but here q = {q}; drop it, or let \
                 --mask erased make all ones a codeword"
            ),
            Mask::Erased => {
                "--blank does not go with --mask erased, under which erased flash is a codeword already: drop one"
                    .into()
            }
            Mask::Hex(_) => "--blank does not go with --mask, since all ones would not be the message of erased \
                             flash: drop one (--mask 0 drops a preset's)"
                .into(),
            Mask::None if zeros > t => format!(
                "--blank {zeros} is more than the t = {t} errors that ({},{}) corrects, so a sector that passes \
                 for blank might be unreadable once it is written; give at most {t}",
                self.n(),
                self.k()
            ),
            Mask::None => return Ok(()),
        };
        Err(CodeError::Parameter(cause))
    }
}
