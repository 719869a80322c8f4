//! Sets of subset sums, as small as the container allows.

use super::words;

/// Evaluates `$body` with `$set` as the smallest kind of set for rooms up to `$longest`.
macro_rules! with_sums {
    ($longest:expr, $set:ident => $body:expr) => {
        match $longest {
            0..64 => {
                type $set = u64;
                $body
            }
            64..128 => {
                type $set = u128;
                $body
            }
            128..320 => {
                type $set = $crate::support::sums::WideSums<5>;
                $body
            }
            320..1024 => {
                type $set = $crate::support::sums::WideSums<16>;
                $body
            }
            _ => {
                type $set = $crate::support::sums::AnySum;
                $body
            }
        }
    };
}
pub(crate) use with_sums;

pub(crate) trait SumSet: Copy {
    /// The sums of no box.
    const ZERO: Self;
    /// The sums with one more length to choose from.
    fn with(self, length: u64) -> Self;
    /// The sums of either set.
    fn union(self, other: Self) -> Self;
    /// The sums with one more box, which has one of two lengths.
    #[inline]
    fn with_either(self, a: u64, b: u64) -> Self {
        if a == b { self.with(a) } else { self.with(a).union(self.with(b)) }
    }

    /// A lower bound on what every sum leaves of `room`.
    fn unfillable(&self, room: u64) -> u64;
}

macro_rules! one_word {
    ($word:ty) => {
        impl SumSet for $word {
            const ZERO: Self = 1;

            #[inline]
            fn with(self, length: u64) -> Self {
                self | self << length
            }

            #[inline]
            fn union(self, other: Self) -> Self {
                self | other
            }

            #[inline]
            fn unfillable(&self, room: u64) -> u64 {
                (self << (u64::from(Self::BITS) - 1 - room)).leading_zeros().into()
            }
        }
    };
}
one_word!(u64);
one_word!(u128);

#[derive(Clone, Copy)]
pub(crate) struct WideSums<const W: usize>([u64; W]);

impl<const W: usize> SumSet for WideSums<W> {
    const ZERO: Self = {
        let mut words = [0; W];
        words[0] = 1;
        Self(words)
    };

    #[inline]
    fn with(mut self, length: u64) -> Self {
        words::add_box(&mut self.0, [length; 2]);
        self
    }

    fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    fn unfillable(&self, room: u64) -> u64 {
        words::unfillable(&self.0, room)
    }
}

/// A set of sums for wide containers, which knows only the least length and the total.
#[derive(Clone, Copy)]
pub(crate) struct AnySum {
    least: u64,
    total: u64,
}

impl SumSet for AnySum {
    const ZERO: Self = Self { least: u64::MAX, total: 0 };

    fn with(self, length: u64) -> Self {
        Self { least: self.least.min(length), total: self.total.saturating_add(length) }
    }

    fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), total: self.total.max(other.total) }
    }

    fn unfillable(&self, room: u64) -> u64 {
        if room < self.least { room } else { room.saturating_sub(self.total) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;
    use crate::support::sums::largest_sum;

    fn gaps<S: SumSet>(longest: u64) -> impl Iterator<Item = (u64, u64)> {
        let mut random = Random::new(longest);
        (0..300).map(move |_| {
            let lengths: Vec<u64> = (0..4).map(|_| random.between(1, longest)).collect();
            let room = random.between(0, longest);
            let filled = largest_sum(lengths.iter().map(|&length| length.into()), room.into());
            (lengths.into_iter().fold(S::ZERO, S::with).unfillable(room), room - filled as u64)
        })
    }

    #[test]
    fn bit_sets_are_exact_and_the_fallback_is_safe() {
        let mut exact = gaps::<u64>(63).chain(gaps::<u128>(127)).chain(gaps::<WideSums<5>>(319));
        assert!(exact.all(|(found, true_gap)| found == true_gap));
        assert!(gaps::<AnySum>(5000).all(|(found, true_gap)| found <= true_gap));
    }
}
