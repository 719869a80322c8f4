//! Tasks built by hand, with their invariants checked.

use super::error::{Error, Result, refuse};
use super::{Fixed, Length, Precedence, Task, limits};

fn check_size(index: usize, size: &[Length], container: &[Length]) -> Result<()> {
    if size.len() != container.len() {
        refuse!("box {index} has {} sides, but the container has {}", size.len(), container.len());
    }
    match size.iter().zip(container).position(|(side, wall)| !(1..=*wall).contains(side)) {
        Some(axis) => {
            refuse!("on axis {axis}, box {index} is not from 1 to {} long", container[axis])
        }
        None => Ok(()),
    }
}

impl Task {
    /// A task for a test of an engine or a family of clauses. Box `k` is item `k`.
    ///
    /// ```
    /// use packclass::{Features, Task};
    /// let task = Task::build([5, 5], [[3, 2], [2, 3]])?.with_shape(0, [2, 3])?.with_order(0, 1, 1)?;
    /// assert_eq!(task.features(), Features::TURNS | Features::ORDER);
    /// assert!(Task::build([5, 5], [[6, 1]]).is_err());
    /// # Ok::<(), packclass::Error>(())
    /// ```
    pub fn build<S: AsRef<[u128]>>(
        container: impl AsRef<[u128]>,
        boxes: impl IntoIterator<Item = S>,
    ) -> Result<Self, Error> {
        let container = container.as_ref();
        let boxes = Vec::from_iter(boxes);
        if !(1..=limits::DIMENSION).contains(&container.len()) || boxes.len() > limits::BOXES {
            refuse!("a task has 1 to {} axes and up to {} boxes", limits::DIMENSION, limits::BOXES);
        }
        if container.iter().any(|side| !(1..=limits::AXIS_UNITS).contains(side)) {
            refuse!("the container's sides must be from 1 to the limit of 10^33");
        }
        for (index, size) in boxes.iter().enumerate() {
            check_size(index, size.as_ref(), container)?;
        }
        Ok(Self::new(container.to_vec(), boxes))
    }

    /// Lets a box also take this size, which has its sides in another order.
    pub fn with_shape(self, index: usize, size: impl AsRef<[u128]>) -> Result<Self, Error> {
        let size = size.as_ref();
        self.check_place(index, 0)?;
        check_size(index, size, self.container())?;
        let [mut given, mut known] = [size, self.size(index)].map(<[_]>::to_vec);
        given.sort_unstable();
        known.sort_unstable();
        if given != known {
            refuse!("{size:?} is no turn of box {index}");
        }
        let is_new = self.shapes(index).all(|shape| shape != size);
        Ok(self.reshaped(self.container().to_vec(), |other| {
            self.shapes(other)
                .chain((is_new && other == index).then_some(size))
                .flatten()
                .copied()
                .collect()
        }))
    }

    /// Demands that on `axis` box `first` ends no later than box `then` starts.
    pub fn with_order(mut self, first: usize, then: usize, axis: usize) -> Result<Self, Error> {
        self.check_place(first.max(then), axis)?;
        self.constraints.order.push(Precedence { first, then, axis, leeway: 0 });
        Ok(self)
    }

    /// Demands that on `axis` a box starts at `start`.
    pub fn with_fixed(mut self, index: usize, axis: usize, start: u128) -> Result<Self, Error> {
        self.check_place(index, axis)?;
        if start >= self.container()[axis] {
            refuse!("{start} is outside the container on axis {axis}");
        }
        if self.constraints.fixed.iter().any(|at| (at.index, at.axis) == (index, axis)) {
            refuse!("box {index} is already fixed on axis {axis}");
        }
        self.constraints.fixed.push(Fixed { index, axis, start });
        Ok(self)
    }

    /// Demands that cuts from wall to wall free every box.
    pub fn with_guillotine(mut self) -> Self {
        self.constraints.guillotine = true;
        self
    }

    /// Gives a box [data](Self::data).
    pub fn with_data(
        mut self,
        index: usize,
        data: impl Into<serde_json::Value>,
    ) -> Result<Self, Error> {
        self.check_place(index, 0)?;
        self.constraints.data.resize(self.items.len(), Default::default());
        self.constraints.data[index] = data.into().into();
        Ok(self)
    }

    fn check_place(&self, index: usize, axis: usize) -> Result<()> {
        if index >= self.len() || axis >= self.dimension() {
            refuse!(
                "the task has {} boxes and {} axes, counted from 0",
                self.len(),
                self.dimension()
            );
        }
        Ok(())
    }
}
