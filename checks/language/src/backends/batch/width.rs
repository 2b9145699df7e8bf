//! The sizes of a lane, and the integer type of each.

use num_integer::Integer;
use num_traits::{PrimInt, WrappingAdd, WrappingMul, WrappingSub};
use skeletal_core::packed::Lane;

/// How many bits a lane has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    Bits8,
    Bits16,
    Bits32,
    Bits64,
}

impl Width {
    pub const ALL: [Self; 4] = [Self::Bits8, Self::Bits16, Self::Bits32, Self::Bits64];

    /// The narrowest signed lanes that hold every value up to this magnitude.
    pub fn holding(magnitude: u64) -> Self {
        let fits = |width: &Self| magnitude < 1 << (8 * width.bytes() - 1);
        Self::ALL.into_iter().find(fits).unwrap_or(Self::Bits64)
    }

    pub fn bytes(self) -> u64 {
        1 << self as u64
    }
}

/// Runs `$body` with `$lane` as the integer type of a width.
macro_rules! with_lane {
    ($width:expr, $lane:ident => $body:expr) => {
        match $width {
            Width::Bits8 => {
                type $lane = i8;
                $body
            }
            Width::Bits16 => {
                type $lane = i16;
                $body
            }
            Width::Bits32 => {
                type $lane = i32;
                $body
            }
            Width::Bits64 => {
                type $lane = i64;
                $body
            }
        }
    };
}
pub(super) use with_lane;

/// The arithmetic of one lane.
pub trait Arithmetic: Lane + PrimInt + Integer + WrappingAdd + WrappingSub + WrappingMul {
    /// The smaller of the two, read as unsigned.
    fn unsigned_min(self, other: Self) -> Self;
    /// `max(0, self − other)`, read as unsigned.
    fn unsigned_excess(self, other: Self) -> Self;
}

macro_rules! arithmetic {
    ($($lane:ty),*) => {$(
        impl Arithmetic for $lane {
            #[inline(always)]
            fn unsigned_min(self, other: Self) -> Self {
                Ord::min(self.cast_unsigned(), other.cast_unsigned()).cast_signed()
            }

            #[inline(always)]
            fn unsigned_excess(self, other: Self) -> Self {
                self.cast_unsigned().saturating_sub(other.cast_unsigned()).cast_signed()
            }
        }
    )*};
}
arithmetic!(i8, i16, i32, i64);
