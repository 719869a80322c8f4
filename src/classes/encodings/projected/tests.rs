//! The reductions are easily unsound together. So each mix of them must find packings that were planted with little room.

use crate::support::random::Random;
use crate::*;

/// A container cut into 6 to 14 boxes, often twins, of which some kinds are then made a little smaller.
fn planted(case: usize, random: &mut Random) -> Instance {
    let dimension = [2, 2, 3][case % 3];
    let side = [8, 14, 60, 1_000][case % 4];
    let boxes = 6 + random.below(9) as u32;
    let family =
        ["guillotine", "non-guillotine"][usize::from(dimension == 2 && random.chance(0.6))];
    let generator = Generator::new(family).set("dimension", dimension).set("side", side);
    let halved = random.below(3) as u32;
    let cut_up = generator.set("boxes", boxes - halved).instance(case as u64).unwrap();
    let turns = random.chance(0.25);
    let mut items = Vec::new();
    for (number, item) in (0..).zip(&cut_up.items) {
        let mut size =
            Vec::from_iter(item.size.iter().map(|side| side.to_string().parse::<u64>().unwrap()));
        let axis = random.below(size.len());
        let copies = if number < halved && size[axis] > 1 { 2 } else { 1 };
        size[axis] /= copies;
        for length in &mut size {
            *length -= if random.chance(0.25) { random.between(0, *length / 8) } else { 0 };
        }
        if turns {
            random.shuffle(&mut size);
        }
        items.push(Item {
            rotate: Some(Rotate::Freely(turns)),
            ..Item::new(size).times(item.count * copies)
        });
    }
    Instance { items, ..cut_up }
}

#[test]
fn no_mix_of_reductions_loses_a_planted_packing() {
    const CASES: usize = 96;
    let mut random = Random::new(37);
    let mut found = 0;
    for case in 0..CASES {
        let instance = planted(case, &mut random);
        for mix in 0..8 {
            let reductions = ["middle", "walls", "symmetry"].into_iter().enumerate();
            let mut settings = Vec::from_iter(
                reductions.map(|(bit, name)| (name, ["true", "false"][mix >> bit & 1])),
            );
            settings.extend(
                ["project", "timetable"]
                    .map(|name| (name, if random.chance(0.75) { "true" } else { "false" })),
            );
            settings.push(("axis", ["least", "first", "last"][random.below(3)]));
            settings.push(("sets", ["0", "3", "6"][random.below(3)]));
            let solver = Solver::new().engine("projected").work_limit(30_000_000);
            let solver =
                settings.iter().fold(solver, |solver, (name, value)| solver.set(name, value));
            let outcome = solver.solve(&instance).unwrap();
            let is_right = outcome.status == Status::Feasible
                || outcome.stopped_by == Some(StoppedBy::WorkLimit);
            assert!(is_right, "{settings:?} {outcome:?} {instance:?}");
            found += usize::from(outcome.status == Status::Feasible);
        }
    }
    assert!(found > 6 * CASES, "{found}");
}

/// Fill limits and time-tabling are two theories on one solver, each with clauses that wait for the other's.
#[cfg(feature = "cadical")]
#[test]
fn time_tabling_runs_beside_fill_limits() {
    for seed in 0..6 {
        let instance = Generator::new("tight")
            .set("boxes", 12)
            .set("side", 20)
            .set("waste", 0.03)
            .instance(seed)
            .unwrap();
        let status = |solver: Solver| solver.solve(&instance).unwrap().status;
        assert_eq!(
            status(Solver::new().engine("projected").set("fill", "true")),
            status(Solver::new().engine("scan"))
        );
    }
}
