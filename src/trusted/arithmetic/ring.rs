//! What numbers, intervals and polynomials over them have in common.

/// Things that add and multiply.
pub(crate) trait Ring: Clone {
    fn whole(value: i32) -> Self;
    /// True only of what is known to be exactly zero.
    fn is_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// self·x + c, the step of Horner's rule.
    #[inline(always)]
    fn times_plus(&self, x: &Self, c: &Self) -> Self {
        self.times(x).plus(c)
    }

    /// By repeated squaring.
    fn power(&self, exponent: u32) -> Self {
        if exponent == 0 {
            Self::whole(1)
        } else if exponent == 1 {
            self.clone()
        } else if exponent.is_multiple_of(2) {
            self.times(self).power(exponent / 2)
        } else {
            self.times(&self.power(exponent - 1))
        }
    }
}

/// Spells a method as an operator, for values and references alike.
macro_rules! operator {
    ([$($generics:tt)*] $type:ty, $trait:ident, $name:ident, $method:ident) => {
        $crate::trusted::arithmetic::operator!(@one [$($generics)*] $type, $type, $type, $trait, $name, $method);
        $crate::trusted::arithmetic::operator!(@one [$($generics)*] $type, $type, &$type, $trait, $name, $method);
        $crate::trusted::arithmetic::operator!(@one [$($generics)*] $type, &$type, $type, $trait, $name, $method);
        $crate::trusted::arithmetic::operator!(@one [$($generics)*] $type, &$type, &$type, $trait, $name, $method);
    };
    (@one [$($generics:tt)*] $type:ty, $left:ty, $right:ty, $trait:ident, $name:ident, $method:ident) => {
        impl<$($generics)*> std::ops::$trait<$right> for $left {
            type Output = $type;
            #[inline(always)]
            fn $name(self, other: $right) -> $type {
                <$type>::$method(&self, &other)
            }
        }
    };
}

/// Gives a [`Ring`] the operators `+`, `-` and `*`.
macro_rules! operators {
    ([$($generics:tt)*] $type:ty) => {
        $crate::trusted::arithmetic::operator!([$($generics)*] $type, Add, add, plus);
        $crate::trusted::arithmetic::operator!([$($generics)*] $type, Sub, sub, minus);
        $crate::trusted::arithmetic::operator!([$($generics)*] $type, Mul, mul, times);
        impl<$($generics)*> std::ops::Neg for $type {
            type Output = $type;
            #[inline(always)]
            fn neg(self) -> $type {
                self.negated()
            }
        }
        impl<$($generics)*> std::ops::Neg for &$type {
            type Output = $type;
            #[inline(always)]
            fn neg(self) -> $type {
                self.negated()
            }
        }
    };
}

pub(crate) use {operator, operators};
