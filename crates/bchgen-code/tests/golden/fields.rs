//! Field arithmetic, and alphabets inside a field.

use bchgen_code::{Code, CodeSpec, Element, Field};
use pretty_assertions::assert_eq;

#[test]
fn small_fields_obey_the_axioms() {
    for (p, m) in [(2, 1), (2, 2), (2, 4), (3, 1), (3, 3), (5, 2), (7, 1)] {
        let field = Field::new(p, m).unwrap();
        let all = || 0..field.size() as Element;
        for (a, b) in all().flat_map(|a| all().map(move |b| (a, b))) {
            assert_eq!(field.add(field.sub(a, b), b), a);
            assert!(b == 0 || field.mul(field.div(a, b), b) == a);
            for c in all() {
                assert_eq!(field.mul(a, field.add(b, c)), field.add(field.mul(a, b), field.mul(a, c)));
            }
        }
    }
}

#[test]
fn powers_take_any_exponent() {
    let field = Field::new(2, 4).unwrap();
    assert_eq!((0..7).map(|i| field.exp(i)).collect::<Vec<_>>(), [1, 2, 4, 8, 3, 6, 12]);
    assert_eq!((field.exp(-1), field.pow(2, i64::MAX), field.pow(0, 0), field.pow(0, 3)), (9, 11, 1, 0));
    assert_eq!((field.log(0), field.log(9)), (None, Some(14)));
}

#[test]
fn every_binary_default_is_primitive() {
    for m in 1..=16 {
        assert_eq!(Field::new(2, m).unwrap().size(), 1 << m);
    }
}

#[test]
fn other_fields_take_their_smallest_primitive_polynomial() {
    let found = [(3, 2), (3, 3), (7, 1), (65521, 1)].map(|(p, m)| Field::new(p, m).unwrap());
    assert_eq!(
        found.map(|field| (field.polynomial(), field.alpha())),
        [(14, 3), (34, 3), (11, 3), (131_025, 17)]
    );
}

#[test]
fn the_largest_prime_field_does_not_overflow() {
    let field = Field::new(65521, 1).unwrap();
    assert_eq!((field.mul(65520, 65520), field.add(65520, 65519), field.neg(1)), (1, 65518, 65520));
}

#[test]
fn a_subfield_symbol_has_its_digits_on_the_subfields_primitive_element() {
    let code = CodeSpec::new("bch:15,9").q(4).resolve().unwrap();
    let field = code.field();
    assert_eq!([0, 1, 2, 3].map(|symbol| code.to_element(symbol)), [0, 1, field.exp(5), field.exp(10)]);
    assert_eq!(code.to_symbol(field.alpha()), None);
}

#[test]
fn the_dual_basis_has_the_matrix_of_the_ccsds_standard() {
    let code: Code = "ccsds-223".parse().unwrap();
    let rows = [0x8d, 0xef, 0xec, 0x86, 0xfa, 0x99, 0xaf, 0x7b];
    assert_eq!([7, 6, 5, 4, 3, 2, 1, 0].map(|bit| code.to_symbol(1 << bit).unwrap()), rows);
}
