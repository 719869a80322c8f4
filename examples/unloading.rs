//! A side constraint: a truck serves its customers in order, through a door at the end of Y.
//! `cargo run --release --example unloading -- sweep examples/unloading.toml`

use packclass::{Cuts, Options, Program, Promises, Separator, Task, X, Y, apart, before};

#[derive(Clone)]
struct Unloading;

/// Each box with each one that leaves the truck later.
fn pairs_by_customer(task: &Task) -> impl Iterator<Item = (usize, usize)> {
    let customer = |index| task.data(index)["customer"].as_u64();
    let both_ways = task.pairs().flat_map(|(a, b)| [(a, b), (b, a)]);
    both_ways.filter(move |&(first, later)| customer(first) < customer(later))
}

impl Separator for Unloading {
    fn name(&self) -> &str {
        "unloading"
    }

    fn promises(&self) -> Promises {
        Promises::SUBSETS
    }

    /// Whatever leaves later must not stand between a box and the door.
    fn start(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        for (first, later) in pairs_by_customer(task) {
            cuts.add([apart(X, first, later), before(Y, later, first)]);
        }
    }
}

fn main() -> std::process::ExitCode {
    Program::new().separator(Unloading).run()
}

#[test]
fn it_allows_exactly_the_packings_that_can_be_unloaded() {
    let can_unload = |task: &Task, packing: &packclass::Packing| {
        pairs_by_customer(task).all(|(first, later)| {
            let a = &packing.boxes[first];
            let b = &packing.boxes[later];
            a.end(X) <= b.corner()[X] || b.end(X) <= a.corner()[X] || b.end(Y) <= a.corner()[Y]
        })
    };
    let customers = (0..3).map(|number| packclass::Json::from_iter([("customer", number)]));
    let test = packclass::SoundnessTest::new().dimension(2).data(customers);
    let found = test.run_side_constraint(Unloading, can_unload).unwrap();
    assert!(found.is_none(), "{}", found.unwrap());
}
