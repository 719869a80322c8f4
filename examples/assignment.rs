//! A whole problem in one formula: bin packing with a variable for each box and bin, and a soft clause for each bin.
//! `cargo run --release --example assignment -- sweep examples/assignment.toml`

use packclass::{
    Cuts, Decoded, Encoding, Literal, Model, Options, Problem, Program, Task, WholeProblem, before,
    starts_from,
};

/// The variables that a model is read from.
#[derive(Clone, Default)]
pub struct Assignment {
    /// The starts of each box on each axis.
    starts: Vec<Vec<Vec<u128>>>,
    /// For each box, the variables for being in each bin. Bins are numbered by their first box.
    inside: Vec<Vec<Literal>>,
}

impl Assignment {
    /// Writes the order encoding for boxes that may go into so many bins.
    fn write(&mut self, task: &Task, bins: usize, cuts: &mut Cuts) {
        for index in 0..task.len() {
            let starts = (0..task.dimension()).map(|axis| task.normal_starts(index, axis, 2_000));
            let Some(starts) = starts.collect::<Option<Vec<_>>>() else {
                return cuts.decline("a box has over 2,000 starts");
            };
            (0..task.dimension())
                .for_each(|axis| cuts.restrict_starts(axis, index, starts[axis].clone()));
            self.starts.push(starts);
            self.inside.push((0..bins.min(index + 1)).map(|_| cuts.new_variable()).collect());
            cuts.add(self.inside[index].clone());
        }
        for (a, b) in task.pairs() {
            let together = cuts.new_variable();
            self.inside[a]
                .iter()
                .zip(&self.inside[b])
                .for_each(|(&of_a, &of_b)| cuts.add([!of_a, !of_b, together]));
            let ways = (0..task.dimension()).flat_map(|axis| [(axis, a, b), (axis, b, a)]);
            cuts.add(
                ways.clone()
                    .map(|(axis, first, then)| before(axis, first, then))
                    .chain([!together]),
            );
            for (axis, first, then) in ways {
                for &start in &self.starts[first][axis] {
                    let pushed = starts_from(axis, then, start + task.size(first)[axis]);
                    cuts.add([
                        !before(axis, first, then),
                        !starts_from(axis, first, start),
                        pushed,
                    ]);
                }
            }
            if cuts.spend(0).is_err() {
                return;
            }
        }
    }
}

impl Encoding for Assignment {
    fn name(&self) -> &str {
        "assignment"
    }

    fn encode(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        self.write(task, 1, cuts);
    }

    fn states(&self, problem: Problem, _: &Options) -> bool {
        problem == Problem::Bin
    }

    fn encode_problem(&mut self, whole: &WholeProblem, _: &Options, cuts: &mut Cuts) {
        let used = Vec::from_iter((0..whole.most_cost()).map(|_| cuts.new_variable()));
        self.write(whole.task(), used.len(), cuts);
        for (bin, &is_used) in used.iter().enumerate() {
            cuts.add_soft(1, [!is_used]);
            self.inside
                .iter()
                .filter_map(|bins| bins.get(bin))
                .for_each(|&inside| cuts.add([!inside, is_used]));
            match bin.checked_sub(1).filter(|_| bin as u128 >= whole.least_cost()) {
                Some(earlier) => cuts.add([!is_used, used[earlier]]),
                None => cuts.add([is_used]),
            }
        }
    }

    fn decode(&self, model: &Model) -> Decoded {
        let mut bins = vec![Vec::new(); self.inside.len()];
        for (index, inside) in self.inside.iter().enumerate() {
            let start = |(axis, starts): (usize, &Vec<u128>)| {
                starts.iter().copied().rfind(|&start| model.value(starts_from(axis, index, start)))
            };
            let corner = self.starts[index].iter().enumerate().filter_map(start).collect();
            if let Some(bin) = inside.iter().position(|&lit| model.value(lit)) {
                bins[bin].push((index, corner));
            }
        }
        Decoded::Containers(bins)
    }
}

fn main() -> std::process::ExitCode {
    Program::new().encoding(Assignment::default()).run()
}
