//! A figure as pgfplots source, to be set in the paper's own fonts, and its data as a table.

use super::escape::{latex, latex_lines};
use super::figure::{Axis, COLOURS, DASHES, Figure, Look, MARKS, Series, Tick, decimal};
use super::plot::{DARKEST, Frame};
use super::style::{COLUMN, LegendPlace};
use crate::model::error::printable;

const MARK_NAMES: [&str; MARKS] = ["o", "x", "triangle", "square", "diamond", "+"];

fn axis_options(letter: char, axis: &Axis, frame: &Frame) -> String {
    let label = |tick: &Tick| match tick {
        Tick::Text(text) => format!("{{{}}}", latex_lines(&frame.tick_lines(text), 'r')),
        Tick::Scientific(1, power) => format!("{{$10^{{{power}}}$}}"),
        Tick::Scientific(factor, power) => format!("{{${factor}\\cdot10^{{{power}}}$}}"),
    };
    let (values, labels): (Vec<_>, Vec<_>) =
        axis.ticks.iter().map(|(value, tick)| (decimal(*value), label(tick))).unzip();
    format!(
        "  {letter}mode={}, {letter}min={}, {letter}max={}, {letter}label={{{}}},\n  {letter}tick={{{}}}, {letter}ticklabels={{{}}},\n",
        if axis.log { "log" } else { "normal" },
        decimal(axis.range.0),
        decimal(axis.range.1),
        latex_lines(&frame.label_lines(&axis.label, letter == 'x'), 'c'),
        values.join(","),
        labels.join(","),
    )
}

fn style(series: &Series) -> String {
    let colour = |index: usize| {
        let (red, green, blue) = COLOURS[index % COLOURS.len()];
        format!("color={{rgb,255:red,{red};green,{green};blue,{blue}}}")
    };
    let (index, kind) = match series.look {
        Look::Limit => return "black!60, thin, dashed, no marks".into(),
        Look::Spread(index) => return format!("{}, line width=0.5pt, no marks", colour(index)),
        Look::Bound(index) => {
            return format!("const plot, {}, line width=0.4pt, no marks", colour(index));
        }
        Look::Beyond(index) => {
            return format!("only marks, {}, mark=triangle*, mark size=2.4pt", colour(index));
        }
        Look::Envelope => return "black!25, line width=2.8pt, no marks".into(),
        Look::Guide => return "black!50, thin, no marks".into(),
        Look::Line(index) => (index, "sharp plot"),
        Look::Steps(index) => (index, "const plot"),
        Look::Marks(index) => (index, "only marks"),
    };
    let colour = colour(index);
    let dashes = DASHES[index % DASHES.len()]
        .map_or("solid".into(), |(dash, gap)| format!("dash pattern=on {dash}pt off {gap}pt"));
    let mark = MARK_NAMES[index % MARKS];
    let every = series.mark_every();
    format!(
        "{kind}, {colour}, line width=0.8pt, {dashes}, mark={mark}, mark options={{solid}}, mark size=1.8pt, mark repeat={every}"
    )
}

fn frame_options(figure: &Figure, frame: &Frame) -> String {
    let style = &figure.style;
    let (width, height) = frame.axes();
    // At the default size the figure follows the column that it is set in.
    let length = |share: f64| match style.width == COLUMN && style.height.is_none() {
        true => format!("{:.3}\\linewidth", 0.97 * share),
        false => format!("{:.3}in", 0.97 * share * style.width.0),
    };
    let size = style.font_size.0;
    let columns = frame.legend.widths.len();
    let font = |size: f64| format!("\\fontsize{{{size:.0}}}{{{:.1}}}\\selectfont", 1.2 * size);
    let legend = match style.legend.corner() {
        Some((on_right, at_top)) => format!(
            "at={{({},{})}}, anchor={} {}",
            if on_right { 0.99 } else { 0.01 },
            if at_top { 0.99 } else { 0.01 },
            if at_top { "north" } else { "south" },
            if on_right { "east" } else { "west" }
        ),
        None if style.legend == LegendPlace::Above => "at={(0.45,1.01)}, anchor=south".into(),
        None => format!(
            "at={{(0.45,0)}}, anchor=north, yshift=-{:.0}pt",
            (2.0 + 1.2 * frame.label_lines(&figure.x.label, true).len() as f64) * size
        ),
    };
    format!(
        "  scale only axis, width={}, height={}, font={}, grid={}, grid style={{black!12}}, axis on top={},\n  scaled ticks=false, xlabel near ticks, ylabel near ticks, legend cell align=left, legend columns={columns},\n  legend style={{draw=none, font={}, inner sep=1pt, row sep=-2pt, {legend}, /tikz/every even column/.append style={{column sep=0.4em}}}},\n",
        length(width),
        length(height),
        font(size),
        if figure.tiles.is_empty() { "major" } else { "none" },
        !figure.tiles.is_empty(),
        font(size * 7.0 / 8.0),
    )
}

/// The source holds its points too, so that it compiles from any folder. It takes the typeface of the document.
pub(super) fn source(figure: &Figure, frame: &Frame) -> String {
    let mut source = format!(
        "% Needs \\usepackage{{pgfplots}}.\n% {}\n\\begin{{tikzpicture}}\n\\begin{{axis}}[\n{}{}{}]\n",
        latex(&figure.caption),
        frame_options(figure, frame),
        axis_options('x', &figure.x, frame),
        axis_options('y', &figure.y, frame),
    );
    let (red, green, blue) = COLOURS[0];
    for &((x, y), darkness) in &figure.tiles {
        let [red, green, blue] = [red, green, blue]
            .map(|channel| (255.0 - DARKEST * darkness * f64::from(255 - channel)) as u8);
        source += &format!(
            "\\fill[fill={{rgb,255:red,{red};green,{green};blue,{blue}}}] (axis cs:{},{}) rectangle (axis cs:{},{});\n",
            x - 0.5,
            y - 0.5,
            x + 0.5,
            y + 0.5
        );
    }
    for series in &figure.series {
        if !series.label.is_empty() && figure.style.legend != LegendPlace::None {
            source += &format!(
                "\\addlegendimage{{{}}}\\addlegendentry{{{}}}\n",
                style(series).replace("mark repeat=", "mark phase=2, mark repeat=9"),
                latex_lines(&frame.legend.lines(&series.label), 'l')
            );
        }
        let points = Vec::from_iter(series.points.iter().map(|&(x, y)| (decimal(x), decimal(y))));
        for part in
            points.chunks(if matches!(series.look, Look::Spread(_)) { 2 } else { usize::MAX })
        {
            let coordinates: String = part.iter().map(|(x, y)| format!("  ({x},{y})\n")).collect();
            source += &format!(
                "\\addplot[{}, forget plot] coordinates {{\n{coordinates}}};\n",
                style(series)
            );
        }
    }
    for ((x, y), text) in &figure.notes {
        source += &format!(
            "\\node[scale=0.75] at (axis cs:{},{}) {{{}}};\n",
            decimal(*x),
            decimal(*y),
            latex(text)
        );
    }
    source + "\\end{axis}\n\\end{tikzpicture}%\n"
}

pub(super) fn data(figure: &Figure) -> String {
    let mut data = String::from("series\tx\ty\n");
    for (index, series) in figure.series.iter().enumerate() {
        if !matches!(series.look, Look::Guide | Look::Limit) && !series.points.is_empty() {
            data += &format!("# series {index}: {}\n", printable(&series.label));
            data.extend(
                series
                    .points
                    .iter()
                    .map(|&(x, y)| format!("{index}\t{}\t{}\n", decimal(x), decimal(y))),
            );
        }
    }
    for ((x, y), text) in figure.notes.iter().filter(|_| !figure.tiles.is_empty()) {
        data += &format!("{text}\t{x}\t{y}\n");
    }
    data
}
