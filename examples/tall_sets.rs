//! A family of clauses: boxes too tall to lie above one another cannot share a column.
//!
//! ```text
//! cargo run --release --example tall_sets -- sweep examples/tall_sets.toml
//! ```

use std::process::ExitCode;

use packclass::{
    Cuts, EngineOption, Options, PartialClass, Program, Promises, Separator, Task, X, Y, apart,
    overlap,
};

#[derive(Clone, Default)]
struct TallSets {
    triples: bool,
}

impl Separator for TallSets {
    fn name(&self) -> &str {
        "tall_sets"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![EngineOption::flag("triples", true, "look at three boxes too, not only at pairs")]
    }

    fn promises(&self) -> Promises {
        Promises::VALID
    }

    fn start(&mut self, _: &Task, options: &Options, _: &mut Cuts) {
        self.triples = options.flag("triples");
    }

    /// Intervals that meet pairwise share a point, and in two dimensions the boxes over that
    /// point lie above one another.
    fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        let task = class.task();
        for (a, b) in class.overlapping(X).filter(|_| task.dimension() == 2) {
            let height = class.length(Y, a) + class.length(Y, b);
            if height > task.container()[Y] {
                cuts.add([apart(X, a, b)]);
            }
            for c in (0..task.len()).filter(|&c| self.triples && c != a && c != b) {
                if height + class.length(Y, c) > task.container()[Y]
                    && class.value(overlap(X, a, c)) == Some(true)
                {
                    cuts.add([apart(X, a, b), apart(X, a, c), apart(X, b, c)]);
                }
            }
        }
    }
}

fn main() -> ExitCode {
    Program::new().separator(TallSets::default()).run()
}

#[test]
fn the_family_is_sound() {
    let found = packclass::SoundnessTest::new().run(TallSets::default()).unwrap();
    assert!(found.is_none(), "{}", found.unwrap());
}
