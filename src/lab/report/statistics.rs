//! The statistics of the tables.

use crate::support::random::Random;

/// The shift of the geometric mean, in seconds. It keeps runs of a few milliseconds from ruling the mean.
pub(super) const SHIFT: f64 = 0.01;
const RESAMPLES: usize = 2000;
/// Up to this many pairs, the Wilcoxon test is exact.
const EXACT_PAIRS: usize = 50;

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(super) fn shifted_log(value: f64, shift: f64) -> f64 {
    (value + shift).ln()
}

/// The shifted geometric mean, from the mean of shifted logarithms.
pub(super) fn unshifted(mean_log: f64, shift: f64) -> f64 {
    (mean_log.exp() - shift).max(1e-9)
}

pub(super) fn sorted_finite(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// The difference of two numbers, as a share of the larger.
pub(super) fn relative_gap(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a - b).abs() / a.max(b) }
}

/// The values may end with infinities.
pub(super) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let below = sorted[place.floor() as usize];
    let above = sorted[place.ceil() as usize];
    if above.is_finite() { below + (above - below) * place.fract() } else { above }
}

/// Says from pairs of shifted logarithms how many times faster the second is, with a 95 % percentile bootstrap
/// interval.
pub(super) fn speed_up(pairs: &[(f64, f64)], shift: f64) -> [f64; 3] {
    let ratio = |sample: &mut dyn Iterator<Item = (f64, f64)>| {
        let (first, second) =
            sample.fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
        unshifted(first / pairs.len() as f64, shift) / unshifted(second / pairs.len() as f64, shift)
    };
    let mut random = Random::new(0);
    let mut ratios: Vec<f64> = (0..RESAMPLES)
        .map(|_| ratio(&mut pairs.iter().map(|_| pairs[random.below(pairs.len())])))
        .collect();
    ratios.sort_by(f64::total_cmp);
    [ratio(&mut pairs.iter().copied()), quantile(&ratios, 0.025), quantile(&ratios, 0.975)]
}

/// The two-sided p-value of Wilcoxon's signed-rank test. Zeros are dropped and ties share their
/// mean rank. Large samples use the normal approximation, with no continuity correction.
pub(super) fn wilcoxon(differences: &[f64]) -> f64 {
    let mut sorted: Vec<f64> =
        differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Doubled, so that mean ranks are whole.
    let mut ranks: Vec<usize> = Vec::new();
    for tied in sorted.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(std::iter::repeat_n(2 * ranks.len() + tied.len() + 1, tied.len()));
    }
    let total: usize = ranks.iter().sum();
    let positive: usize = ranks
        .iter()
        .zip(&sorted)
        .filter(|(_, difference)| **difference > 0.0)
        .map(|(rank, _)| *rank)
        .sum();
    if ranks.len() > EXACT_PAIRS {
        let variance: f64 = ranks.iter().map(|&rank| (rank as f64).powi(2) / 4.0).sum();
        return libm::erfc((positive as f64 - total as f64 / 2.0).abs() / (2.0 * variance).sqrt());
    }
    let mut chances = vec![0.0; total + 1];
    chances[0] = 1.0;
    for rank in ranks {
        for sum in (0..=total).rev() {
            chances[sum] = (chances[sum]
                + sum.checked_sub(rank).map_or(0.0, |without| chances[without]))
                / 2.0;
        }
    }
    (2.0 * chances[..=positive.min(total - positive)].iter().sum::<f64>()).min(1.0)
}

/// The expected values come from SciPy's `wilcoxon`, `gmean` and `bootstrap`.
#[cfg(test)]
mod tests {
    use super::*;

    fn wave(count: i32) -> Vec<f64> {
        (1..=count).map(|k| f64::from(k * 37 % 23 - 8)).collect()
    }

    #[test]
    fn wilcoxon_matches_scipy() {
        let distinct = [
            6.0, 8.0, 14.0, 16.0, 23.0, 24.0, 28.0, 29.0, 41.0, -48.0, 49.0, 56.0, 60.0, -67.0,
            75.0,
        ];
        assert!((wilcoxon(&distinct) - 0.041259765625).abs() < 1e-12);
        assert!((wilcoxon(&wave(12)) - 0.2275390625).abs() < 1e-12);
        assert!((wilcoxon(&wave(80)) - 0.0003604763600880885).abs() < 1e-12);
        assert_eq!(wilcoxon(&[0.0, 0.0]), 1.0);
    }

    #[test]
    fn means_and_intervals_match_scipy() {
        let times =
            (1..=40).map(|k| (f64::from(k * 37 % 23 + 1) / 10.0, f64::from(k * 11 % 7 + 1) / 20.0));
        let pairs: Vec<_> =
            times.map(|(a, b)| (shifted_log(a, SHIFT), shifted_log(b, SHIFT))).collect();
        assert!(
            (unshifted(mean(&Vec::from_iter(pairs.iter().map(|pair| pair.0))), SHIFT)
                - 0.9669876780915809)
                .abs()
                < 1e-12
        );
        let [ratio, low, high] = speed_up(&pairs, SHIFT);
        assert!((ratio - 5.504206048040591).abs() < 1e-9);
        // Both sides sample, so these agree only roughly.
        assert!(
            (low / 4.096 - 1.0).abs() < 0.03 && (high / 7.317 - 1.0).abs() < 0.03,
            "{low} {high}"
        );
    }
}
