//! The output of a MaxSAT solver, by the rules of the MaxSAT Evaluation.
//!
//! A model is a run of `v` lines. Since 2020 they hold one digit for each variable, with spaces anywhere, and
//! before that they held literals. Of several models the last counts.

use crate::format::dimacs::{SatOutput, parse_answer};
use crate::model::error::{Error, Result, ensure, excerpt};

pub(super) struct MaxSatAnswer {
    pub answer: SatOutput,
    pub is_optimal: bool,
    /// The cost in the last `o` line.
    pub cost: Option<u128>,
}

/// The words of one run of `v` lines.
struct Values<'a> {
    first_line: usize,
    words: Vec<&'a str>,
}

impl Values<'_> {
    fn read(&self, variables: usize) -> Result<SatOutput> {
        let digits = self.words.concat();
        let is_binary = digits.bytes().all(|byte| b"01".contains(&byte));
        if is_binary && !digits.is_empty() && digits.len().is_multiple_of(variables) {
            let values = digits[digits.len() - variables..].bytes().map(|digit| digit == b'1');
            return Ok(SatOutput::Satisfiable([false].into_iter().chain(values).collect()));
        }
        // A whole list of literals has other digits too, unless there is only one variable.
        if is_binary && variables > 1 {
            let cause = format!(
                "the model has {} values, and the formula {variables} variables",
                digits.len()
            );
            return Err(Error::input(cause).at_line(self.first_line));
        }
        parse_answer(&format!("v {}", self.words.join(" ")), variables)
            .map_err(|fault| fault.without_place().at_line(self.first_line))
    }
}

pub(super) fn parse(text: &str, variables: usize) -> Result<MaxSatAnswer> {
    let mut models = Vec::<Values>::new();
    let mut is_in_model = false;
    let mut is_optimal = false;
    let mut cost = None;
    // It keeps the numbers of the lines, for the reader of SAT solvers' output.
    let mut others = String::new();
    for (number, line) in (1..).zip(text.lines()) {
        let words = Vec::from_iter(line.split_whitespace());
        match words[..] {
            ["v", ref values @ ..] => match models.last_mut().filter(|_| is_in_model) {
                Some(model) => model.words.extend(values),
                None => models.push(Values { first_line: number, words: values.to_vec() }),
            },
            ["o", word, ..] => {
                let not_a_cost =
                    || Error::input(format!("`{}` is no cost", excerpt(word))).at_line(number);
                cost = Some(word.parse().map_err(|_| not_a_cost())?);
            }
            ["s", "OPTIMUM", ..] => {
                is_optimal = true;
                others += "s SATISFIABLE";
            }
            _ => others += line,
        }
        others.push('\n');
        is_in_model = match words.first() {
            Some(&"o" | &"s") => false,
            first => is_in_model || first == Some(&"v"),
        };
    }
    let answer = match &models[..] {
        [] => parse_answer(&others, variables)?,
        // A solver that is stopped may have printed only a part of its last model.
        [.., earlier, last] if !is_optimal => {
            last.read(variables).or_else(|_| earlier.read(variables))?
        }
        [.., last] => last.read(variables)?,
    };
    ensure!(
        models.is_empty() || !others.lines().any(|line| line.trim() == "s UNSATISFIABLE"),
        "the solver says both that there is a model and that there is none"
    );
    Ok(MaxSatAnswer { answer, is_optimal, cost })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The digits of the model, and whether it is called optimal.
    fn read(text: &str) -> Option<(String, bool)> {
        let MaxSatAnswer { answer, is_optimal, .. } = parse(text, 4).unwrap();
        let SatOutput::Satisfiable(model) = answer else { return None };
        Some((model[1..].iter().map(|&value| if value { '1' } else { '0' }).collect(), is_optimal))
    }

    #[test]
    fn a_model_in_any_form() {
        for values in
            ["v 0110", "v 0 1 1 0", "v 01\nc log\nv 1 0", "v 1111\nv 0110", "v -1 2\nv 3 -4 0"]
        {
            assert_eq!(
                read(&format!("o 7\ns OPTIMUM FOUND\n{values}\n")),
                Some(("0110".into(), true))
            );
        }
        for stopped in [
            "o 9\nv 1111\no 7\nv 1000\ns UNKNOWN",
            "o 9\nv 1 2\no 7\nv 1 -3",
            "o 7\nv 1000\no 5\nv 01",
        ] {
            assert_eq!(read(stopped), Some(("1000".into(), false)), "{stopped}");
        }
        assert_eq!([read("s UNKNOWN"), read("o 3\ns OPTIMUM FOUND")], [None, None]);
    }

    #[test]
    fn faults_have_their_line() {
        for (text, message) in [
            ("c\nv 011", "line 2: the model has 3 values"),
            ("v 1111\ns OPTIMUM FOUND\nv 1 1 0", "line 3: the model has 3 values"),
            ("c\nv 1 5", "line 2: the literal 5"),
            ("o -1", "line 1: `-1` is no cost"),
            ("v 0110\ns UNSATISFIABLE", "the solver says both"),
        ] {
            let fault = parse(text, 4).err().unwrap().to_string();
            assert!(fault.starts_with(message), "{fault}");
        }
    }
}
