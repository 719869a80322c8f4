//! Guillotine cuts against brute force. Small random tasks nearly all cut well, so these are made from pinwheels.

use rustc_hash::FxHashMap;

use super::tests::{check_with, fewest_bins, fraction, with_gap};
use crate::classes::encodings::built_in;
use crate::model::oracle::{constrained, instance_of, place};
use crate::model::{
    ContainerType, Features, GuillotineCut, Instance, Item, Length, Number, Outcome, Problem,
    Status, Task,
};
use crate::search::solver::Solver;
use crate::support::random::Random;

const ENGINES: [(&str, &str); 4] =
    [("auto", "true"), ("sat", "false"), ("bnb", "false"), ("patterns", "false")];

/// Brute force from the top down: it tries every cut at every whole coordinate, with every way to part the boxes.
struct Cutter<'a> {
    task: &'a Task,
    known: FxHashMap<(usize, Vec<Length>), bool>,
}

impl Cutter<'_> {
    fn holds(&mut self, set: usize, sides: &[Length]) -> bool {
        let boxes = || (0..self.task.len()).filter(|index| set >> index & 1 == 1);
        let fits = |index| {
            self.task
                .shapes(index)
                .any(|size| size.iter().zip(sides).all(|(side, wall)| side <= wall))
        };
        let volume: Length =
            boxes().map(|index| self.task.size(index).iter().product::<Length>()).sum();
        if !boxes().all(fits) || volume > sides.iter().product() || set.count_ones() < 2 {
            return boxes().all(fits) && set.count_ones() < 2;
        }
        if let Some(&known) = self.known.get(&(set, sides.to_vec())) {
            return known;
        }
        let cuts =
            (0..sides.len()).flat_map(|axis| (1..=sides[axis] / 2).map(move |at| (axis, at)));
        let holds = cuts.into_iter().any(|(axis, at)| {
            let mut near = sides.to_vec();
            let mut far = sides.to_vec();
            near[axis] = at;
            far[axis] = sides[axis] - at;
            (1..set)
                .filter(|part| part & !set == 0)
                .any(|part| self.holds(part, &near) && self.holds(set - part, &far))
        });
        self.known.insert((set, sides.to_vec()), holds);
        holds
    }
}

/// Four boxes around a fifth, of which one may be cut in two or be a little shorter.
fn pinwheel(random: &mut Random, dimension: usize) -> Task {
    let mut parts = || [(); 3].map(|()| Length::from(random.between(1, 3)));
    let [a, b, c] = parts();
    let [p, q, r] = parts();
    let mut boxes =
        Vec::from([[a + b, p], [c, p + q], [b + c, r], [a, q + r], [b, q]].map(Vec::from));
    let mut container = vec![a + b + c, p + q + r];
    if dimension == 3 {
        boxes.iter_mut().chain([&mut container]).for_each(|sides| sides.push(2));
    }
    let index = random.below(5);
    let axis = random.below(dimension);
    if boxes[index][axis] > 1 && random.chance(0.7) {
        boxes[index][axis] -= 1;
        let mut rest = boxes[index].clone();
        rest[axis] = 1;
        boxes.extend(random.chance(0.6).then_some(rest));
    }
    container[axis] += Length::from(random.chance(0.25));
    Task::new(container, boxes)
}

fn cases(count: usize) -> impl Iterator<Item = (Task, Instance)> {
    let mut random = Random::new(21);
    (0..count).map(move |case| {
        let plain = pinwheel(&mut random, 2 + usize::from(case % 4 == 0));
        let task =
            if case % 3 == 0 { constrained(&plain, Features::TURNS, &mut random) } else { plain };
        let mut instance = if case % 5 < 2 { with_gap(&task) } else { instance_of(&task) };
        instance.guillotine = true;
        (task, instance)
    })
}

/// Makes the cuts one by one. Each must go through a whole piece, and in the end each box must be a piece.
fn check_cuts(instance: &Instance, outcome: &Outcome) {
    let walls = Vec::from_iter(instance.container.iter().flatten().cloned());
    let mut pieces = vec![(vec![Number::default(); walls.len()], walls)];
    for GuillotineCut { axis, from, to, .. } in &outcome.cuts {
        let crosses = |(low, high): &(Vec<Number>, Vec<Number>)| {
            (0..low.len()).all(|k| {
                if k == *axis {
                    low[k] <= from[k] && to[k] <= high[k] && low[k] < high[k]
                } else {
                    (&low[k], &high[k]) == (&from[k], &to[k])
                }
            })
        };
        let place = pieces.iter().position(crosses).expect("a cut goes through a whole piece");
        assert!(to[*axis].minus(&from[*axis]) <= instance.gap);
        let mut near = pieces[place].clone();
        let mut far = pieces.swap_remove(place);
        near.1[*axis] = from[*axis].clone();
        far.0[*axis] = to[*axis].clone();
        pieces.extend([near, far]);
    }
    for at in &outcome.placements {
        let end = at
            .position
            .iter()
            .zip(at.sides(instance))
            .map(|(start, side)| start.plus(side))
            .collect();
        assert!(pieces.contains(&(at.position.clone(), end)), "{instance:?} {outcome:?}");
    }
}

#[test]
fn decisions_agree_with_brute_force_and_have_cuts_or_a_certificate() {
    let mut answers = [0; 2];
    let folder = tempfile::tempdir().unwrap();
    for (task, instance) in cases(200) {
        let expected = Cutter { task: &task, known: FxHashMap::default() }
            .holds((1 << task.len()) - 1, task.container());
        answers[usize::from(expected)] += 1;
        let whole_models = Solver::new().engine("sat").set("backend", "varisat");
        for solver in ENGINES
            .map(|engine| Solver::new().engine(engine.0))
            .into_iter()
            .chain([whole_models])
            .chain(
                built_in()
                    .iter()
                    .filter(|encoder| encoder.keeps_all_packings())
                    .map(|encoder| Solver::new().engine(encoder.name())),
            )
        {
            let outcome = solver.solve(&instance).unwrap();
            assert_eq!(
                outcome.status,
                if expected { Status::Feasible } else { Status::Infeasible },
                "{task:?}"
            );
            if !instance.items.iter().any(Item::is_flat) {
                check_cuts(&instance, &outcome);
            }
        }
        if !expected {
            let folder = folder.path().join("proof");
            let free = Instance { guillotine: false, ..instance.clone() };
            Solver::new().certify(&instance, &folder).unwrap();
            assert_eq!(
                crate::check_certificate(&instance, &folder).unwrap().status,
                Status::Infeasible
            );
            assert!(crate::check_certificate(&free, &folder).is_err(), "a pinwheel fits freely");
        }
    }
    assert!(answers.iter().all(|&count| count > 40), "{answers:?}");
}

#[test]
fn every_optimisation_agrees_with_brute_force() {
    let mut random = Random::new(22);
    for (task, mut instance) in cases(36) {
        let mut cutter = Cutter { task: &task, known: FxHashMap::default() };
        let all = (1 << task.len()) - 1;
        let check = |instance: &Instance, problem, expected: Number| {
            check_with(&ENGINES, instance, problem, &expected, "assign")
        };
        let gap = Length::from(!instance.gap.is_zero());
        let last = task.last_axis();
        let height = (1..)
            .find(|&side| cutter.holds(all, &[&task.container()[..last], &[side]].concat()))
            .unwrap();
        check(&instance, Problem::Strip, fraction(height - gap, 3));
        if task.dimension() == 2 && !instance.items.iter().any(Item::is_flat) {
            let sides = (1..20).flat_map(|width| (1..20).map(move |height| [width, height]));
            let least = sides
                .filter(|sides| cutter.holds(all, sides))
                .map(|[width, height]| (width - gap) * (height - gap))
                .min();
            check(
                &Instance { container: vec![None; 2], ..instance.clone() },
                Problem::Enclose,
                fraction(least.unwrap(), 9),
            );
        }
        let amounts =
            Vec::from_iter((0..task.len()).map(|_| (random.between(1, 9), random.between(0, 3))));
        let sum = |set: usize, part: fn(&(u64, u64)) -> u64| {
            (0..task.len()).filter(|k| set >> k & 1 == 1).map(|k| part(&amounts[k])).sum::<u64>()
        };
        let capacity = random.between(5, 14);
        instance.capacity = Some(capacity.into());
        for (item, &(value, weight)) in instance.items.iter_mut().zip(&amounts) {
            item.value = Some(value.into());
            item.weight = weight.into();
        }
        let fits = Vec::from_iter((0..=all).map(|set| {
            sum(set, |amounts| amounts.1) <= capacity && cutter.holds(set, task.container())
        }));
        let most =
            (0..=all).filter(|&set| fits[set]).map(|set| sum(set, |amounts| amounts.0)).max();
        check(&instance, Problem::Knapsack, most.unwrap().into());
        check(&instance, Problem::Bin, fewest_bins(&fits).into());
        let only = ContainerType {
            cost: Some(3.into()),
            ..ContainerType::new(instance.container.drain(..).flatten())
        };
        check(
            &Instance { containers: vec![only], ..instance },
            Problem::Bin,
            (3 * fewest_bins(&fits)).into(),
        );
    }
}

#[test]
fn order_and_fixed_boxes_agree_with_brute_force() {
    let mut random = Random::new(23);
    let mut answers = [0; 2];
    for _ in 0..120 {
        let plain = pinwheel(&mut random, 2);
        let roomy =
            plain.with_side(0, plain.container()[0] + Length::from(plain.is_smaller_than(40)));
        let task =
            constrained(&roomy, Features::ORDER | Features::FIXED, &mut random).with_guillotine();
        let instance = Instance { guillotine: true, ..instance_of(&task) };
        let expected = place(&task).is_some();
        answers[usize::from(expected)] += 1;
        for engine in ["auto", "sat", "bnb"] {
            let status = Solver::new().engine(engine).solve(&instance).unwrap().status;
            assert_eq!(
                status,
                if expected { Status::Feasible } else { Status::Infeasible },
                "{task:?}"
            );
        }
    }
    assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
}
