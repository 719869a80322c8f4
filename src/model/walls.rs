//! What an instance must fit into under each problem, and the mixes that have no meaning.

use super::error::{Error, Result, refuse};
use super::{ContainerType, Instance, Item, Number, Problem, sum_of};

impl Instance {
    /// The side that binds on each axis under `problem`, if one does. With several types it is the longest.
    pub(crate) fn limits(&self, problem: Problem) -> Result<Vec<Option<&Number>>> {
        self.validate()?;
        self.check_mix(problem)?;
        let last = self.last_axis();
        if !self.containers.is_empty() {
            let longest = |axis| self.containers.iter().map(|kind| &kind.size[axis]).max();
            return Ok((0..=last).map(longest).collect());
        }
        let mut sides = Vec::from_iter(self.container.iter().map(Option::as_ref));
        match problem {
            Problem::Enclose => {}
            _ if sides[..last].contains(&None) => {
                refuse!(
                    "only the last side of the container may be null, unless the problem is `enclose`"
                )
            }
            Problem::Strip => sides[last] = None,
            _ if sides[last].is_none() => refuse!(
                "the container has no last side, which `{problem}` needs; give --container, or --problem strip"
            ),
            _ => {}
        }
        Ok(sides)
    }

    /// The sides of the one container: all but a strip's last.
    pub(crate) fn walls(&self, problem: Problem) -> Result<Vec<&Number>> {
        let sides = self.limits(problem)?;
        self.need_one_container(problem, "this")?;
        Ok(sides.into_iter().flatten().collect())
    }

    /// Refuses, in the name of `user`, the problems that choose their containers.
    pub(crate) fn need_one_container(&self, problem: Problem, user: &str) -> Result<()> {
        let choice = match problem {
            Problem::Enclose => "the problem `enclose`",
            _ if !self.containers.is_empty() => "`containers`",
            _ => return Ok(()),
        };
        Err(Error::input(format!(
            "{user} needs one given container, so it does not go with {choice}"
        )))
    }

    pub(crate) fn capacity_of<'a>(&'a self, kind: &'a ContainerType) -> Option<&'a Number> {
        kind.capacity.as_ref().or(self.capacity.as_ref())
    }

    /// The least capacity of any container.
    pub(super) fn least_capacity(&self) -> Option<&Number> {
        match self.containers.is_empty() {
            true => self.capacity.as_ref(),
            false => self.containers.iter().filter_map(|kind| self.capacity_of(kind)).min(),
        }
    }

    /// Whether one copy alone is more than the one container may carry.
    pub(crate) fn is_too_heavy(&self, item: &Item) -> bool {
        self.containers.is_empty() && self.capacity.as_ref().is_some_and(|most| item.weight > *most)
    }

    /// The weight of the copies that every packing has.
    pub(crate) fn least_weight(&self, problem: Problem) -> Result<Number> {
        let weights =
            self.items.iter().map(|item| item.weight.times(item.least_count(problem).into()));
        sum_of("weights", weights)
    }

    fn check_mix(&self, problem: Problem) -> Result<()> {
        let has_types = !self.containers.is_empty();
        if has_types && problem != Problem::Bin {
            refuse!("`containers` is for the problem `bin`; `{problem}` needs one `container`");
        }
        if problem == Problem::Bin
            && (!self.before.is_empty() || self.items.iter().any(|item| !item.at.is_empty()))
        {
            refuse!(
                "`bin` takes neither `at` nor `before`: they do not say which container they mean"
            );
        }
        let chooses_boxes = matches!(problem, Problem::Bin | Problem::Knapsack);
        for (index, item) in
            self.items.iter().enumerate().filter(|(_, item)| item.count > 0 && item.is_flat())
        {
            let other = match problem {
                Problem::Enclose => "the problem `enclose`",
                _ if !self.is_void(index) => continue,
                _ if has_types => "`containers`",
                _ if chooses_boxes && self.capacity.is_some() && !item.weight.is_zero() => {
                    "a weight in a bin or a knapsack"
                }
                _ => continue,
            };
            refuse!("item {index} has a zero side, which does not go with {other}");
        }
        Ok(())
    }
}
