//! Counts the ways to meet one sum whose variables nothing else constrains.

use dashu_int::UBig;

/// The largest table, in bits, and the most word additions, that dynamic programming may take.
const LARGEST_TABLE: u128 = 1 << 30;
const MOST_ADDITIONS: u128 = 1 << 30;

/// How many subsets of `weights` add up to `lower..=upper`, or to anything else unless `inside`.
/// `None` if the weights are too large for a table.
pub(super) fn count(weights: &[i64], [lower, upper]: [i64; 2], inside: bool) -> Option<UBig> {
    let all = UBig::ONE << weights.len();
    let within = match weights.iter().all(|&weight| weight == weights[0]) {
        _ if lower > upper => UBig::ZERO,
        true => {
            let weight = weights.first().map_or(1, |&weight| weight as u64);
            let least = (lower as u64).div_ceil(weight);
            binomials(weights.len() as u64, least, upper as u64 / weight)
        }
        false => at_most(weights, upper)? - at_most(weights, lower - 1)?,
    };
    Some(if inside { within } else { all - within })
}

/// The number of ways to choose `least..=most` of `size` things.
fn binomials(size: u64, least: u64, most: u64) -> UBig {
    let most = most.min(size);
    if least > most {
        return UBig::ZERO;
    }
    if least > size - most {
        return binomials(size, size - most, size - least);
    }
    let (mut sum, mut binomial) = (UBig::ZERO, UBig::ONE);
    for chosen in 0..=most {
        if chosen >= least {
            sum += &binomial;
        }
        binomial = binomial * (size - chosen) / (chosen + 1);
    }
    sum
}

fn at_most(weights: &[i64], bound: i64) -> Option<UBig> {
    let total: i64 = weights.iter().sum();
    if bound < 0 {
        return Some(UBig::ZERO);
    }
    if bound > total / 2 {
        return Some((UBig::ONE << weights.len()) - at_most(weights, total - bound - 1)?);
    }
    let (cells, terms) = (bound as u128 + 1, weights.len() as u128);
    let sparse = terms < 64 && cells > 1 << terms;
    let additions = cells * terms * (4 + terms / 64);
    if sparse || cells * (192 + terms) > LARGEST_TABLE || additions > MOST_ADDITIONS {
        return None;
    }
    let mut ways = vec![UBig::ZERO; cells as usize];
    ways[0] = UBig::ONE;
    for &weight in weights.iter().filter(|&&weight| weight <= bound) {
        for sum in (weight as usize..ways.len()).rev() {
            let (below, from_here) = ways.split_at_mut(sum);
            from_here[0] += &below[sum - weight as usize];
        }
    }
    Some(ways.iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn agrees_with_trying_every_subset() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let (size, spread) = (random.below(9), 1 + random.below(4));
            let weights: Vec<i64> = (0..size).map(|_| 2 + random.below(spread) as i64).collect();
            let bounds = [random.below(20) as i64, random.below(30) as i64];
            let sum = |subset: u32| -> i64 {
                let chosen = (0..size).filter(|term| subset >> term & 1 == 1);
                chosen.map(|term| weights[term]).sum()
            };
            let inside = random.below(2) == 0;
            let fits = |&subset: &u32| (bounds[0]..=bounds[1]).contains(&sum(subset)) == inside;
            if let Some(counted) = count(&weights, bounds, inside) {
                assert_eq!(counted, (0..1 << size).filter(fits).count().into());
            }
        }
    }
}
