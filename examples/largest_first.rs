//! A branching rule: settle the two largest boxes whose pair is still open.
//!
//! ```text
//! cargo run --release --example largest_first -- sweep examples/largest_first.toml
//! ```

use std::process::ExitCode;

use packclass::{Brancher, Literal, PartialClass, Program, overlap};

#[derive(Clone)]
struct LargestFirst;

impl Brancher for LargestFirst {
    fn name(&self) -> &str {
        "largest_first"
    }

    fn choose(&mut self, class: &PartialClass) -> Option<Literal> {
        let task = class.task();
        let share = |axis: usize, index: usize| {
            class.length(axis, index) as f64 / task.container()[axis] as f64
        };
        let open =
            (0..task.dimension()).flat_map(|axis| class.open(axis).map(move |(a, b)| (axis, a, b)));
        let weighed =
            open.map(|(axis, a, b)| (share(axis, a) * share(axis, b), overlap(axis, a, b)));
        weighed.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pair)| pair)
    }
}

fn main() -> ExitCode {
    Program::new().brancher(LargestFirst).run()
}
