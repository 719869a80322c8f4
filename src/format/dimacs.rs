//! DIMACS formulas as people have them, and the models that SAT solvers print.

use crate::classes::backend::Cnf;
use crate::classes::partial::{Lit, Model};
use crate::model::error::{Error, Result, ensure, excerpt};

const MAX_VARIABLES: usize = 1_000_000;
const MAX_CLAUSES: usize = 1_000_000;

fn literal(word: &str, variables: usize) -> Result<Lit> {
    match word.parse::<i128>() {
        Ok(lit) if lit.unsigned_abs() <= variables as u128 => Ok(lit as Lit),
        Ok(lit) => Err(Error::input(format!(
            "the literal {lit} is beyond the {variables} variables of the formula"
        ))),
        Err(_) => Err(Error::input(format!("`{}` is not a literal", excerpt(word)))),
    }
}

pub(crate) fn header_within(line: &str, limits: [usize; 2]) -> Result<(usize, usize)> {
    let count = |word: &str, what: &str, limit: usize| match word.parse::<u128>() {
        Ok(count) if count <= limit as u128 => Ok(count as usize),
        Ok(count) => Err(Error::input(format!("{count} {what} are past the limit of {limit}"))),
        Err(_) => Err(Error::input(format!("`{}` is not a number of {what}", excerpt(word)))),
    };
    match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["p" | "P", "cnf" | "CNF", variables, clauses] => {
            Ok((count(variables, "variables", limits[0])?, count(clauses, "clauses", limits[1])?))
        }
        _ => Err(Error::input(format!(
            "expected `p cnf VARIABLES CLAUSES`, found `{}`",
            excerpt(line)
        ))),
    }
}

pub(crate) fn parse(text: &str) -> Result<Cnf> {
    let lines = (1..).zip(text.lines().map(|line| {
        line.split(['c', 'C', '#'])
            .next()
            .filter(|rest| !rest.trim().eq_ignore_ascii_case("p"))
            .unwrap_or(line)
            .trim()
    }));
    // SATLIB closes its files with `%` and a `0` that is no clause.
    let mut lines = lines.filter(|(_, line)| !line.is_empty()).take_while(|(_, line)| *line != "%");
    let (mut last, first) = lines.next().unwrap_or((1, ""));
    let (variables, announced) =
        header_within(first.split('#').next().unwrap_or("").trim(), [MAX_VARIABLES, MAX_CLAUSES])
            .map_err(|error| error.at_line(last))?;
    let mut clauses = Vec::new();
    let mut clause = Vec::new();
    for (number, line) in lines {
        last = number;
        for word in line.split_whitespace() {
            if clauses.len() == announced {
                return Err(Error::input(format!(
                    "the file holds more than the {announced} clauses of its header"
                ))
                .at_line(number));
            }
            match literal(word, variables).map_err(|error| error.at_line(number))? {
                0 => clauses.push(std::mem::take(&mut clause)),
                lit => clause.push(lit),
            }
        }
    }
    if clauses.len() < announced {
        let unclosed = if clause.is_empty() { "" } else { "; the last has no closing 0" };
        return Err(Error::input(format!(
            "the file ends early, after {} of {announced} clauses{unclosed}",
            clauses.len()
        ))
        .at_line(last));
    }
    Ok(Cnf { variables, clauses })
}

/// What a SAT solver printed.
pub(crate) enum SatOutput {
    Satisfiable(Model),
    /// "Satisfiable", with nothing to check it by.
    Unverified,
    Unsatisfiable,
    Unknown,
}

/// Reads the competition format (`s` and `v` lines), MiniSat's output or result file, or bare
/// literals. Any other line is taken for the solver's log.
pub(crate) fn parse_answer(text: &str, variables: usize) -> Result<SatOutput> {
    let mut model = vec![false; variables + 1];
    let mut has_model = false;
    let mut said = None;
    let mut log = None;
    for (number, line) in (1..).zip(text.lines()) {
        let words: Vec<&str> = line.split_whitespace().collect();
        let literals = match words[..] {
            [] | ["c" | "#", ..] => continue,
            ["UNSATISFIABLE" | "UNSAT"] | ["s", "UNSATISFIABLE"] => {
                ensure!(
                    !text
                        .lines()
                        .any(|line| line.starts_with("v ") || line.trim() == "s SATISFIABLE"),
                    "the solver says both that there is a model and that there is none"
                );
                return Ok(SatOutput::Unsatisfiable);
            }
            ["UNKNOWN" | "INDET" | "INDETERMINATE"] | ["s", "UNKNOWN" | "INDETERMINATE"] => {
                return Ok(SatOutput::Unknown);
            }
            ["SATISFIABLE" | "SAT", ref rest @ ..] | ["s", "SATISFIABLE", ref rest @ ..]
                if rest.first().is_none_or(is_whole) =>
            {
                said = Some(SatOutput::Unverified);
                rest
            }
            ["v", ref rest @ ..] => rest,
            _ if words.iter().all(is_whole) => &words,
            _ => {
                log.get_or_insert((number, line));
                continue;
            }
        };
        for word in literals {
            let lit = literal(word, variables).map_err(|error| error.at_line(number))?;
            model[lit.unsigned_abs() as usize] = lit > 0;
            has_model = true;
        }
    }
    match (said, log) {
        (said, _) if has_model || (said.is_some() && variables == 0) => {
            Ok(SatOutput::Satisfiable(model))
        }
        (None, Some((number, line))) => {
            Err(Error::input(format!("`{}` is no answer of a SAT solver", excerpt(line)))
                .at_line(number))
        }
        (said, _) => Ok(said.unwrap_or(SatOutput::Unknown)),
    }
}

fn is_whole(word: &&str) -> bool {
    word.parse::<i128>().is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_as_people_have_them() {
        let cnf =
            parse("c made by hand\n p cnf 4  3\n1 -2\n3 0 c why not\n\n0 1 1 0\n%\n0\n").unwrap();
        assert_eq!((cnf.variables, cnf.clauses), (4, vec![vec![1, -2, 3], vec![], vec![1, 1]]));
        assert_eq!(parse("p cnf 0 0").unwrap(), Cnf::default());
    }

    #[test]
    fn faults_have_their_line() {
        for (text, message) in [
            ("1 2 0", "line 1: expected `p cnf"),
            ("p cnf 2 1\n1 3 0", "line 2: the literal 3"),
            ("p cnf 2 2\n1 2 0\n1", "line 3: the file ends early"),
            ("p cnf 2 1\n1 0\n2 0", "line 3: the file holds more"),
            ("p cnf 2 1\n1 x 0", "line 2: `x`"),
            ("p cnf 1000000000000 1", "line 1: 1000000000000 variables are past the limit"),
        ] {
            let error = parse(text).unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
