//! Users' names as plain text in LaTeX, Markdown and HTML. SVG is escaped by its writer.

use crate::model::error::{Error, Result, printable};

/// A name that is longer than this is no label, and would fill the page.
const MAX_LABEL: usize = 300;

const SYMBOLS: [(char, &str); 24] = [
    ('≤', r"\le"),
    ('≥', r"\ge"),
    ('≠', r"\ne"),
    ('≈', r"\approx"),
    ('−', "-"),
    ('→', r"\to"),
    ('←', r"\gets"),
    ('∞', r"\infty"),
    ('′', "'"),
    ('″', "''"),
    ('⁺', "^+"),
    ('⁻', "^-"),
    ('α', r"\alpha"),
    ('β', r"\beta"),
    ('γ', r"\gamma"),
    ('δ', r"\delta"),
    ('ε', r"\varepsilon"),
    ('λ', r"\lambda"),
    ('μ', r"\mu"),
    ('π', r"\pi"),
    ('ρ', r"\rho"),
    ('σ', r"\sigma"),
    ('τ', r"\tau"),
    ('Δ', r"\Delta"),
];

pub(super) fn latex(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '…' => r"\dots{}".into(),
        // These would start an optional argument, end a list entry, or form a ligature.
        '[' | ']' | '*' => format!("{{{c}}}"),
        '`' => r"\textasciigrave{}".into(),
        '"' => r"\texttt{\char34}".into(),
        '-' => "-{}".into(),
        ' '..='~' => c.into(),
        'À'..='ÿ' if !"ÐðÞþ".contains(c) => c.into(),
        // LaTeX knows these in every font encoding.
        _ if "–—‘’“”†‡•§¶°±µ·²³¹½¼¾©®™£€¡¿‰ŁłŒœŠšŽžČčŘřĚěĆćŃńŚśŹźŻżŐőŰűĞğŞşİı".contains(c) => {
            c.into()
        }
        '\u{a0}' | '\u{202f}' => "~".into(),
        '‐' | '‑' => "-{}".into(),

        _ => match SYMBOLS.iter().find(|&&(symbol, _)| symbol == c) {
            Some((_, symbol)) => format!("${symbol}${{}}"),
            // pdfLaTeX stops at a character that its fonts lack.
            None => format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
        },
    };
    printable(text).chars().map(escaped).collect()
}

pub(super) fn markdown(text: &str) -> String {
    let escaped = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => format!("\\{c}"),
        _ => String::from(c),
    };
    printable(text).chars().map(escaped).collect()
}

/// Shortens a text to at most `length` characters. The middle goes, since names tend to differ at their ends.
pub(super) fn shortened(text: &str, length: usize) -> String {
    let characters: Vec<char> = printable(text).chars().collect();
    if characters.len() <= length {
        return characters.into_iter().collect();
    }
    let head = length / 3;
    let tail = length.saturating_sub(length / 3 + 1);
    characters[..head].iter().chain(&['…']).chain(&characters[characters.len() - tail..]).collect()
}

/// The text in lines that `fit`. It is broken at spaces, and within a word only if that is too long alone.
pub(super) fn wrapped(text: &str, fits: impl Fn(&str) -> bool) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in shortened(text, MAX_LABEL).split(' ') {
        let mut line = lines.pop().unwrap_or_default();
        if !line.is_empty() && !fits(&format!("{line} {word}")) {
            lines.push(std::mem::take(&mut line));
        }
        line.extend((!line.is_empty()).then_some(' '));
        for character in word.chars() {
            if !line.is_empty() && !fits(&format!("{line}{character}")) {
                lines.push(std::mem::take(&mut line));
            }
            line.push(character);
        }
        lines.push(line);
    }
    lines
}

/// Lines above one another, aligned by `l`, `c` or `r`.
pub(super) fn latex_lines(lines: &[String], alignment: char) -> String {
    match lines {
        [line] => latex(line),
        _ => format!(
            "\\shortstack[{alignment}]{{{}}}",
            Vec::from_iter(lines.iter().map(|line| latex(line))).join("\\\\")
        ),
    }
}

/// JSON with no `<` left, so that nothing in it can end its element.
pub(super) fn script_data(json: &str) -> String {
    json.replace('<', "\\u003c")
}

/// Fills a template, with HTML escaped wherever it does not say `safe`.
pub(super) fn render_page(template: &str, context: &serde_json::Value) -> Result<String> {
    // The name's ending switches the escaping on.
    minijinja::Environment::new()
        .render_named_str("page.html", template, minijinja::value::Serde(context))
        .map_err(Error::input)
}
