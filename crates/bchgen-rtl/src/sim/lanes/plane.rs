//! One bit of a signal in every lane.

use std::array::from_fn;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

/// The number of streams that a [`LaneSimulator`](super::LaneSimulator) runs at once.
pub const LANES: usize = 512;

/// One bit for each lane: lane `l` is bit `l % 64` of word `l / 64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(64))]
pub struct Plane(pub [u64; LANES / 64]);

impl Plane {
    /// Low in every lane.
    pub const LOW: Self = Self([0; LANES / 64]);
    /// High in every lane.
    pub const HIGH: Self = Self([u64::MAX; LANES / 64]);

    /// The same bit in every lane.
    #[inline]
    pub fn splat(bit: bool) -> Self {
        if bit { Self::HIGH } else { Self::LOW }
    }

    /// The plane that has `bit(lane)` in each lane.
    pub fn from_fn(mut bit: impl FnMut(usize) -> bool) -> Self {
        Self(from_fn(|word| (0..64).fold(0, |bits, lane| bits | u64::from(bit(64 * word + lane)) << lane)))
    }

    /// The bit of one lane.
    #[inline(always)]
    pub fn bit(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    /// Changes the bit of one lane.
    #[inline]
    pub fn set_bit(&mut self, lane: usize, bit: bool) {
        self.0[lane / 64] ^= u64::from(self.bit(lane) != bit) << (lane % 64);
    }

    /// Whether any lane is high.
    #[inline(always)]
    pub fn any(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    /// Whether every lane is high.
    #[inline(always)]
    pub fn all(&self) -> bool {
        !(!*self).any()
    }

    /// The number of high lanes.
    #[inline]
    pub fn count_ones(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The high lanes, lowest first.
    #[inline]
    pub fn iter_ones(&self) -> impl Iterator<Item = usize> + '_ {
        crate::bits::ones(&self.0)
    }

    /// `if_high` in the lanes where `self` is high, and `if_low` in the others.
    #[inline(always)]
    pub fn select(self, if_high: Self, if_low: Self) -> Self {
        if_low ^ (self & (if_high ^ if_low))
    }

    /// Reads at most 64 planes, lowest bit first, as a number for each lane.
    #[inline]
    pub fn to_values(planes: &[Plane]) -> [u64; LANES] {
        let mut square = [Self::LOW; 64];
        square[..planes.len()].copy_from_slice(planes);
        transpose(&mut square);
        from_fn(|lane| square[lane % 64].0[lane / 64])
    }

    /// Fills at most 64 planes, lowest bit first, with the lowest bits of a number for each lane.
    #[inline]
    pub fn from_values(values: &[u64; LANES], planes: &mut [Plane]) {
        let mut square = from_fn(|row| Self(from_fn(|word| values[64 * word + row])));
        transpose(&mut square);
        planes.copy_from_slice(&square[..planes.len()]);
    }
}

/// Transposes the 64 by 64 bits that each word of the planes makes, by swapping ever smaller corners.
#[inline(always)]
fn transpose(square: &mut [Plane; 64]) {
    for size in [32, 16, 8, 4, 2, 1] {
        let low_halves = u64::MAX / ((1 << size) + 1);
        for rows in square.chunks_exact_mut(2 * size) {
            let (upper, lower) = rows.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let change = Plane(from_fn(|word| (upper.0[word] >> size ^ lower.0[word]) & low_halves));
                *upper ^= Plane(change.0.map(|word| word << size));
                *lower ^= change;
            }
        }
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident $assign:ident $assign_method:ident),*) => {$(
        impl $assign for Plane {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                for word in 0..self.0.len() {
                    self.0[word].$assign_method(other.0[word]);
                }
            }
        }

        impl $operator for Plane {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                self.$assign_method(other);
                self
            }
        }
    )*};
}

lanewise!(
    BitAnd bitand BitAndAssign bitand_assign,
    BitOr bitor BitOrAssign bitor_assign,
    BitXor bitxor BitXorAssign bitxor_assign
);

impl Not for Plane {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::HIGH
    }
}
