//! A propagator on top of any encoding: time-tabling, as in scheduling, with X as the time.
//! `cargo run --release --example timetabling -- sweep examples/timetabling.toml`

#[allow(dead_code)]
pub mod direct;

use packclass::{Cuts, PartialClass, Program, Promises, Separator, X, starts_from};

/// The family has no state, since a view gives it the starts that are left.
#[derive(Clone)]
pub struct Timetabling;

impl Separator for Timetabling {
    fn name(&self) -> &str {
        "timetabling"
    }

    fn promises(&self) -> Promises {
        Promises::VALID
    }

    /// The boxes over one point of X share the container's cross-section. So a box that has no room beside those
    /// that are sure to cover a point must start after it or end before it.
    fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        let task = class.task();
        let section = |size: &[u128]| size[1..].iter().product::<u128>();
        let earliest = Vec::from_iter((0..task.len()).map(|index| class.earliest_start(X, index)));
        let latest = Vec::from_iter((0..task.len()).map(|index| class.latest_start(X, index)));
        for &point in &latest {
            let first_over = |index| (point + 1).saturating_sub(task.size(index)[X]);
            let covers =
                |&index: &usize| first_over(index) <= earliest[index] && latest[index] <= point;
            let misses = |index| {
                [starts_from(X, index, point + 1), !starts_from(X, index, first_over(index))]
            };
            let (over, others): (Vec<_>, Vec<_>) = (0..task.len()).partition(covers);
            let load: u128 = over.iter().map(|&index| section(task.size(index))).sum();
            let Some(room) = section(task.container()).checked_sub(load) else {
                return cuts.add(over.into_iter().flat_map(misses));
            };
            for other in others.into_iter().filter(|&other| section(task.size(other)) > room) {
                cuts.add(over.iter().copied().chain([other]).flat_map(misses));
            }
        }
    }
}

fn main() -> std::process::ExitCode {
    Program::new().encoding(direct::Direct::default()).separator(Timetabling).run()
}

#[test]
fn the_family_is_sound() {
    let found = packclass::SoundnessTest::new().run(Timetabling).unwrap();
    assert!(found.is_none(), "{}", found.unwrap());
}
