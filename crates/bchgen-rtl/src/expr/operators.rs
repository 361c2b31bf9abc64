//! Rust's operators on expressions. Operands have equal widths, and arithmetic wraps.

use std::borrow::Borrow;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Not, Sub};

use super::{Expr, Op};

macro_rules! binary_operators {
    ($($operator:ident $method:ident $op:ident),*) => {$(
        impl<E: Borrow<Expr>> $operator<E> for Expr {
            type Output = Expr;
            fn $method(self, other: E) -> Expr {
                Expr::build(self.width(), Op::$op, vec![self, other.borrow().clone()])
            }
        }

        impl<E: Borrow<Expr>> $operator<E> for &Expr {
            type Output = Expr;
            fn $method(self, other: E) -> Expr {
                self.clone().$method(other)
            }
        }
    )*};
}

binary_operators!(BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor, Add add Add, Sub sub Sub, Mul mul Mul);

impl Not for Expr {
    type Output = Expr;
    fn not(self) -> Expr {
        Expr::build(self.width(), Op::Not, vec![self])
    }
}

impl Not for &Expr {
    type Output = Expr;
    fn not(self) -> Expr {
        !self.clone()
    }
}
