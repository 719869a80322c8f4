//! From a user's settings to the options and extensions of a run.

use super::Registry;
use crate::classes::extend::{Extensions, Promises};
use crate::engine::{Engine, all_options};
use crate::model::error::{Result, refuse};
use crate::model::{EngineOption, Options};

/// The options that are sound beside a family's clauses only with a promise.
const GUARDED: [(&str, Promises); 4] = [
    // Coordinates are sums of sides, and a side constraint may need others.
    ("fill", Promises::PRESOLVE),
    ("symmetry", Promises::SYMMETRY),
    ("early", Promises::EARLY),
    ("presolve", Promises::PRESOLVE),
];

/// The options of an engine, with those of the extensions if it takes them.
pub(crate) fn options_of(engine: &dyn Engine, extensions: &Extensions) -> Vec<EngineOption> {
    let mut options = all_options(engine);
    options.extend(extensions.options().into_iter().filter(|_| engine.searches_classes()));
    options
}

pub(crate) fn configure(
    engine: &dyn Engine,
    registry: &Registry,
    extensions: &Extensions,
    settings: &[(String, String)],
) -> Result<(Options, Extensions)> {
    let known = options_of(engine, extensions);
    let count = |options: &[EngineOption], name: &str| {
        options.iter().filter(|option| option.name == name).count()
    };
    if let Some(option) = extensions.options().iter().find(|option| count(&known, &option.name) > 1)
    {
        refuse!(
            "an extension declares the option `{}`, which engine `{}` has already",
            option.name,
            engine.name()
        );
    }
    for (name, _) in settings.iter().filter(|(name, _)| EngineOption::find(&known, name).is_none())
    {
        let owners = registry
            .engines
            .iter()
            .filter(|other| EngineOption::find(&options_of(&***other, extensions), name).is_some());
        let owners: Vec<_> = owners.map(|owner| format!("`--engine {}`", owner.name())).collect();
        if !owners.is_empty() {
            refuse!(
                "engine `{}` has no option `{name}`; did you mean {}?",
                engine.name(),
                owners.join(" or ")
            );
        }
    }
    let mut options = Options::new(&known, settings)?;
    if options.find("backend") == Some("ipasir") && options.find("library") == Some("") {
        refuse!("backend=ipasir needs the option `library`, with the path of a shared library");
    }
    if extensions.is_empty() || !engine.searches_classes() {
        return Ok((options, Extensions::default()));
    }
    let mut on = extensions.switched_on(&options);
    on.notes.extend(on.note(&options));
    for (name, promise) in GUARDED {
        let Some(family) = on.lacking(promise) else { continue };
        if options.find(name).is_some_and(|value| value != "false") {
            let note = format!(
                "option `{name}` has no effect: `{family}` does not promise that it is sound"
            );
            if settings.iter().any(|(given, _)| given == name) {
                options.warn(note);
            }
            on.notes.push(format!("`{family}` switches `{name}` off"));
        }
        options = options.with(name, "false");
    }
    Ok((options, on))
}
