//! Routes an edge of a drawn graph around the vertices that it does not join.

use super::canvas::Point;

const SAMPLES: usize = 120;

/// A path between the ends that keeps `clearance` from the obstacles, which must lie twice that
/// apart: the straight line if it does, else the flattest arc, else the best arc with detours.
pub(super) fn route(from: Point, to: Point, obstacles: &[Point], clearance: f64) -> Vec<Point> {
    let across = f64::from(to.0 - from.0);
    let down = f64::from(to.1 - from.1);
    let length = across.hypot(down).max(1.0);
    // Coordinates along the straight line, and aside from it.
    let local = |&(x, y): &Point| {
        let x = f64::from(x - from.0);
        let y = f64::from(y - from.1);
        ((x * across + y * down) / length, (y * across - x * down) / length)
    };
    let global = |(along, aside): (f64, f64)| {
        (
            from.0 + ((along * across - aside * down) / length).round() as i32,
            from.1 + ((along * down + aside * across) / length).round() as i32,
        )
    };
    let is_near = |&(along, aside): &(f64, f64)| {
        (-clearance..length + clearance).contains(&along) && aside.abs() < 6.0 * clearance
    };
    let near = Vec::from_iter(obstacles.iter().map(local).filter(is_near));
    let samples = SAMPLES.max((length / 8.0) as usize);
    let height = |bend: f64, along: f64| 4.0 * bend * (along / length) * (1.0 - along / length);
    let arc = |bend: f64| {
        (0..=samples)
            .map(move |step| length * step as f64 / samples as f64)
            .map(move |along| (along, height(bend, along)))
    };
    let hits = |bend: &f64| {
        near.iter()
            .filter(|centre| {
                arc(*bend).any(|point| (point.0 - centre.0).hypot(point.1 - centre.1) < clearance)
            })
            .count()
    };
    if hits(&0.0) == 0 {
        return vec![from, to];
    }
    let bends =
        (1..=12).flat_map(|step| [1.0, -1.0].map(|side| side * f64::from(step) * clearance / 4.0));
    let bend = bends.min_by_key(hits).unwrap_or(0.0);
    let detour = |(along, aside): (f64, f64)| {
        let Some(centre) =
            near.iter().find(|centre| (along - centre.0).hypot(aside - centre.1) < clearance)
        else {
            return (along, aside);
        };
        let side = (height(bend, centre.0) - centre.1).signum();
        (along, centre.1 + side * (clearance.powi(2) - (along - centre.0).powi(2)).sqrt())
    };
    arc(bend).map(detour).map(global).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_route_in_a_grid_touches_a_third_vertex() {
        let vertices = Vec::from_iter((0..30).map(|index| (index % 6 * 200, index / 6 * 170)));
        for &to in &vertices[1..] {
            let others = Vec::from_iter(vertices[1..].iter().copied().filter(|&other| other != to));
            let path = route((0, 0), to, &others, 60.0);
            assert_eq!((path[0], path[path.len() - 1]), ((0, 0), to));
            for (piece, step) in
                path.windows(2).flat_map(|piece| (0..=100).map(move |step| (piece, step)))
            {
                let between = |a: i32, b: i32| a + (b - a) * step / 100;
                let x = between(piece[0].0, piece[1].0);
                let y = between(piece[0].1, piece[1].1);
                assert!(
                    others
                        .iter()
                        .all(|other| f64::from(x - other.0).hypot(f64::from(y - other.1)) > 48.0),
                    "{to:?}"
                );
            }
        }
    }
}
