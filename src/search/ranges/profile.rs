//! The height that the boxes' compulsory parts leave free along one axis, and what follows from it.
//!
//! The boxes over one point of the axis lie above one another, so their heights must fit together.

use super::span::Span;
use crate::support::graph::Bits;
use crate::support::sums::SumSet;

/// Below this length and height, the points of an axis are the bits of a word.
const SHORT: u32 = u128::BITS;

/// The set of the points before each point.
const BEFORE: [u128; SHORT as usize] = {
    let mut words = [0; SHORT as usize];
    let mut point = 0;
    while point < words.len() {
        words[point] = (1 << point) - 1;
        point += 1;
    }
    words
};

fn points(from: u32, to: u32) -> u128 {
    BEFORE[(to % SHORT) as usize] & !BEFORE[(from % SHORT) as usize]
}

struct Stretch {
    from: u32,
    to: u32,
    free: u32,
}

pub(super) struct Profile {
    container: [u32; 2],
    /// The number of boxes that are taller than each free height. It is kept only for a short container. Otherwise
    /// empty.
    taller: Vec<u8>,
    stretches: Vec<Stretch>,
    /// Scratch: where a compulsory part begins or ends, and by how much the free height changes there.
    events: Vec<(u32, i32)>,
}

impl Profile {
    /// `container` is the length of the axis and the height over it.
    pub fn new(container: [u32; 2], spans: &[Span]) -> Self {
        let is_short = container.iter().all(|&side| side < SHORT);
        let taller = |free: u32| spans.iter().filter(|span| span.height > free).count() as u8;
        let taller = if is_short { (0..=container[1]).map(taller).collect() } else { Vec::new() };
        Self { container, taller, stretches: Vec::new(), events: Vec::new() }
    }

    /// The work of building the profile and trimming so many ranges.
    pub fn work(&self, boxes: usize) -> usize {
        if self.taller.is_empty() {
            150 + (20 + boxes) * self.stretches.len()
        } else {
            40 + 5 * (boxes + self.stretches.len())
        }
    }

    pub fn len(&self) -> usize {
        self.stretches.len()
    }

    /// Builds the profile. That gives `None` if the compulsory parts are too high somewhere.
    pub fn build(&mut self, spans: &[Span]) -> Option<()> {
        let [length, height] = self.container;
        self.stretches.clear();
        let mut from = 0;
        let mut free = height as i64;
        let mut step = |to: u32, change: i32| {
            if to > from {
                self.stretches.push(Stretch { from, to, free: free.try_into().ok()? });
                from = to;
            }
            free += i64::from(change);
            Some(())
        };
        if self.taller.is_empty() {
            self.events.clear();
            for span in spans.iter().filter(|span| span.has_compulsory_part()) {
                self.events.extend([
                    (span.latest, -(span.height as i32)),
                    (span.earliest_end(), span.height as i32),
                ]);
            }
            self.events.sort_unstable_by_key(|&(at, _)| at);
            self.events.iter().try_for_each(|&(to, change)| step(to, change))?;
        } else {
            let mut changes = [0i16; SHORT as usize];
            let mut ends = [0u64; 2];
            for span in spans {
                let counts = span.has_compulsory_part();
                for (point, sign) in [(span.latest % SHORT, -1), (span.earliest_end() % SHORT, 1)] {
                    changes[point as usize] += sign * span.height as i16 * i16::from(counts);
                    ends[point as usize / 64] |= u64::from(counts) << (point % 64);
                }
            }
            for (half, mut word) in [0, 64].into_iter().zip(ends) {
                while word != 0 {
                    let point = half + word.trailing_zeros();
                    step(point, changes[point as usize].into())?;
                    word &= word - 1;
                }
            }
        }
        step(length, 0)
    }

    /// Does what [`trim`](Self::trim) does, with the points that are too low for a box as one word.
    fn trim_short(&self, spans: &mut [Span], tallest_first: &[usize]) -> Option<Bits<1>> {
        // By number: the points that are too low for just so many of the tallest boxes.
        let mut too_low = [0u128; 65];
        let mut most = 0;
        for stretch in &self.stretches {
            let taller = usize::from(self.taller[stretch.free as usize]);
            too_low[taller] |= points(stretch.from, stretch.to);
            most = most.max(taller);
        }
        let mut changed = Bits::EMPTY;
        let mut low = 0;
        for (rank, &index) in tallest_first[..most].iter().enumerate().rev() {
            let span = &mut spans[index];
            low |= too_low[rank + 1];
            // Within its own compulsory part, the box is counted already.
            let blocked = low & !points(span.latest, span.earliest_end());
            let hit = |start: u32, length: u32| blocked & points(start, start + length);
            if hit(span.earliest, span.length) | hit(span.latest, span.length) == 0 {
                continue;
            }
            while let Some(last) = hit(span.earliest, span.length).checked_ilog2() {
                span.earliest = Some(last + 1).filter(|&start| start <= span.latest)?;
            }
            while let found @ 1.. = hit(span.latest, span.length) {
                span.latest = found.trailing_zeros() - span.length;
            }
            changed.insert(index);
        }
        Some(changed)
    }

    /// Moves the ends of each range off the stretches that are too low for its box. Returns the
    /// boxes that have changed, or `None` if one has no start left.
    pub fn trim(&self, spans: &mut [Span], tallest_first: &[usize]) -> Option<Bits<1>> {
        if !self.taller.is_empty() {
            return self.trim_short(spans, tallest_first);
        }
        let lowest = self.stretches.iter().map(|stretch| stretch.free).min()?;
        let mut changed = Bits::EMPTY;
        for &index in tallest_first {
            let before = spans[index];
            let span = &mut spans[index];
            if span.height <= lowest {
                break;
            }
            if span.loose() == 0 {
                continue;
            }
            // Within its own compulsory part, the box is counted already.
            let blocks = |stretch: &Stretch| {
                stretch.free < before.height
                    && (stretch.from < before.latest || stretch.to > before.earliest_end())
            };
            for stretch in &self.stretches {
                if stretch.from >= span.earliest_end() {
                    break;
                }
                if stretch.to > span.earliest && blocks(stretch) {
                    span.earliest = stretch.to;
                }
            }
            for stretch in self.stretches.iter().rev() {
                if stretch.to <= span.latest {
                    break;
                }
                if stretch.from < span.latest + span.length && blocks(stretch) {
                    span.latest = stretch.from.checked_sub(span.length)?;
                }
            }
            if span.earliest > span.latest {
                return None;
            }
            if *span != before {
                changed.insert(index);
            }
        }
        Some(changed)
    }

    /// How many of the tallest boxes have no room for their area outside their compulsory parts, if some have none.
    /// A column with 7 free takes
    /// at most 5 of it if the boxes are 3 and 5 high. This holds for any set of boxes, and is asked for the
    /// tallest, the tallest two, and so on.
    pub fn crowded<S: SumSet>(&self, spans: &[Span], tallest_first: &[usize]) -> Option<usize> {
        let mut heights = S::ZERO;
        let mut needed = 0;
        let mut room = 0;
        let mut loose = (1..)
            .zip(tallest_first.iter().map(|&index| &spans[index]))
            .filter(|&(_, span)| span.loose() > 0);
        let found = loose.find(|(_, span)| {
            heights = heights.with(span.height.into());
            needed += u64::from(span.loose()) * u64::from(span.height);
            // More heights never make less room, so the last figure will do while it is enough.
            if room < needed {
                let filled = |stretch: &Stretch| {
                    let free = u64::from(stretch.free);
                    (free - heights.unfillable(free)) * u64::from(stretch.to - stretch.from)
                };
                room = self.stretches.iter().map(filled).sum();
            }
            room < needed
        });
        found.map(|(index, _)| index)
    }
}
