//! "At most so many" and weighted sums over literals, in the encodings of the crate `rustsat`.

use std::str::FromStr;

use rustsat::encodings::{am1, card, pb};
use rustsat::instances::{BasicVarManager, Cnf};
use rustsat::types::{Lit, Var};

use super::Cuts;
use crate::classes::partial::Literal;
use crate::model::error::{Error, unknown_name};
use crate::support::budget::Stop;

/// `rustsat` adds weights in machine words.
const MAX_TOTAL: u128 = 1 << 62;
/// The encoding by an adder keeps a table with an entry for each number up to the limit.
const MAX_ADDER_LIMIT: usize = 1 << 24;

/// How a limit on a count or a sum becomes clauses. The first three take any limit. The others take
/// only "at most one". An option can choose among [`NAMES`](Self::NAMES), which `parse` reads.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counting {
    /// A tree with a variable for each partial sum. It propagates fully, and grows with the number of sums.
    #[default]
    Totalizer,
    /// Binary adders, which are the smallest for large weights, and propagate least. The limit may be up to 2^24.
    Adder,
    /// The dynamic polynomial watchdog, which lies between those two.
    Watchdog,
    /// A clause for each pair, and no new variable.
    Pairwise,
    /// A chain of variables "one of the first so many is true".
    Ladder,
    /// The number of the true literal, in binary.
    Bitwise,
    /// Groups of four, each with a variable for "one of these".
    Commander,
    /// Groups of four, with the number of the group in binary.
    Bimander,
    /// A grid, in which at most one row and one column hold a true literal.
    Product,
}

impl Counting {
    /// The default is the first.
    pub const NAMES: &[&str] = &[
        "totalizer",
        "adder",
        "watchdog",
        "pairwise",
        "ladder",
        "bitwise",
        "commander",
        "bimander",
        "product",
    ];
    const ALL: [Self; 9] = [
        Self::Totalizer,
        Self::Adder,
        Self::Watchdog,
        Self::Pairwise,
        Self::Ladder,
        Self::Bitwise,
        Self::Commander,
        Self::Bimander,
        Self::Product,
    ];

    /// Clauses for "the weights of the true variables sum to at most `limit`". Variable `k` has weight
    /// `weights[k]`, and those after them are new. Each weight is from 1 to `limit`, and their sum is over it.
    fn encode(self, weights: &[usize], limit: usize) -> Result<Cnf, String> {
        fn one<E: am1::Encode + FromIterator<Lit>>(
            lits: impl Iterator<Item = Lit>,
            (clauses, variables): Target,
        ) -> Option<Vec<Lit>> {
            E::from_iter(lits).encode(clauses, variables).ok().map(|()| Vec::new())
        }
        fn sum<E: pb::BoundUpper + FromIterator<(Lit, usize)>>(
            terms: impl Iterator<Item = (Lit, usize)>,
            limit: usize,
            (clauses, variables): Target,
        ) -> Option<Vec<Lit>> {
            let mut encoding = E::from_iter(terms);
            encoding.encode_ub(limit..=limit, clauses, variables).ok()?;
            encoding.enforce_ub(limit).ok()
        }
        type Target<'a> = (&'a mut Cnf, &'a mut BasicVarManager);

        let mut clauses = Cnf::new();
        let mut variables = BasicVarManager::from_next_free(Var::new(weights.len() as u32));
        let lits = (0..weights.len() as u32).map(Lit::positive);
        let target = (&mut clauses, &mut variables);
        let terms = lits.clone().zip(weights.iter().copied());
        let units = match self {
            Self::Totalizer if weights.iter().all(|&weight| weight == 1) => {
                sum::<pb::simulators::Card<card::Totalizer>>(terms, limit, target)
            }
            Self::Totalizer => sum::<pb::GeneralizedTotalizer>(terms, limit, target),
            Self::Adder if limit > MAX_ADDER_LIMIT => {
                return Err(format!(
                    "the encoding `adder` takes limits up to {MAX_ADDER_LIMIT}; `watchdog` takes any"
                ));
            }
            Self::Adder => sum::<pb::BinaryAdder>(terms, limit, target),
            Self::Watchdog => sum::<pb::DynamicPolyWatchdog>(terms, limit, target),
            _ if limit != 1 => {
                return Err(format!(
                    "the encoding `{}` takes only \"at most one\"",
                    Self::NAMES[self as usize]
                ));
            }
            Self::Pairwise => one::<am1::Pairwise>(lits, target),
            Self::Ladder => one::<am1::Ladder>(lits, target),
            Self::Bitwise => one::<am1::Bitwise>(lits, target),
            Self::Commander => one::<am1::Commander>(lits, target),
            Self::Bimander => one::<am1::Bimander>(lits, target),
            Self::Product => one::<am1::TwoProduct>(lits, target),
        };
        units
            .ok_or("there is no memory for a sum's clauses")?
            .into_iter()
            .for_each(|unit| clauses.add_unit(unit));
        Ok(clauses)
    }
}

impl FromStr for Counting {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let place = Self::NAMES.iter().position(|&known| known == name);
        place
            .map(|place| Self::ALL[place])
            .ok_or_else(|| unknown_name("encoding of a sum", name, Self::NAMES))
    }
}

impl Cuts {
    /// Demands that at most `limit` of these literals are true. This makes fresh variables, and its
    /// clauses are kept, so add it once.
    pub fn at_most(
        &mut self,
        limit: usize,
        literals: impl IntoIterator<Item = Literal>,
        encoding: Counting,
    ) {
        self.sum_at_most(limit as u128, literals.into_iter().map(|literal| (1, literal)), encoding);
    }

    /// Demands that the weights of the true literals sum to at least `limit`.
    pub fn sum_at_least(
        &mut self,
        limit: u128,
        terms: impl IntoIterator<Item = (u128, Literal)>,
        encoding: Counting,
    ) {
        let opposites = Vec::from_iter(
            terms.into_iter().map(|(weight, literal)| (weight.min(limit), !literal)),
        );
        match opposites
            .iter()
            .try_fold(0u128, |total, term| total.checked_add(term.0))
            .map(|total| total.checked_sub(limit))
        {
            Some(Some(spare)) => self.sum_at_most(spare, opposites, encoding),
            Some(None) => self.add([]),
            None => self.decline_weights(),
        }
    }

    /// Demands that the weights of the true literals sum to at most `limit`.
    pub fn sum_at_most(
        &mut self,
        limit: u128,
        terms: impl IntoIterator<Item = (u128, Literal)>,
        encoding: Counting,
    ) {
        let (too_heavy, terms): (Vec<_>, Vec<_>) = terms
            .into_iter()
            .filter(|&(weight, _)| weight > 0)
            .partition(|&(weight, _)| weight > limit);
        too_heavy.into_iter().for_each(|(_, literal)| self.add([!literal]));
        let unit = terms.iter().fold(0, |unit, term| num_integer::gcd(unit, term.0)).max(1);
        let total = terms.iter().fold(0u128, |total, term| total.saturating_add(term.0 / unit));
        let limit = limit / unit;
        if total >= MAX_TOTAL {
            return self.decline_weights();
        } else if total <= limit {
            return;
        }
        let (weights, mut literals): (Vec<_>, Vec<_>) =
            terms.into_iter().map(|(weight, literal)| ((weight / unit) as usize, literal)).unzip();
        let clauses = encoding.encode(&weights, limit as usize).unwrap_or_else(|fault| {
            self.batch.stop.get_or_insert(Stop::Bug(fault));
            Cnf::new()
        });
        for clause in clauses {
            let needed = clause.iter().map(|lit| lit.vidx() + 1).fold(literals.len(), usize::max);
            literals.resize_with(needed, || self.new_variable());
            self.add(clause.iter().map(|lit| {
                if lit.is_pos() { literals[lit.vidx()] } else { !literals[lit.vidx()] }
            }));
        }
    }

    fn decline_weights(&mut self) {
        self.decline("the weights of a sum come to over 2^62 times their common unit");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classes::backend;
    use crate::classes::partial::{ClassSpace, Vocabulary};
    use crate::model::Task;
    use crate::support::budget::Budget;
    use crate::support::random::Random;

    /// Whether the clauses that `write` adds can be met with these values of its literals.
    fn allows(values: &[bool], write: impl Fn(&mut Cuts, &[Literal])) -> Result<bool, Stop> {
        let task = Task::new(vec![1], [[1]]);
        let mut vocabulary = Vocabulary::starting_at(1);
        let mut cuts = Cuts::new(&vocabulary, &Budget::unlimited(), false);
        let literals = Vec::from_iter(values.iter().map(|_| cuts.new_variable()));
        literals
            .iter()
            .zip(values)
            .for_each(|(&literal, &holds)| cuts.add([if holds { literal } else { !literal }]));
        write(&mut cuts, &literals);
        let mut solver = backend::open("varisat", 0, &Budget::unlimited(), None);
        cuts.batch.translate(
            "sum",
            &task,
            &ClassSpace::without_pairs(&task),
            &mut vocabulary,
            |lits, _| solver.add(lits),
        )?;
        solver.new_variables(vocabulary.variables().len());
        Ok(solver.solve()?.is_some())
    }

    #[test]
    fn every_encoding_allows_exactly_the_sums_within_its_limit() {
        let mut random = Random::new(1);
        let mut answers = [0; 2];
        for (case, encoding) in Counting::NAMES.repeat(150).into_iter().enumerate() {
            let encoding: Counting = encoding.parse().unwrap();
            let count = random.below(14);
            let values = Vec::from_iter((0..count).map(|_| random.chance(1.5 / count as f64)));
            let at_most_one =
                allows(&values, |cuts, literals| cuts.at_most(1, literals.to_vec(), encoding));
            assert_eq!(
                at_most_one,
                Ok(values.iter().filter(|&&holds| holds).count() <= 1),
                "{encoding:?} {values:?}"
            );
            if case % Counting::NAMES.len() < 3 {
                let heaviest = [1, 9, if encoding == Counting::Adder { 1 << 16 } else { 1 << 40 }]
                    [random.below(3)];
                let picks = (0..count.min(7)).map(|_| {
                    (random.between(0, heaviest).into(), random.below(count), random.chance(0.5))
                });
                let terms: Vec<(u128, usize, bool)> = picks.collect();
                let sum: u128 =
                    terms.iter().filter(|term| values[term.1] == term.2).map(|term| term.0).sum();
                let limit = (sum + random.below(3) as u128).saturating_sub(1);
                let over = |literals: &[Literal]| {
                    Vec::from_iter(terms.iter().map(|&(weight, at, holds)| {
                        (weight, if holds { literals[at] } else { !literals[at] })
                    }))
                };
                assert_eq!(
                    allows(&values, |cuts, literals| cuts.sum_at_most(
                        limit,
                        over(literals),
                        encoding
                    )),
                    Ok(sum <= limit),
                    "{encoding:?} {terms:?}"
                );
                assert_eq!(
                    allows(&values, |cuts, literals| cuts.sum_at_least(
                        limit,
                        over(literals),
                        encoding
                    )),
                    Ok(sum >= limit),
                    "{encoding:?} {terms:?}"
                );
                answers[usize::from(sum <= limit)] += 1;
            }
        }
        assert!(answers.iter().all(|&count| count > 80), "{answers:?}");
    }

    #[test]
    fn a_limit_that_an_encoding_cannot_take_is_named() {
        let two = allows(&[true; 3], |cuts, literals| {
            cuts.at_most(2, literals.to_vec(), Counting::Ladder)
        });
        assert!(
            matches!(two, Err(Stop::Bug(fault)) if fault.contains("`sum` failed: the encoding `ladder`"))
        );
        let heavy = allows(&[true; 2], |cuts, literals| {
            cuts.sum_at_most(1 << 90, [(1 << 90, literals[0]), (1, literals[1])], Counting::Adder)
        });
        assert!(matches!(heavy, Err(Stop::Declined(reason)) if reason.contains("2^62")));
    }
}
