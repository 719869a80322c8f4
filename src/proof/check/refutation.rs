//! Confirms that some boxes do not fit, in three steps.
//!
//! 1. `boxes` works the sizes out again from the instance, in the certificate's units. It rounds so
//!    that these boxes fit if the instance's do. Nothing about sizes is taken from the certificate.
//! 2. A refutation by a bound is one inequality, which `bounds` or `cells` evaluates in whole numbers. One by a
//!    tree goes through the boxes' starts, and `ranges` or `scan` confirms each leaf.
//! 3. A refutation by clauses is a formula over "these two boxes overlap on this axis", a reason for
//!    each clause, and a proof that the formula has no model. `reasons` confirms that the projections of
//!    a packing would meet every clause, and `replay` confirms the proof. So there is no packing.
//!
//! For example, three boxes of width 2 and a container of width 5 give the reason `stable_set 0 0 1 2`.
//! The checker adds 2 + 2 + 2, finds that over 5, and demands that the clause lets two of them overlap.
//!
//! Some reasons take a small search, in `bars`, `line` and `starts`. Each search has a limit, at which
//! the certificate is rejected. The clauses are those of Fekete and Schepers (2004).

use super::boxes::Boxes;
use super::certificate::{Argument, FORMULA, REASONS, VARIABLES};
use super::folder::Folder;
use super::rectangles::Rectangles;
use super::{bounds, cells, ranges, reasons, replay, scan};
use crate::model::error::{Error, Result, ensure};
use crate::model::{Instance, Item, Number, Problem};

/// Shows that so many containers with these walls do not hold the boxes.
pub(super) fn refute(
    instance: &Instance,
    walls: &[Number],
    containers: u128,
    argument: Option<&Argument>,
    folder: &Folder,
) -> Result<()> {
    let needed = match argument.ok_or_else(|| Error::check("the refutation is missing"))? {
        Argument::Oversized { item } => {
            let walls = Vec::from_iter(walls.iter().map(Some));
            let sticks_out = |found: &Item| {
                found.count > 0
                    && (instance.is_too_heavy(found)
                        || found.fitting_shapes(&walls).is_ok_and(|shapes| shapes.is_empty()))
            };
            ensure!(
                instance.items.get(*item).is_some_and(sticks_out),
                "item {item} is not larger than the container"
            );
            return Ok(());
        }
        Argument::Weight => {
            let room = instance.capacity.as_ref().map(|capacity| capacity.times(containers));
            let weight = instance.least_weight(Problem::Opp)?;
            ensure!(
                room.is_some_and(|room| weight > room),
                "the boxes do not weigh more than {containers} container(s) carry"
            );
            return Ok(());
        }
        Argument::Volume { boxes, units, tables, scales } => {
            bounds::by_volume(Boxes::new(instance, walls, boxes, units)?, tables, scales)?
        }
        Argument::Clash { boxes, units } => {
            bounds::by_clashes(&Boxes::new(instance, walls, boxes, units)?)?
        }
        Argument::Clique { boxes, units, axis } => {
            bounds::by_clique(&Boxes::new(instance, walls, boxes, units)?, *axis)?
        }
        Argument::Cells { boxes, units, points, weights } => {
            cells::by_weights(&Boxes::new(instance, walls, boxes, units)?, points, weights)?
        }
        Argument::Clauses { boxes, units, lrat } => {
            by_clauses(&Boxes::new(instance, walls, boxes, units)?, *lrat, folder)?;
            2.into()
        }
        Argument::Ranges(tree) => {
            ranges::refute(&Rectangles::new(instance, walls, tree)?, folder.words(&tree.tree))?;
            2.into()
        }
        Argument::Scan(tree) => {
            scan::refute(&Rectangles::new(instance, walls, tree)?, &mut folder.words(&tree.tree))?;
            2.into()
        }
    };
    ensure!(
        needed > containers.into(),
        "the argument shows only that {needed} container(s) are needed, not more than {containers}"
    );
    Ok(())
}

fn by_clauses(boxes: &Boxes, has_lrat: bool, folder: &Folder) -> Result<()> {
    let formula = folder.check(FORMULA, |text| replay::parse_formula(text, folder))?;
    let meanings =
        folder.path.join(VARIABLES).exists().then(|| folder.read(VARIABLES)).transpose()?;
    folder.check(REASONS, |text| {
        reasons::check(boxes, &formula, text, meanings.as_deref(), folder)
    })?;
    if has_lrat {
        replay::check_lrat(formula, folder)
    } else {
        replay::check_drat(&formula, folder)
    }
}
