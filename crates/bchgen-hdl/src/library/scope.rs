//! The codes that the libraries cover, and for any other the cause and the fix.

use bchgen_code::{Basis, Code};

use crate::Error;

const SPECIALISE: &str = "generate a specialised core (without --parameterised)";

/// Where all ones is a codeword already, the mask `erased` is zero, and all that it changes is the padding.
pub(super) fn check_padding(code: &Code, width: usize) -> Result<(), Error> {
    if !code.pads_with_ones() || code.n().is_multiple_of(width) {
        return Ok(());
    }
    Err(Error::OutsideLibrary {
        limit: "pads a word's last beat with zeros, where --mask erased needs ones".into(),
        fix: format!("use a width that divides {}, drop --mask, or {SPECIALISE}", code.n()),
    })
}

pub(super) fn check_code(code: &Code) -> Result<(), Error> {
    let refuse = |limit: &str, fix: String| Err(Error::OutsideLibrary { limit: limit.into(), fix });
    let unless = |remedy: &str| format!("{remedy}, or {SPECIALISE}");
    let (is_binary, field) = (code.q() == 2, code.field());
    if !(is_binary || code.is_reed_solomon() && field.characteristic() == 2) {
        let this = format!("this code has {} symbols and its roots in GF({})", code.q(), field.size());
        refuse(
            &format!("is for binary codes and Reed-Solomon codes over GF(2^m), but {this}"),
            SPECIALISE.into(),
        )
    } else if is_binary && (code.first_root() != 1 || code.root_step() != 1) {
        let limit = "gives a binary code the roots alpha^1 to alpha^2T only";
        refuse(limit, SPECIALISE.into())
    } else if field.alpha() != 2 {
        refuse("takes x as alpha", unless("use a primitive --poly and no --alpha"))
    } else if code.extended() {
        refuse("has no extension bit", unless("give --extended=false and add that bit yourself"))
    } else if code.variable_length() {
        refuse("takes words of one length", unless("drop --variable-length"))
    } else if code.punctured() > 0 {
        refuse("sends all its parity", unless("drop --puncture"))
    } else if code.error_limit().is_some() {
        refuse("corrects all the errors that it can", unless("drop --correct"))
    } else if code.blank_limit().is_some() {
        refuse("takes erased flash for a word like any other", unless("drop --blank"))
    } else if code.basis() != Basis::Polynomial {
        let remedy = "use --basis polynomial, and convert the symbols at the ports";
        refuse("applies no change of basis", unless(remedy))
    } else if code.mask().iter().any(|&symbol| symbol != 0) {
        refuse("applies no mask", unless("give --mask 0 and apply the mask at the ports"))
    } else if is_binary && code.d() != 2 * code.t() + 1 {
        let same_generator = format!("use --d {}, which has the same codewords", code.d() + 1);
        refuse(&format!("needs an odd distance 2T + 1, not {}", code.d()), unless(&same_generator))
    } else {
        Ok(())
    }
}
