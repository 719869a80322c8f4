//! Outside SAT solvers, encoders and decoders in a sweep.

use super::*;

fn statuses(desk: &Desk, solvers: &str) -> Vec<String> {
    desk.write("suite/a.json", FITS).write("suite/b.json", MISFIT);
    desk.write("s.toml", format!("[[suite]]\npath = 'suite'\n{solvers}"))
        .ok("sweep s.toml --out out");
    desk.rows("out").iter().map(|row| row["status"].clone()).collect()
}

#[test]
#[ignore = "needs minisat, cadical and cryptominisat5"]
fn real_solvers_take_part_with_every_option_of_the_encoder() {
    for (command, with_model) in [
        ("'minisat', '{cnf}', '{result}'", true),
        ("'minisat', '{cnf}'", false),
        ("'cadical', '{cnf}'", true),
        ("'cadical', '-n', '{cnf}'", false),
        ("'cryptominisat5', '{cnf}'", true),
    ] {
        let desk = Desk::new();
        let solver = format!(
            "[[solver]]\ncommand = [{command}]\noptions = {{ encoding = ['order', 'class'] }}"
        );
        let fits = if with_model { "feasible" } else { "unknown" };
        assert_eq!(statuses(&desk, &solver), [fits, fits, "infeasible", "infeasible"], "{command}");
        let rows = desk.rows("out");
        assert!(
            rows[0]["variables"] != rows[1]["variables"]
                && !rows[0]["clauses"].is_empty()
                && !rows[0]["encode_s"].is_empty()
        );
        assert_eq!(rows[0]["note"].starts_with("unverified"), !with_model);
    }
}

#[test]
fn an_encoder_and_a_decoder_of_the_user_stand_in_for_ours() {
    let desk = Desk::new();
    desk.write("encode.sh", "echo 'c mine'; echo 'p cnf 2 1'; grep -q '3, 3' $1 || grep -q '3,3' $1 && echo 0 || echo '1 0'");
    desk.write(
        "solve.sh",
        "grep -q '^0' $1 && echo UNSAT > $2 || printf 'SAT\\n1 0\\n' > $2; echo banner",
    );
    desk.write(
        "decode.sh",
        format!(
            "[ \"$(cat $2)\" = '1 -2 0' ] && '{}' solve $1 --json",
            env!("CARGO_BIN_EXE_packclass")
        ),
    );
    let solver = "[[solver]]\ncommand = ['sh', 'solve.sh', '{cnf}', '{result}']\nencoder = ['sh', 'encode.sh', '{instance}']\ndecoder = ['sh', 'decode.sh', '{instance}', '{model}']";
    assert_eq!(statuses(&desk, solver), ["feasible", "infeasible"]);
    assert_eq!(desk.rows("out")[1]["variables"], "2");
}
