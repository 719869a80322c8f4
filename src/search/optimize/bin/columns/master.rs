//! The master program: a linear program that covers the boxes with fractions of the pool's columns.
//!
//! It has a row for each kind of box, and one for each type of bin that may run out.

use std::rc::Rc;

use super::pool::{ColumnPool, PartialPacking, Pattern};
use super::tuning;
use crate::support::budget::{Budget, Stop};
use crate::support::simplex::Simplex;

pub(crate) const TOLERANCE: f64 = 1e-6;
/// The cost of a box that is left out, in bins.
const PENALTY: f64 = 4.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The least cost within the stock.
    Cost,
    /// The least multiple of the stock that holds the boxes.
    Multiple,
}

enum Column {
    Bin(Rc<Pattern>),
    /// The whole stock, under [`Goal::Multiple`].
    Stock,
    /// A surplus, an unused bin, a box left out, or one in the place of a larger.
    Slack,
}

pub(crate) struct Duals {
    /// The dual value of a box of each kind.
    pub of_kinds: Vec<f64>,
    /// The price of a bin of each type. The dual values in no known column sum to more.
    pub bin_prices: Vec<f64>,
}

/// The rows of two kinds, of which the small one can take the place of the large one in any bin.
struct Substitution {
    small: usize,
    large: usize,
}

pub(crate) struct MasterLp<'a> {
    pub(super) pool: &'a ColumnPool,
    goal: Goal,
    /// The copies of each kind that are to be covered.
    pub left: Vec<usize>,
    /// The row of each kind that has such copies.
    rows: Vec<Option<usize>>,
    /// The bins at hand of each type.
    pub stock: Vec<usize>,
    /// The row of each type that may run out.
    stock_rows: Vec<Option<usize>>,
    substitutions: Vec<Substitution>,
    simplex: Simplex<Column>,
    pub(super) budget: &'a Budget,
}

impl<'a> MasterLp<'a> {
    /// The program for all boxes, with so many bins of each type.
    pub fn new(pool: &'a ColumnPool, stock: Vec<usize>, goal: Goal, budget: &'a Budget) -> Self {
        Self::for_the_rest(pool, &PartialPacking::new(pool, stock), goal, budget)
    }

    /// The program for the boxes and the bins that a packing has left.
    pub fn for_the_rest(
        pool: &'a ColumnPool,
        PartialPacking { left, stock, .. }: &PartialPacking,
        goal: Goal,
        budget: &'a Budget,
    ) -> Self {
        let boxes: usize = left.iter().sum();
        let is_ample = |bin: usize| goal == Goal::Cost && stock[bin] >= boxes;
        let mut demands = Vec::new();
        let mut first_basis = Vec::new();
        let mut row = |demand: f64, column: Column, cost: f64| {
            demands.push(demand);
            first_basis.push((column, cost));
            demands.len() - 1
        };
        let rows = Vec::from_iter(left.iter().enumerate().map(|(kind, &copies)| {
            (copies > 0).then(|| {
                match pool.alone(kind).find(|pattern| is_ample(pattern.bin_type)) {
                    Some(pattern) => {
                        let cost = pool.cost(pattern.bin_type);
                        row(copies as f64, Column::Bin(pattern), cost)
                    }
                    None => row(copies as f64, Column::Slack, PENALTY),
                }
            })
        }));
        // Demands of exactly 0 would make most pivots degenerate.
        let at_hand = |bin: usize| {
            if goal == Goal::Cost { stock[bin] as f64 } else { 1e-8 * (1 + bin) as f64 }
        };
        let stock_rows = (0..stock.len())
            .map(|bin| (!is_ample(bin)).then(|| row(at_hand(bin), Column::Slack, 0.0)))
            .collect();
        let mut simplex = Simplex::new(&demands, |_| Column::Slack);
        for (basic, (column, cost)) in simplex.basis.iter_mut().zip(first_basis) {
            basic.label = column;
            basic.cost = cost;
        }
        Self {
            pool,
            goal,
            left: left.clone(),
            rows,
            stock: stock.clone(),
            stock_rows,
            substitutions: Vec::new(),
            simplex,
            budget,
        }
    }

    /// Lets a box take the place of a larger one, so that its dual value is never the greater. That stabilises the
    /// duals (Valério de Carvalho 2005), but the solution's patterns alone no longer hold all boxes.
    pub fn with_substitutions(mut self) -> Result<Self, Stop> {
        let task = &self.pool.task;
        let weight = |index: usize| task.load().map(|load| load.weights[index]);
        let fits_in = |small: usize, large: usize| {
            let holds = |place: &[u128]| {
                task.shapes(small).any(|size| size.iter().zip(place).all(|(a, b)| a <= b))
            };
            small != large && weight(small) <= weight(large) && task.shapes(large).all(holds)
        };
        let rows = self.rows.iter().zip(&self.pool.kinds);
        let rows = Vec::from_iter(rows.filter_map(|(row, boxes)| Some(((*row)?, boxes[0]))));
        for &(small, small_box) in &rows {
            self.budget.spend((20 * rows.len() * task.shapes(small_box).len()) as u64)?;
            let larger = rows.iter().rev().filter(|&&(_, other)| fits_in(small_box, other));
            let larger = larger.take(tuning::SUBSTITUTIONS);
            self.substitutions.extend(larger.map(|&(large, _)| Substitution { small, large }));
        }
        Ok(self)
    }

    /// Changes the stock under [`Goal::Multiple`]. The last solution is a start for the next.
    pub fn restock(&mut self, stock: &[usize]) {
        self.stock = stock.to_vec();
        for basic in &mut self.simplex.basis {
            if matches!(basic.label, Column::Stock) {
                basic.label = Column::Slack;
                basic.cost *= PENALTY;
            }
        }
    }

    pub fn pivots(&self) -> usize {
        self.simplex.pivots
    }

    /// The cost under [`Goal::Cost`], as it stands. More columns can only lower it.
    pub fn cost(&self) -> u128 {
        ((self.simplex.objective() - TOLERANCE) * self.pool.highest_cost as f64).ceil() as u128
    }

    /// The amount by which the multiple under [`Goal::Multiple`] is over 1. More columns can only lower it.
    pub fn excess(&self) -> f64 {
        self.simplex.objective() / self.room() - 1.0 - 10.0 * TOLERANCE
    }

    /// The share by which a bin may exceed its price, in a cut that is still to refute the stock.
    /// It is `None` if the stock holds the boxes in fractions.
    pub fn refuting_margin(&self) -> Option<f64> {
        let share = match self.stock.len() {
            1 => tuning::MARGIN_SHARE_OF_ONE_TYPE,
            _ => tuning::MARGIN_SHARE_OF_SEVERAL_TYPES,
        };
        Some(share * self.excess()).filter(|&margin| margin > 0.0)
    }

    fn room(&self) -> f64 {
        let room = |(bin, &count): (usize, &usize)| count as f64 * self.pool.room(bin);
        self.stock.iter().enumerate().map(room).sum::<f64>().max(TOLERANCE)
    }

    /// The patterns of the solution, with how often each is taken.
    pub fn solution(&self) -> impl Iterator<Item = (&Rc<Pattern>, f64)> {
        self.simplex.basis.iter().filter_map(|basic| match &basic.label {
            Column::Bin(pattern) if self.stock[pattern.bin_type] > 0 => {
                Some((pattern, basic.usage))
            }
            _ => None,
        })
    }

    fn cost_of(&self, bin: usize) -> f64 {
        if self.goal == Goal::Cost { self.pool.cost(bin) } else { 0.0 }
    }

    fn duals(&self, by_row: &[f64]) -> Duals {
        let dual = |row: &Option<usize>| row.map_or(0.0, |row| by_row[row]);
        let price = |(bin, row)| self.cost_of(bin) - dual(row);
        Duals {
            of_kinds: self.rows.iter().map(dual).collect(),
            bin_prices: self.stock_rows.iter().enumerate().map(price).collect(),
        }
    }

    fn reduced_cost(&self, pattern: &Pattern, duals: &Duals) -> f64 {
        duals.bin_prices[pattern.bin_type] - pattern.dual_value(&duals.of_kinds, &self.left)
    }

    pub(super) fn is_improving(&self, pattern: &Pattern, duals: &Duals) -> bool {
        self.reduced_cost(pattern, duals) < -TOLERANCE
    }

    /// Takes a column other than a pattern into the basis, if one improves the program.
    fn enter_other(&mut self, by_row: &[f64], duals: &Duals) -> bool {
        let find = |rows: &[Option<usize>], test: fn(f64) -> bool| {
            rows.iter().flatten().copied().find(|&row| test(by_row[row]))
        };
        let mut enter_slack = |cost: f64, entries: &[(usize, f64)]| {
            self.simplex.enter(Column::Slack, cost, entries.iter().copied())
        };
        if let Some(surplus) = find(&self.rows, |dual| dual < -TOLERANCE) {
            return enter_slack(0.0, &[(surplus, -1.0)]);
        }
        if let Some(unused) = find(&self.stock_rows, |dual| dual > TOLERANCE) {
            return enter_slack(0.0, &[(unused, 1.0)]);
        }
        if let Some(left_out) = find(&self.rows, |dual| dual > PENALTY + TOLERANCE) {
            return enter_slack(PENALTY, &[(left_out, 1.0)]);
        }
        let violation = |pair: &Substitution| by_row[pair.small] - by_row[pair.large];
        let worst = self.substitutions.iter().max_by(|a, b| violation(a).total_cmp(&violation(b)));
        if let Some(pair) = worst.filter(|pair| violation(pair) > TOLERANCE) {
            return enter_slack(0.0, &[(pair.small, 1.0), (pair.large, -1.0)]);
        }
        let prices = duals.bin_prices.iter().zip(&self.stock);
        let price_of_stock: f64 = prices.map(|(price, &count)| price * count as f64).sum();
        let rows = self.stock_rows.iter().flatten().zip(&self.stock);
        let entries = rows.map(|(&row, &count)| (row, -(count as f64)));
        self.goal == Goal::Multiple
            && price_of_stock > self.room() * (1.0 + TOLERANCE)
            && self.simplex.enter(Column::Stock, self.room(), entries)
    }

    /// The rows of a pattern's column, each with its coefficient.
    fn entries(&self, pattern: &Pattern) -> Vec<(usize, f64)> {
        let entry = |&(kind, copies): &(usize, usize)| {
            Some((self.rows[kind]?, copies.min(self.left[kind]) as f64))
        };
        let stock = self.stock_rows[pattern.bin_type].map(|row| (row, 1.0));
        pattern.counts.iter().filter_map(entry).chain(stock).collect()
    }

    /// The improving columns with the lowest reduced costs, lowest first.
    fn shortlist(&self, among: &[Rc<Pattern>], duals: &Duals) -> Vec<Rc<Pattern>> {
        let priced = among.iter().map(|pattern| (self.reduced_cost(pattern, duals), pattern));
        let mut improving = Vec::from_iter(priced.filter(|&(cost, _)| cost < -TOLERANCE));
        improving.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
        improving.into_iter().take(tuning::SHORTLIST).map(|(_, pattern)| pattern.clone()).collect()
    }

    /// Solves the restricted master program, which has the columns of the pool.
    pub(super) fn solve(&mut self) -> Result<Duals, Stop> {
        let mut shortlist = Vec::new();
        let rows = self.simplex.basis.len();
        // Degenerate programs may cycle.
        for _ in 0..50 * rows {
            self.budget.spend(
                (rows * rows + 30 * tuning::SHORTLIST + 2 * self.substitutions.len()) as u64,
            )?;
            let by_row = self.simplex.duals();
            let duals = self.duals(&by_row);
            if self.enter_other(&by_row, &duals) {
                continue;
            }
            shortlist = self.shortlist(&shortlist, &duals);
            if shortlist.is_empty() {
                shortlist = self.shortlist(&self.pool.columns.borrow(), &duals);
                // Another search may add columns while this one is paused, so the borrow ends first.
                let work = 25 * self.pool.columns.borrow().len() as u64;
                self.budget.spend(work)?;
            }
            let Some(pattern) = shortlist.first() else { break };
            let cost = self.cost_of(pattern.bin_type);
            let entries = self.entries(pattern);
            if !self.simplex.enter(Column::Bin(pattern.clone()), cost, entries.into_iter()) {
                break;
            }
        }
        Ok(self.duals(&self.simplex.duals()))
    }

    /// Solves the program again after exact pricing, and says whether the new columns have changed it.
    pub fn takes_new_columns(&mut self) -> Result<bool, Stop> {
        let before = self.pivots();
        self.solve()?;
        Ok(self.pivots() > before)
    }
}
