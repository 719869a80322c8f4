//! A whole encoding, with a variable for each start of each box on each axis.
//! `cargo run --release --example direct -- sweep examples/direct.toml`

use packclass::{
    Cuts, Decoded, Encoding, Literal, Model, Options, Program, Task, apart, overlap, starts_from,
};

/// Each box has on each axis its starts, each with its variable.
#[derive(Clone, Default)]
pub struct Direct(Vec<Vec<Vec<(u128, Literal)>>>);

impl Encoding for Direct {
    fn name(&self) -> &str {
        "direct"
    }

    fn encode(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        self.0 = vec![Vec::new(); task.len()];
        for axis in 0..task.dimension() {
            for (index, axes) in self.0.iter_mut().enumerate() {
                let Some(starts) = task.normal_starts(index, axis, 100) else {
                    return cuts.decline("a box has over 100 starts");
                };
                axes.push(starts.into_iter().map(|start| (start, cuts.new_variable())).collect());
                cuts.add(axes[axis].iter().map(|&(_, lit)| lit));
            }
            for (a, b) in task.pairs() {
                for &(x, of_a) in &self.0[a][axis] {
                    let meets = |y| x < y + task.size(b)[axis] && y < x + task.size(a)[axis];
                    for &(_, of_b) in self.0[b][axis].iter().filter(|&&(start, _)| meets(start)) {
                        cuts.add([!of_a, !of_b, overlap(axis, a, b)]);
                    }
                }
            }
        }
        for (a, b) in task.pairs() {
            cuts.add((0..task.dimension()).map(|axis| apart(axis, a, b)));
        }
    }

    /// Families speak of `starts_from`, and prune here once that is tied to our variables.
    fn link(&mut self, _: &Task, cuts: &mut Cuts) {
        for (index, axes) in self.0.iter().enumerate() {
            for (axis, starts) in axes.iter().enumerate() {
                cuts.restrict_starts(axis, index, starts.iter().map(|&(start, _)| start));
                for &(start, lit) in starts {
                    let exactly =
                        [starts_from(axis, index, start), !starts_from(axis, index, start + 1)];
                    exactly.iter().for_each(|&bound| cuts.add([!lit, bound]));
                    cuts.add([!exactly[0], !exactly[1], lit]);
                }
            }
        }
    }

    fn keeps_all_packings(&self) -> bool {
        true
    }

    fn decode(&self, model: &Model) -> Decoded {
        let chosen =
            |starts: &Vec<(_, _)>| Some(starts.iter().find(|&&(_, lit)| model.value(lit))?.0);
        Decoded::Corners(
            self.0.iter().map(|axes| axes.iter().filter_map(chosen).collect()).collect(),
        )
    }
}

fn main() -> std::process::ExitCode {
    Program::new().encoding(Direct::default()).run()
}

#[test]
fn it_loses_no_packing_and_invents_none() {
    let found = packclass::SoundnessTest::new().run_encoding(Direct::default()).unwrap();
    assert!(found.is_none(), "{}", found.unwrap());
}
