//! From a user's settings to the options and extensions of a run.

use std::borrow::Cow;

use super::Registry;
use crate::classes::extend::{Extensions, Promises};
use crate::engine::{Engine, all_options, takes_families};
use crate::model::error::{Result, refuse};
use crate::model::{EngineOption, Options};

/// The options of a search for a class that are sound beside a family's clauses only with a promise.
const GUARDED: [(&str, Promises); 4] = [
    // The second formula of `sat` would need a variable for every whole start.
    ("fill", Promises::PRESOLVE),
    ("symmetry", Promises::SYMMETRY),
    ("early", Promises::EARLY),
    ("presolve", Promises::PRESOLVE),
];

/// The same for an encoding. Its `symmetry` may drop mirror images too, for which there is no promise.
const GUARDED_IN_ENCODINGS: [(&str, Promises); 2] =
    [("symmetry", Promises::VALID), ("presolve", Promises::PRESOLVE)];

/// The names that an engine's options keep whatever an extension is called.
fn own_names(engine: &dyn Engine) -> Vec<Cow<'static, str>> {
    all_options(engine)
        .into_iter()
        .filter(|option| !option.gives_way())
        .map(|option| option.name)
        .collect()
}

/// The extensions that are options of an engine. One that shares a name with an encoding's own option is not.
fn offered(engine: &dyn Engine, extensions: &Extensions) -> Extensions {
    match (engine.searches_classes(), takes_families(engine)) {
        (true, _) => extensions.clone(),
        (_, true) => extensions.without_names(&own_names(engine)),
        _ => Extensions::default(),
    }
}

/// The options of an engine, with those of the extensions if it takes them.
pub(crate) fn options_of(engine: &dyn Engine, extensions: &Extensions) -> Vec<EngineOption> {
    let mut options = [all_options(engine), offered(engine, extensions).options()].concat();
    EngineOption::settle_names(&mut options);
    options
}

pub(crate) fn configure(
    engine: &dyn Engine,
    registry: &Registry,
    extensions: &Extensions,
    settings: &[(String, String)],
) -> Result<(Options, Extensions)> {
    let known = options_of(engine, extensions);
    check_names(engine, registry, extensions, &known, settings)?;
    let mut options = Options::new(&known, settings)?;
    if options.find("backend") == Some("ipasir") && options.find("library") == Some("") {
        refuse!("backend=ipasir needs the option `library`, with the path of a shared library");
    }
    let offered = offered(engine, extensions);
    if offered.is_empty() {
        return Ok((options, Extensions::default()));
    }
    let mut on = offered.switched_on(&options);
    on.notes.extend(on.note(&options));
    for &(name, promise) in
        if engine.searches_classes() { &GUARDED[..] } else { &GUARDED_IN_ENCODINGS }
    {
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

/// Refuses an option that is declared twice, and a setting that is meant for another engine.
fn check_names(
    engine: &dyn Engine,
    registry: &Registry,
    extensions: &Extensions,
    known: &[EngineOption],
    settings: &[(String, String)],
) -> Result<()> {
    let is_twice = |name: &str| known.iter().filter(|option| option.name == name).count() > 1;
    let is_set = |name: &str| settings.iter().any(|(given, _)| given == name);
    let own = own_names(engine);
    for declared in extensions.declared() {
        // Beside an encoding, a clash matters only once the extension is asked for.
        let is_asked_for = is_set(&declared[0].name) && !own.contains(&declared[0].name);
        let clashes = |option: &&EngineOption| match engine.searches_classes() {
            true => is_twice(&option.name),
            false => {
                takes_families(engine)
                    && is_asked_for
                    && (own.contains(&option.name) || is_twice(&option.name))
            }
        };
        if let Some(option) = declared.iter().find(clashes) {
            refuse!(
                "an extension declares the option `{}`, which engine `{}` has already",
                option.name,
                engine.name()
            );
        }
    }
    for (name, _) in settings.iter().filter(|(name, _)| EngineOption::find(known, name).is_none()) {
        let owners = registry
            .engines
            .iter()
            .filter(|other| EngineOption::find(&options_of(&***other, extensions), name).is_some());
        let owners = Vec::from_iter(owners.map(|owner| format!("`--engine {}`", owner.name())));
        if !owners.is_empty() {
            refuse!(
                "engine `{}` has no option `{name}`; did you mean {}?",
                engine.name(),
                owners.join(" or ")
            );
        }
    }
    Ok(())
}
