//! Side constraints on all problems, against brute force over positions that need not be whole.

use std::collections::BTreeSet;

use super::tests::{check_start_and_cutoff, fewest_bins};
use crate::classes::backend::BACKENDS;
use crate::classes::encodings::built_in;
use crate::support::random::Random;
use crate::*;

const BOXES: usize = 3;
/// Only the order of the starts' fractions matters, so with this many parts of a unit brute force misses nothing.
const PARTS: u64 = BOXES as u64;

#[derive(Debug, Clone, Copy)]
enum Kind {
    Overlap,
    Before,
    StartsFrom(u64),
    AtLeast(u64),
}

/// A literal about items, of which each has one copy.
#[derive(Debug, Clone, Copy)]
struct Claim {
    kind: Kind,
    axis: usize,
    items: [usize; 2],
    holds: bool,
}

impl Claim {
    /// Evaluates the literal from each item's start and end.
    fn is_true(self, span: impl Fn(usize) -> [u64; 2]) -> bool {
        let [a, b] = self.items.map(span);
        self.holds
            == match self.kind {
                Kind::Overlap => a[0] < b[1] && b[0] < a[1],
                Kind::Before => a[1] <= b[0],
                Kind::StartsFrom(start) => a[0] >= start * PARTS,
                Kind::AtLeast(length) => a[1] - a[0] >= length * PARTS,
            }
    }
}

#[derive(Debug, Clone)]
struct Claims {
    clauses: Vec<Vec<Claim>>,
    /// What a claim about a box that is not in the container counts as. With `true`, subsets are promised.
    if_absent: bool,
    is_lazy: bool,
    has_variables: bool,
}

impl Claims {
    fn write(&self, task: &Task, cuts: &mut Cuts, variables: bool) {
        let literal = |claim: &Claim| {
            let [a, b] =
                claim.items.map(|item| (0..task.len()).find(|&index| task.item(index) == item));
            let (a, b) = a.zip(b)?;
            let literal = match claim.kind {
                Kind::Overlap => overlap(claim.axis, a, b),
                Kind::Before => before(claim.axis, a, b),
                Kind::StartsFrom(start) => starts_from(claim.axis, a, start.into()),
                Kind::AtLeast(length) => at_least(claim.axis, a, length.into()),
            };
            Some(if claim.holds { literal } else { !literal })
        };
        for clause in self
            .clauses
            .iter()
            .filter(|clause| !self.if_absent || clause.iter().all(|claim| literal(claim).is_some()))
        {
            let literals = Vec::from_iter(clause.iter().filter_map(literal));
            if variables {
                let chosen = Vec::from_iter(literals.iter().map(|_| cuts.new_variable()));
                chosen
                    .iter()
                    .zip(literals)
                    .for_each(|(&chosen, literal)| cuts.add([!chosen, literal]));
                cuts.add(chosen);
            } else {
                cuts.add(literals);
            }
        }
    }
}

impl Separator for Claims {
    fn name(&self) -> &str {
        "claims"
    }

    fn handles(&self) -> Features {
        Features::all()
    }

    fn promises(&self) -> Promises {
        if self.if_absent { Promises::SUBSETS } else { Promises::empty() }
    }

    fn start(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        if !self.is_lazy {
            self.write(task, cuts, self.has_variables);
        }
    }

    fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        if self.is_lazy {
            self.write(class.task(), cuts, self.has_variables);
            // Clauses with fresh variables are kept.
            self.is_lazy = !self.has_variables;
        }
    }
}

#[derive(Debug)]
struct Case {
    /// All sides have the gap in them.
    walls: [u64; 2],
    shapes: Vec<Vec<[u64; 2]>>,
    gap: u64,
    values: Vec<u64>,
    is_first_required: bool,
    family: Claims,
}

impl Case {
    fn new(random: &mut Random) -> Self {
        let gap = u64::from(random.chance(0.25));
        let turns = random.chance(0.4);
        let walls = [0; 2].map(|_| random.between(3, 4) + gap);
        let mut shapes = || {
            let size = [0; 2].map(|_| random.between(1, 3 - gap) + gap);
            Vec::from_iter(BTreeSet::from([size, if turns { [size[1], size[0]] } else { size }]))
        };
        let shapes = Vec::from_iter((0..BOXES).map(|_| shapes()));
        let mut claim = || {
            let kinds = [
                Kind::Overlap,
                Kind::Overlap,
                Kind::Before,
                Kind::Before,
                Kind::StartsFrom(random.between(1, 3)),
                Kind::AtLeast(2 + gap),
            ];
            let a = random.below(BOXES);
            Claim {
                kind: kinds[random.below(6)],
                axis: random.below(2),
                items: [a, (a + 1 + random.below(BOXES - 1)) % BOXES],
                holds: random.chance(0.6),
            }
        };
        let mut clauses =
            Vec::from_iter((0..4).map(|k| Vec::from_iter((0..=k % 2).map(|_| claim()))));
        clauses.truncate(1 + random.below(4));
        let [if_absent, is_lazy, has_variables, is_first_required] =
            [0.6, 0.5, 0.4, 0.3].map(|chance| random.chance(chance));
        let values = (0..BOXES).map(|_| random.between(0, 4)).collect();
        Self {
            walls,
            shapes,
            gap,
            values,
            is_first_required,
            family: Claims { clauses, if_absent, is_lazy, has_variables },
        }
    }

    fn instance(&self, problem: Problem) -> Instance {
        let item = |(shapes, &value): (&Vec<[u64; 2]>, &u64)| Item {
            value: Some(value.into()),
            rotate: Some(Rotate::Freely(shapes.len() > 1)),
            ..Item::new(shapes[0].map(|side| side - self.gap))
        };
        let mut instance = Instance::new(
            self.walls.map(|wall| wall - self.gap),
            self.shapes.iter().zip(&self.values).map(item).collect(),
        );
        instance.gap = self.gap.into();
        instance.problem = Some(problem);
        if problem == Problem::Knapsack && self.is_first_required {
            instance.items[0].at = vec![None; 2];
        }
        instance
    }

    /// Lays the boxes of `set` out on an axis in every way, and lists the pairs that overlap and the clauses that are
    /// met.
    fn projections(
        &self,
        set: usize,
        axis: usize,
        wall: u64,
        lengths: [u64; BOXES],
    ) -> BTreeSet<(u32, u32)> {
        let is_in = |item: usize| set >> item & 1 == 1;
        let counts = [0, 1, 2].map(|item| {
            if is_in(item) { (wall + 1).saturating_sub(lengths[item] * PARTS) } else { 1 }
        });
        let projection = |code: u64| {
            let starts =
                [code % counts[0], code / counts[0] % counts[1], code / counts[0] / counts[1]];
            let span = |item: usize| [starts[item], starts[item] + lengths[item] * PARTS];
            let is_met = |claim: &Claim| match claim.items.into_iter().all(is_in) {
                true => claim.axis == axis && claim.is_true(span),
                false => self.family.if_absent,
            };
            let meets = |items: [usize; 2]| {
                items.into_iter().all(is_in)
                    && Claim { kind: Kind::Overlap, axis, items, holds: true }.is_true(span)
            };
            let bits = |bits: u32, bit: bool| 2 * bits + u32::from(bit);
            (
                [[0, 1], [0, 2], [1, 2]].into_iter().map(meets).fold(0, bits),
                self.family.clauses.iter().map(|clause| clause.iter().any(is_met)).fold(0, bits),
            )
        };
        (0..counts.iter().product()).map(projection).collect()
    }

    /// `height` is in parts of a unit.
    fn fits(&self, set: usize, height: u64) -> bool {
        let fits_turned = |turns: usize| {
            let lengths = |axis: usize| {
                [0, 1, 2].map(|item| {
                    self.shapes[item][(turns >> item & 1) % self.shapes[item].len()][axis]
                })
            };
            let [across, along] = [(0, self.walls[0] * PARTS), (1, height)]
                .map(|(axis, wall)| self.projections(set, axis, wall, lengths(axis)));
            across.iter().any(|x| {
                along
                    .iter()
                    .any(|y| x.0 & y.0 == 0 && (x.1 | y.1) + 1 == 1 << self.family.clauses.len())
            })
        };
        let distinct =
            |&turns: &usize| (0..BOXES).all(|item| turns >> item & 1 < self.shapes[item].len());
        set == 0 || (0..1 << BOXES).filter(distinct).any(fits_turned)
    }
}

#[test]
fn all_problems_agree_with_brute_force() {
    let mut random = Random::new(23);
    let mut seen = std::collections::BTreeMap::new();
    let sat = BACKENDS.iter().map(|backend| Solver::new().engine("sat").set("backend", backend));
    let solvers = Vec::from_iter(sat.chain([
        Solver::new().engine("bnb"),
        Solver::new().engine("bnb").threads(2),
        Solver::new().engine("sat").set("orientation", "true"),
    ]));
    let encodings = Vec::from_iter(
        built_in().iter().filter(|encoder| encoder.keeps_all_packings()).flat_map(|encoder| {
            BACKENDS
                .iter()
                .map(|backend| Solver::new().engine(encoder.name()).set("backend", backend))
        }),
    );
    for number in 0..250 {
        let mut case = Case::new(&mut random);
        // Box 0 must reach just into box 1, and carry box 2. That strip often has no least height.
        if number % 10 == 0 {
            let claim = |kind, items| vec![Claim { kind, axis: 1, items, holds: true }];
            case.family.clauses = vec![
                claim(Kind::StartsFrom(3), [1, 2]),
                claim(Kind::Overlap, [0, 1]),
                claim(Kind::Before, [0, 2]),
            ];
        }
        let fits = Vec::from_iter((0..1 << BOXES).map(|set| case.fits(set, case.walls[1] * PARTS)));
        let value = |set: usize| {
            (0..BOXES)
                .filter(|item| set >> item & 1 == 1)
                .map(|item| case.values[item])
                .sum::<u64>()
        };
        let most = (0..fits.len())
            .filter(|&set| fits[set] && (set & 1 == 1 || !case.is_first_required))
            .map(value)
            .max();

        let least =
            Vec::from_iter(0..=12 * PARTS).partition_point(|&height| !case.fits(7, height)) as u64;
        let optimal = |objective: Option<u64>| {
            objective.map_or((Status::Infeasible, None), |objective| {
                (Status::Optimal, Some(objective.into()))
            })
        };
        let strip = match least {
            _ if least > 12 * PARTS => optimal(None),
            _ if least.is_multiple_of(PARTS) => optimal(Some(least / PARTS - case.gap)),
            _ => (Status::Feasible, Some((least / PARTS - case.gap).into())),
        };
        let expected = [
            (Problem::Opp, (if fits[7] { Status::Feasible } else { Status::Infeasible }, None)),
            (Problem::Knapsack, optimal(most)),
            (Problem::Bin, optimal(Some(fewest_bins(&fits)).filter(|&bins| bins <= BOXES as u64))),
            (Problem::Strip, strip),
        ];
        for (problem, expected) in expected {
            *seen.entry(format!("{problem} {}", expected.0)).or_insert(0) += 1;
            for solver in solvers.iter().chain(encodings.iter().skip(number % 3).step_by(3)) {
                let solver = solver.clone().separator(case.family.clone());
                let instance = case.instance(problem);
                let outcome = solver
                    .solve(&instance)
                    .unwrap_or_else(|fault| panic!("{fault} {problem} {case:?}"));
                assert_eq!(
                    (outcome.status, outcome.bound.clone()),
                    expected,
                    "{problem} {outcome:?} {case:?}"
                );
                if outcome.status == Status::Optimal && solver.engine == "sat" {
                    check_start_and_cutoff(&solver, &instance, problem, &outcome);
                }
            }
        }
    }
    assert_eq!(seen.len(), 9, "{seen:?}");
}
