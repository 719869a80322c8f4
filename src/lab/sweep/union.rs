//! The results of several folders as one.

use std::collections::{BTreeSet, HashMap};

use super::Case;
use super::contender::Contender;
use super::plan::Cell;
use super::results::{Results, Row};
use crate::model::error::{Error, Result, refuse};

fn clash(what: &str) -> Error {
    Error::input(format!(
        "{what} not the same as in the folders before it, so the runs cannot be merged"
    ))
}

impl Results {
    /// Takes in the runs of another folder. Where both have a run, the earlier stays. It is an error if the two come
    /// from different binaries.
    pub(super) fn absorb(&mut self, part: Self) -> Result<()> {
        if part.plan.limits != self.plan.limits {
            return Err(clash("the limits are"));
        }
        let cases = self.add_cases(part.plan.instances)?;
        let solvers = self.add_solvers(&part.plan.solvers)?;
        let moved =
            |cell: Cell| Cell { case: cases[cell.case], solver: solvers[cell.solver], ..cell };
        let earlier_rows = self.rows.len();
        let mut left_out = 0;
        for row in part.rows {
            let cell = moved(row.cell);
            let Ok(place) = self.rows[..earlier_rows].binary_search_by_key(&cell, |row| row.cell)
            else {
                self.rows.push(Row { cell, ..row });
                continue;
            };
            // A merged folder holds the very same measurements as its parts.
            let earlier = &self.rows[place].run;
            if (earlier.wall_s, earlier.cpu_s) == (row.run.wall_s, row.run.cpu_s) {
                continue;
            }
            let solver = &self.plan.solvers[cell.solver];
            if solver.binary != part.plan.solvers[row.cell.solver].binary {
                refuse!(
                    "the folders before it have the same runs of `{}` from another binary, and a report could show only one of the two. \
                     `packclass compare` sets them side by side; for a report, give the solver another name in this folder's spec and run its sweep again, which keeps the runs",
                    solver.name
                );
            }
            left_out += 1;
        }
        if left_out > 0 {
            self.warnings.push(format!("{left_out} run(s) are in several folders; those of the first count, and the others are left out"));
        }
        self.rows.sort_by_key(|row| row.cell);
        let seeds = self.plan.seeds.iter().copied().chain(part.plan.seeds);
        self.plan.seeds = Vec::from_iter(BTreeSet::from_iter(seeds));
        self.missing.extend(part.missing.into_iter().map(|(cell, shard)| (moved(cell), shard)));
        self.missing
            .retain(|cell, _| self.rows.binary_search_by_key(cell, |row| row.cell).is_err());
        self.machines.extend(part.machines);
        self.warnings.extend(part.warnings);
        Ok(())
    }

    /// Returns the place of each in the plan.
    fn add_cases(&mut self, cases: Vec<Case>) -> Result<Vec<usize>> {
        let name_of = |case: &Case| (case.suite.clone(), case.name.clone());
        let known: HashMap<_, _> = self.plan.instances.iter().map(name_of).zip(0..).collect();
        let mut places = Vec::new();
        for case in cases {
            let place = known.get(&name_of(&case)).copied().unwrap_or(self.plan.instances.len());
            match self.plan.instances.get(place) {
                Some(earlier) if earlier.hash != case.hash => {
                    return Err(clash(&format!("the instance `{}` is", case.name)));
                }
                Some(_) => {}
                None => self.plan.instances.push(case),
            }
            places.push(place);
        }
        Ok(places)
    }

    /// Returns the place of each in the plan.
    fn add_solvers(&mut self, solvers: &[Contender]) -> Result<Vec<usize>> {
        let mut places = Vec::new();
        for solver in solvers {
            let known = self.plan.solvers.iter().position(|earlier| earlier.name == solver.name);
            places.push(known.unwrap_or(self.plan.solvers.len()));
            match known.map(|place| &self.plan.solvers[place]) {
                Some(earlier) if earlier.method != solver.method => {
                    return Err(clash(&format!("the options of `{}` are", solver.name)));
                }
                Some(earlier) if earlier.binary != solver.binary => self
                    .warnings
                    .push(format!("the runs of `{}` come from different binaries", solver.name)),
                Some(_) => {}
                None => self.plan.solvers.push(solver.clone()),
            }
        }
        Ok(places)
    }
}
