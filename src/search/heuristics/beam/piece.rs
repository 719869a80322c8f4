//! A box as the beam sees it, and sums over several.

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Piece {
    /// The two shapes, which are the same unless the box turns.
    pub shapes: [[u32; 2]; 2],
    pub value: f64,
}

impl Piece {
    /// Rounding to the grid can tell the shapes apart; this is the lesser.
    pub fn area(&self) -> u64 {
        let [a, b] = self.shapes.map(|size| u64::from(size[0]) * u64::from(size[1]));
        a.min(b)
    }
}

/// Sums over some boxes. They are exact up to 2^53.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub boxes: f64,
    pub area: f64,
    pub sides: f64,
    /// The squares of the shares of the container that the sides span.
    pub spans: f64,
    pub value: f64,
}

impl Totals {
    pub fn of(piece: &Piece, container: [u32; 2]) -> Self {
        let [width, height] = piece.shapes[0].map(f64::from);
        let spans = |size: [u32; 2]| {
            (0..2)
                .map(|axis| f64::from(size[axis]) / f64::from(container[axis]))
                .map(|share| share * share)
                .sum::<f64>()
        };
        let spans = spans(piece.shapes[0]).min(spans(piece.shapes[1]));
        let value = piece.value;
        Self { boxes: 1.0, area: width * height, sides: width + height, spans, value }
    }

    pub fn plus(self, times: f64, other: Self) -> Self {
        Self {
            boxes: self.boxes + times * other.boxes,
            area: self.area + times * other.area,
            sides: self.sides + times * other.sides,
            spans: self.spans + times * other.spans,
            value: self.value + times * other.value,
        }
    }
}
