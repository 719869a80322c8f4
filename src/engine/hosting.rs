//! What `sat` and `bnb` share: starting their extensions, and turning a class into a packing.

use std::rc::Rc;

use super::Run;
use crate::budget::Stop;
use crate::class::ClassSpace;
use crate::extend::{Cut, Host, Promises};
use crate::model::{Packing, Task};

/// The extensions of a search, and their up-front clauses.
pub(super) fn start_extensions(
    space: &Rc<ClassSpace>,
    run: &Run,
) -> Result<(Host, Vec<Cut>), Stop> {
    let (mut host, mut up_front) = (Host::new(space, &run.budget, run.certifying), Vec::new());
    for family in run.extensions.separators() {
        up_front.extend(host.add_separator(family, &run.options)?);
    }
    run.extensions.branchers().try_for_each(|rule| host.add_brancher(rule, &run.options))?;
    Ok((host, up_front))
}

pub(super) fn packing_of(
    task: &Task,
    space: &ClassSpace,
    class: &[bool],
    run: &Run,
) -> Result<Packing, Stop> {
    let positions = space
        .positions(class)
        .ok_or_else(|| Stop::bug("a class that passed its checks cannot be oriented"))?;
    let class = run.extensions.lacking(Promises::EARLY).map(|_| space.edge_lists(class));
    Ok(Packing { class, ..task.packing(&positions) })
}
