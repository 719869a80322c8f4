//! A Python function as a family of clauses, a branching rule or an encoding.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use packclass::embedding::{self, ClassCopier, Permit};
use packclass::{
    Brancher, Cuts, Decoded, Encoding, EngineOption, Features, Options, Problem, Promises,
    Separator, Supplied,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::Error;
use crate::literal::{Literal, Soft, Starts, Sum, literals};
use crate::view::{Model, PartialClass, Task, WholeProblem, Writing};

/// A long run of clauses looks at the search's limits after so many.
const CLAUSES_PER_LOOK: usize = 256;

/// The first exception that an extension has raised in a search.
#[derive(Clone, Default)]
pub struct Failure(Arc<Mutex<Option<PyErr>>>);

impl Failure {
    pub fn take(&self) -> PyResult<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    /// Calls Python. From 3.14 on it frees objects, and sees deep recursion, only on the thread's own stack.
    /// An exception unwinds to the search, which takes that as the end of it.
    pub fn guard<T>(&self, call: impl FnOnce(Python) -> PyResult<T> + Send) -> T {
        let described = embedding::on_thread_stack(|| {
            Python::attach(|py| {
                py.check_signals().and_then(|()| call(py)).map_err(|error| {
                    let message = error.to_string();
                    self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                    message
                })
            })
        });
        described.unwrap_or_else(|message| std::panic::resume_unwind(Box::new(message)))
    }
}

/// The attributes of an `Extension` in Python.
#[derive(FromPyObject)]
pub struct Definition {
    name: String,
    summary: String,
    function: Option<Py<PyAny>>,
    start: Option<Py<PyAny>>,
    decode: Option<Py<PyAny>>,
    lower: Option<Py<PyAny>>,
    link: Option<Py<PyAny>>,
    refine: Option<Py<PyAny>>,
    choose: Option<Py<PyAny>>,
    /// The function for each problem that the encoding states as a whole.
    pub problems: HashMap<String, Py<PyAny>>,
    keeps_all_packings: bool,
    pub options: Py<PyDict>,
    pub promises: Vec<String>,
    pub handles: Vec<String>,
    pub supplied: Vec<String>,
    whole_only: bool,
}

pub struct Callback {
    pub definition: Arc<Definition>,
    pub options: Vec<EngineOption>,
    pub promises: Promises,
    pub handles: Features,
    pub supplied: Supplied,
    pub failure: Failure,
    /// The task and the copier of the search that has started.
    pub search: Option<(Arc<Py<Task>>, ClassCopier)>,
}

/// An encoding is cloned in mid-search so that a height can be taken back. Its state must then go back too.
impl Clone for Callback {
    fn clone(&self) -> Self {
        let search = self.search.as_ref().map(|(_, copier)| {
            let task =
                self.with_task(|task| Py::new(task.py(), task.get().with_copied_state(task.py())?));
            (Arc::new(task), copier.clone())
        });
        self.with_search(search)
    }
}

/// What a call has given, in a form that needs no interpreter.
#[derive(Default)]
struct Given {
    clauses: Vec<Vec<packclass::Literal>>,
    sums: Vec<Sum>,
    starts: Vec<Starts>,
    soft: Vec<Soft>,
    counts: Vec<(String, u64)>,
}

impl Given {
    fn read(&mut self, clauses: &Bound<PyAny>, task: &Task) -> PyResult<()> {
        for clause in
            (!clauses.is_none()).then(|| clauses.try_iter()).transpose()?.into_iter().flatten()
        {
            let clause = clause?;
            if let Ok(sum) = clause.cast::<Sum>() {
                self.sums.push(sum.get().clone());
            } else if let Ok(starts) = clause.cast::<Starts>() {
                self.starts.push(starts.get().clone());
            } else if let Ok(soft) = clause.cast::<Soft>() {
                self.soft.push(soft.get().clone());
            } else {
                self.clauses.push(literals(&clause)?);
            }
            if self.clauses.len().is_multiple_of(CLAUSES_PER_LOOK)
                && task.writing().permit.as_ref().is_some_and(Permit::has_expired)
            {
                break;
            }
        }
        Ok(())
    }
}

impl Callback {
    fn with_search(&self, search: Option<(Arc<Py<Task>>, ClassCopier)>) -> Self {
        Self {
            definition: self.definition.clone(),
            options: self.options.clone(),
            failure: self.failure.clone(),
            search,
            ..*self
        }
    }

    fn begin(&mut self, task: &packclass::Task, options: &Options) {
        let task = self.failure.guard(|py| {
            Py::new(py, Task::new(task, Some(options), self.definition.options.bind(py))?)
        });
        self.search = Some((Arc::new(task), ClassCopier::default()));
    }

    fn with_task<T>(&self, call: impl FnOnce(&Bound<Task>) -> PyResult<T> + Send) -> T {
        self.failure.guard(|py| {
            call(
                self.search
                    .as_ref()
                    .ok_or_else(|| Error::new_err("the search has not started"))?
                    .0
                    .bind(py),
            )
        })
    }

    /// `cuts` can pause the search, which must not happen while it holds the interpreter. So it is written to afterwards.
    fn write(
        &self,
        cuts: &mut Cuts,
        call: impl FnOnce(&Bound<Task>, &mut Given) -> PyResult<()> + Send,
    ) {
        let permit = Permit::new(cuts);
        let mut given = Given::default();
        let Writing { permit, declined } = self.with_task(|task| {
            task.get().writing().permit = Some(permit);
            let called = call(task, &mut given);
            let writing = std::mem::take(&mut *task.get().writing());
            called.map(|()| writing)
        });
        permit.into_iter().for_each(|permit| permit.settle(cuts));
        declined.into_iter().for_each(|reason| cuts.decline(reason));
        for Starts { axis, index, starts } in given.starts {
            cuts.restrict_starts(axis, index, starts);
        }
        given.clauses.into_iter().for_each(|clause| cuts.add(clause));
        given.soft.into_iter().for_each(|soft| cuts.add_soft(soft.weight, soft.clause));
        given.sums.into_iter().for_each(|sum| sum.write(cuts));
        given.counts.into_iter().for_each(|(name, count)| cuts.count(&name, count));
    }

    fn write_up_front(&mut self, task: &packclass::Task, options: &Options, cuts: &mut Cuts) {
        self.begin(task, options);
        if let Some(start) = &self.definition.start {
            self.write(cuts, |task, given| {
                given.read(&start.bind(task.py()).call1((task,))?, task.get())
            });
        }
    }
}

/// The methods that the three kinds of extension have alike.
macro_rules! description {
    () => {
        fn name(&self) -> &str {
            &self.definition.name
        }

        fn summary(&self) -> &str {
            &self.definition.summary
        }

        fn options(&self) -> Vec<EngineOption> {
            self.options.clone()
        }
    };
}

impl Separator for Callback {
    description!();

    fn promises(&self) -> Promises {
        self.promises
    }

    fn handles(&self) -> Features {
        self.handles
    }

    fn whole_only(&self) -> bool {
        self.definition.whole_only
    }

    fn start(&mut self, task: &packclass::Task, options: &Options, cuts: &mut Cuts) {
        self.write_up_front(task, options, cuts);
    }

    fn separate(&mut self, class: &packclass::PartialClass, cuts: &mut Cuts) {
        let Some((function, search)) = self.definition.function.as_ref().zip(self.search.as_mut())
        else {
            return cuts.no_lazy_clauses();
        };
        let class = search.1.class(class);
        self.write(cuts, |task, given| {
            let view = Bound::new(task.py(), PartialClass::new(class, task))?;
            given.read(&function.bind(task.py()).call1((&view,))?, task.get())?;
            for (name, count) in view.get().counts.bind(task.py()) {
                given.counts.push((name.extract()?, count.extract()?));
            }
            Ok(())
        });
    }
}

impl Brancher for Callback {
    description!();

    fn start(&mut self, task: &packclass::Task, options: &Options) {
        // An encoding's rule goes on with the encoding's task.
        if self.definition.choose.is_some() {
            return;
        }
        self.begin(task, options);
        if let Some(start) = &self.definition.start {
            self.with_task(|task| start.bind(task.py()).call1((task,)).map(drop));
        }
    }

    fn choose(&mut self, class: &packclass::PartialClass) -> Option<packclass::Literal> {
        let function = self.definition.choose.as_ref().or(self.definition.function.as_ref())?;
        let class = self.search.as_mut()?.1.class(class);
        let choice: Option<Literal> = self.with_task(|task| {
            Ok(function.bind(task.py()).call1((PartialClass::new(class, task),))?.extract()?)
        });
        choice.map(|choice| choice.0)
    }
}

impl Encoding for Callback {
    description!();

    fn handles(&self) -> Features {
        self.handles
    }

    fn supplied(&self, _: &Options) -> Supplied {
        self.supplied
    }

    fn encode(&mut self, task: &packclass::Task, options: &Options, cuts: &mut Cuts) {
        self.write_up_front(task, options, cuts);
    }

    fn decode(&self, model: &packclass::Model) -> Decoded {
        let Some(decode) = &self.definition.decode else { return Decoded::Class };
        let values = ClassCopier::model(model);
        self.with_task(|task| {
            let decoded =
                decode.bind(task.py()).call1((Model { task: task.clone().unbind(), values },))?;
            if !decoded.get_item(0).is_ok_and(|first| first.is_instance_of::<PyDict>()) {
                return decoded.extract().map(Decoded::Corners);
            }
            let containers: Vec<BTreeMap<usize, Vec<u128>>> = decoded.extract()?;
            Ok(Decoded::Containers(containers.into_iter().map(Vec::from_iter).collect()))
        })
    }

    fn link(&mut self, _: &packclass::Task, cuts: &mut Cuts) {
        if let Some(link) = &self.definition.link {
            self.write(cuts, |task, given| {
                given.read(&link.bind(task.py()).call1((task,))?, task.get())
            });
        }
    }

    fn keeps_all_packings(&self) -> bool {
        self.definition.keeps_all_packings
    }

    fn propagate(&mut self, class: &packclass::PartialClass, cuts: &mut Cuts) {
        self.separate(class, cuts);
    }

    fn refine(&mut self, model: &packclass::Model, cuts: &mut Cuts) {
        let Some(refine) = &self.definition.refine else { return cuts.no_lazy_clauses() };
        // An exception about values that are no model would hide the reason for the refusal.
        if embedding::is_probe(cuts) {
            return;
        }
        let values = ClassCopier::model(model);
        self.write(cuts, |task, given| {
            let model = Model { task: task.clone().unbind(), values };
            given.read(&refine.bind(task.py()).call1((model,))?, task.get())
        });
    }

    fn brancher(&self) -> Option<Box<dyn Brancher>> {
        self.definition
            .choose
            .as_ref()
            .map(|_| Box::new(self.with_search(self.search.clone())) as _)
    }

    fn states(&self, problem: Problem, _: &Options) -> bool {
        self.definition.problems.contains_key(&problem.to_string())
    }

    fn encode_problem(
        &mut self,
        whole: &packclass::WholeProblem,
        options: &Options,
        cuts: &mut Cuts,
    ) {
        self.begin(whole.task(), options);
        let encode = &self.definition.problems[&whole.problem().to_string()];
        self.write(cuts, |task, given| {
            given
                .read(&encode.bind(task.py()).call1((WholeProblem::new(whole, task),))?, task.get())
        });
    }

    fn lower(&mut self, _: &packclass::Task, side: u128, cuts: &mut Cuts) -> bool {
        let Some(lower) = &self.definition.lower else { return false };
        self.write(cuts, |task, given| {
            given.read(&lower.bind(task.py()).call1((task, side))?, task.get())
        });
        true
    }
}
