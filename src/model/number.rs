//! Exact non-negative rational numbers, read from and written as text.

use std::fmt::{self, Display};
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use super::error::{Error, Result, excerpt, refuse};
use super::limits;

/// An exact rational number: a size, position or value.
///
/// ```
/// use packclass::Number;
/// let tenth: Number = "0.1".parse()?;
/// assert_eq!(tenth, "1/10".parse()?);
/// assert_eq!("2/6".parse::<Number>()?.to_string(), "1/3");
/// # Ok::<(), packclass::Error>(())
/// ```
#[derive(Debug, Clone, Default, Eq)]
pub struct Number(pub(crate) BigRational);

// A number is always in lowest terms. `BigRational` does not count on that, and divides to compare.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.0.numer() == other.0.numer() && self.0.denom() == other.0.denom()
    }
}

impl std::hash::Hash for Number {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.0.numer(), self.0.denom()).hash(state);
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        match self.0.denom() == other.0.denom() {
            true => self.0.numer().cmp(other.0.numer()),
            false => (self.0.numer() * other.0.denom()).cmp(&(other.0.numer() * self.0.denom())),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// Results hold products and sums of inputs, so they may be longer than any input.
const RESULT_DIGITS: usize = 2 * limits::DIGITS * limits::DIMENSION;

impl Number {
    pub(crate) fn whole(value: u128) -> Self {
        Self(BigRational::from_integer(value.into()))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Numerator and denominator, if any product of two such fits 127 bits. Most numbers are that
    /// small, and reducing them in machine words is several times faster.
    pub(super) fn small(&self) -> Option<(u128, u128)> {
        let part = |part: &BigInt| u128::try_from(part.to_i64()?).ok();
        part(self.0.numer()).zip(part(self.0.denom()))
    }

    #[expect(clippy::arithmetic_side_effects, reason = "`below` is positive.")]
    fn reduced(above: u128, below: u128) -> Self {
        let common = if below == 1 { 1 } else { num_integer::gcd(above % below, below) };
        Self(BigRational::new_raw((above / common).into(), (below / common).into()))
    }

    #[expect(
        clippy::arithmetic_side_effects,
        reason = "A small part has 63 bits and the factor 64, and `common` is positive."
    )]
    pub(crate) fn times(&self, factor: u128) -> Self {
        if let Some((above, below)) = self.small().filter(|_| factor >> 64 == 0) {
            return Self::reduced(above * factor, below);
        }

        if factor == 0 {
            return Self::default();
        }
        let common = num_integer::gcd((self.0.denom() % factor).to_u128().unwrap_or(1), factor);
        Self(BigRational::new_raw(self.0.numer() * (factor / common), self.0.denom() / common))
    }

    /// `other` must not be larger.
    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0)
    }

    /// `parts` must be positive.
    pub(crate) fn divided(&self, parts: u128) -> Self {
        Self(&self.0 / BigInt::from(parts))
    }

    #[expect(clippy::arithmetic_side_effects, reason = "Small parts have 63 bits.")]
    pub(crate) fn plus(&self, other: &Self) -> Self {
        match self.small().zip(other.small()) {
            Some(((a, b), (c, d))) if b == d => Self::reduced(a + c, b),
            Some(((a, b), (c, d))) => Self::reduced(a * d + c * b, b * d),
            None if self.is_zero() => other.clone(),
            None if other.is_zero() => self.clone(),
            None => Self(&self.0 + &other.0),
        }
    }

    pub(crate) fn product(factors: &[Self]) -> Self {
        let numerator = factors.iter().map(|factor| factor.0.numer()).product();
        Self(BigRational::new(numerator, factors.iter().map(|factor| factor.0.denom()).product()))
    }

    pub(crate) fn to_count(&self) -> Option<u64> {
        self.0.is_integer().then(|| self.0.numer().to_u64()).flatten()
    }

    /// The nearest floating-point number, for plots and statistics.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::INFINITY)
    }

    fn parse(text: &str, max_digits: usize) -> Result<Self> {
        let has_digit = |part: &str| part.contains(|c: char| c.is_ascii_digit());
        let Some((above, below)) = text.split_once('/').filter(|&(above, below)| {
            has_digit(above) && has_digit(below) && !text.starts_with('#')
        }) else {
            return parse_decimal(text.trim(), max_digits).map(Self);
        };
        let below = parse_decimal(below.trim(), max_digits)?;
        if below.is_zero() {
            refuse!("`{}` divides by zero", excerpt(text));
        }
        Ok(Self(parse_decimal(above.trim(), max_digits)? / below))
    }

    /// Reads a JSON number or string from its own text, so that no float comes between.
    pub(crate) fn from_json(raw: &RawValue, max_digits: usize) -> Result<Self> {
        match serde_json::from_str::<String>(raw.get()) {
            Ok(text) => Self::parse(&text, max_digits),
            Err(_) => Self::parse(raw.get(), max_digits),
        }
    }

    /// The digits after the point, if there is a finite decimal form.
    fn decimal_places(&self) -> Option<u16> {
        let twos = self.0.denom().trailing_zeros().unwrap_or(0);
        let mut rest = self.0.denom() >> twos;
        let mut fives = 0u64;
        while (&rest % 5u32).is_zero() {
            rest /= 5u32;
            fives = fives.checked_add(1)?;
        }
        u16::try_from(twos.max(fives)).ok().filter(|_| rest.is_one())
    }
}

#[expect(
    clippy::arithmetic_side_effects,
    clippy::as_conversions,
    reason = "The exponent and the number of digits are at most `max_digits`."
)]
fn parse_decimal(text: &str, max_digits: usize) -> Result<BigRational> {
    let not_a_number = || Error::input(format!("`{}` is not a number", excerpt(text)));
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let all_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    if !all_digits(&digits) || !all_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
        return Err(not_a_number());
    }
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() as usize <= max_digits);
    let Some(exponent) = exponent.filter(|_| digits.len() <= max_digits) else {
        refuse!("`{}` is past the limit of {max_digits} digits", excerpt(text));
    };
    let digits: BigInt = digits.parse().map_err(|_| not_a_number())?;
    if text.starts_with('-') && !digits.is_zero() {
        refuse!("`{}` is negative", excerpt(text));
    }
    let shift = exponent - fraction.len() as i32;
    let power = BigInt::from(10).pow(shift.unsigned_abs());
    Ok(if shift < 0 { BigRational::new(digits, power) } else { (digits * power).into() })
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, limits::DIGITS)
    }
}

impl From<u64> for Number {
    fn from(value: u64) -> Self {
        Self::whole(value.into())
    }
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "The digits are padded to more than their places."
)]
impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(places @ 1..) = self.decimal_places() else { return f.pad(&self.0.to_string()) };
        let digits =
            (self.0.numer() * BigInt::from(10).pow(places.into()) / self.0.denom()).to_string();
        let digits = format!("{digits:0>width$}", width = usize::from(places) + 1);
        let (whole, fraction) = digits.split_at(digits.len() - usize::from(places));
        f.pad(&format!("{whole}.{fraction}"))
    }
}

/// In JSON it is a number if it has a finite decimal form, and otherwise a string like `"1/3"`.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.to_string();
        if text.contains('/') {
            return serializer.serialize_str(&text);
        }
        RawValue::from_string(text).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

/// It is read from a JSON number or string.
impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        Self::from_json(&raw, RESULT_DIGITS).map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_read_and_written_exactly() {
        for (text, written) in [
            ("0.10", "0.1"),
            (".5", "0.5"),
            ("1e-12", "0.000000000001"),
            ("2.5E2", "250"),
            ("3/8", "0.375"),
            ("2 / 6", "1/3"),
            ("-0", "0"),
            ("9007199254740993", "9007199254740993"),
        ] {
            assert_eq!(text.parse::<Number>().unwrap().to_string(), written);
        }
    }

    #[test]
    fn small_and_large_numbers_add_and_multiply_alike() {
        let parts = [0, 1, 2, 6, 100, (1 << 63) - 1, 1 << 63, u64::MAX.into(), 1 << 64, u128::MAX];
        let fractions = parts
            .iter()
            .flat_map(|&a| parts[1..].iter().map(move |&b| BigRational::new(a.into(), b.into())));
        for a in fractions.clone() {
            fractions
                .clone()
                .for_each(|b| assert_eq!(Number(&a + &b), Number(a.clone()).plus(&Number(b))));
            parts.iter().for_each(|&k| {
                assert_eq!(Number(&a * BigInt::from(k)), Number(a.clone()).times(k))
            });
        }
    }

    #[test]
    fn bad_text_names_its_fault() {
        for (text, cause) in [
            ("", "not a number"),
            ("1e", "not a number"),
            ("NaN", "not a number"),
            ("1/2/3", "not a number"),
            ("-1", "negative"),
            ("1/0", "zero"),
            ("1e999999999999", "limit"),
        ] {
            let error = text.parse::<Number>().unwrap_err().to_string();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
