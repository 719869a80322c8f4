//! Any incremental solver, from a shared library with the IPASIR interface (Balyo, Biere, Iser and Sinz 2016).

// Calls into C.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::collections::btree_map::{BTreeMap, Entry};
use std::ffi::{c_int, c_void};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use libloading::Library;

use super::{Backend, Clauses};
use crate::classes::partial::{Lit, Model};
use crate::support::budget::{Budget, Limits, Stop};

const SATISFIABLE: c_int = 10;
const UNSATISFIABLE: c_int = 20;
/// A solver that asks from another thread cannot pause. It is stopped after this time, and then twice as long.
const FIRST_TURN: Duration = Duration::from_millis(20);

type Handle = *mut c_void;
type Terminate = extern "C" fn(*mut c_void) -> c_int;

/// The functions are valid while the library is loaded.
struct Interface {
    init: unsafe extern "C" fn() -> Handle,
    release: unsafe extern "C" fn(Handle),
    add: unsafe extern "C" fn(Handle, i32),
    /// Only a search over heights needs it, and can do without.
    assume: Option<unsafe extern "C" fn(Handle, i32)>,
    solve: unsafe extern "C" fn(Handle) -> c_int,
    val: unsafe extern "C" fn(Handle, i32) -> i32,
    set_terminate: unsafe extern "C" fn(Handle, *mut c_void, Terminate),
    _library: Library,
}

impl Interface {
    /// A library stays loaded: a search may make thousands of solvers.
    fn of(path: &str) -> Result<Arc<Self>, String> {
        static LOADED: Mutex<BTreeMap<PathBuf, Arc<Interface>>> = Mutex::new(BTreeMap::new());
        // The loader would look for a bare name in the system's folders only.
        let path = std::fs::canonicalize(path).map_err(|fault| fault.to_string())?;
        Ok(match LOADED.lock().unwrap_or_else(PoisonError::into_inner).entry(path) {
            Entry::Occupied(loaded) => loaded.get().clone(),
            Entry::Vacant(place) => {
                let interface = Arc::new(Self::load(place.key())?);
                place.insert(interface).clone()
            }
        })
    }

    fn load(path: &Path) -> Result<Self, String> {
        fn function<T: Copy>(library: &Library, name: &str) -> Result<T, String> {
            // SAFETY: each type is the one that `ipasir.h` gives to the name.
            unsafe { library.get::<T>(name) }
                .map(|symbol| *symbol)
                .map_err(|_| format!("it has no function `{name}`, so it is no IPASIR solver"))
        }
        // SAFETY: loading runs the library's code, which is what its user has asked for.
        let library = unsafe { Library::new(path) }.map_err(|fault| {
            format!(
                "it is no shared library for this machine ({})",
                std::error::Error::source(&fault).unwrap_or(&fault)
            )
        })?;
        Ok(Self {
            init: function(&library, "ipasir_init")?,
            release: function(&library, "ipasir_release")?,
            add: function(&library, "ipasir_add")?,
            assume: function(&library, "ipasir_assume").ok(),
            solve: function(&library, "ipasir_solve")?,
            val: function(&library, "ipasir_val")?,
            set_terminate: function(&library, "ipasir_set_terminate")?,
            _library: library,
        })
    }
}

/// Why a file will not do, if so.
pub(super) fn check(path: &str) -> Result<(), String> {
    Interface::of(path).map(drop)
}

/// What the solver's callback works with. IPASIR lets the solver call it on any thread.
///
/// On our own thread, its questions whether to stop are its measure of work, though the interface does not say how
/// often they come. A budget must not leave its thread, so on any other the callback only reads the clock.
struct Meter {
    own_thread: ThreadId,
    /// These two are for our own thread alone.
    budget: Budget,
    step_cost: Cell<u64>,
    shared: SharedMeter,
}

struct SharedMeter {
    limits: Limits,
    /// The wall time of one call of the solver, after which our thread charges it to the budget.
    turn_ends: Mutex<Instant>,
    is_asked: AtomicBool,
}

impl SharedMeter {
    fn turn_ends(&self) -> MutexGuard<'_, Instant> {
        self.turn_ends.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

extern "C" fn should_stop(meter: *mut c_void) -> c_int {
    let meter = meter.cast::<Meter>().cast_const();
    // SAFETY: this is the box that `Ipasir` keeps until it has released the solver. Any thread may read these two fields.
    let (own_thread, shared) = unsafe { ((*meter).own_thread, &(*meter).shared) };
    if thread::current().id() != own_thread {
        shared.is_asked.store(true, Ordering::Relaxed);
        return (Instant::now() > *shared.turn_ends() || shared.limits.reached().is_some()).into();
    }
    // SAFETY: as above, and this is the thread that the other fields belong to.
    let Meter { budget, step_cost, .. } = unsafe { &*meter };
    budget.spend(step_cost.get()).and_then(|()| budget.poll()).is_err().into()
}

pub(super) struct Ipasir {
    solver: Handle,
    interface: Arc<Interface>,
    meter: Box<Meter>,
    /// Whether each variable has occurred in a clause. A solver need not know the value of one that is in no clause.
    is_named: Vec<bool>,
    assumption: Option<Lit>,
    clauses: u64,
}

impl Ipasir {
    pub fn new(path: &str, budget: &Budget) -> Result<Self, Stop> {
        let interface = Interface::of(path)
            .map_err(|cause| Stop::Declined(format!("cannot load {path}: {cause}")))?;
        let shared = SharedMeter {
            limits: budget.limits(),
            turn_ends: Instant::now().into(),
            is_asked: false.into(),
        };
        let meter = Box::new(Meter {
            own_thread: thread::current().id(),
            budget: budget.clone(),
            step_cost: Cell::new(0),
            shared,
        });
        // SAFETY: it takes no argument.
        let solver = unsafe { (interface.init)() };
        if solver.is_null() {
            return Err(Stop::Declined(format!("{path} could not make a solver")));
        }
        // SAFETY: the meter outlives the solver, and does not move.
        unsafe {
            (interface.set_terminate)(
                solver,
                std::ptr::from_ref(&*meter).cast_mut().cast(),
                should_stop,
            )
        };
        Ok(Self { solver, interface, meter, is_named: vec![false], assumption: None, clauses: 0 })
    }

    /// The solver's answer as IPASIR codes it. The time that other threads have watched counts as work.
    fn solve_in_turns(&self) -> Result<c_int, Stop> {
        let Meter { budget, shared, .. } = &*self.meter;
        let mut turn = FIRST_TURN;
        loop {
            let start = Instant::now();
            let allowed = turn.min(Duration::from_nanos(budget.work_before_limit()));
            *shared.turn_ends() = start + allowed;
            if let Some((assume, lit)) = self.interface.assume.zip(self.assumption) {
                // SAFETY: an assumption may be added in any state.
                unsafe { assume(self.solver, lit) };
            }
            // SAFETY: `solve` may be called in any state.
            let answer = unsafe { (self.interface.solve)(self.solver) };
            if !shared.is_asked.swap(false, Ordering::Relaxed) {
                return Ok(answer);
            }
            let used = start.elapsed();
            let charged = budget.spend(used.as_nanos() as u64).and_then(|()| budget.poll());
            if [SATISFIABLE, UNSATISFIABLE].contains(&answer) || (charged.is_ok() && used < allowed)
            {
                return Ok(answer);
            }
            charged?;
            turn = turn.saturating_mul(2);
        }
    }
}

impl Drop for Ipasir {
    fn drop(&mut self) {
        // SAFETY: this is the last use of the solver.
        unsafe { (self.interface.release)(self.solver) }
    }
}

impl Clauses for Ipasir {
    fn new_variables(&mut self, count: usize) -> Lit {
        let first = self.is_named.len();
        self.is_named.resize(first + count, false);
        first as Lit
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clauses += 1;
        clause.iter().for_each(|lit| self.is_named[lit.unsigned_abs() as usize] = true);
        // SAFETY: a clause may be added in any state.
        clause
            .iter()
            .chain(&[0])
            .for_each(|&lit| unsafe { (self.interface.add)(self.solver, lit) });
    }
}

impl Backend for Ipasir {
    fn solve(&mut self) -> Result<Option<Model>, Stop> {
        self.meter.budget.spend(100_000)?;
        self.meter.step_cost.set(3_000 + 2 * self.is_named.len() as u64);
        match self.solve_in_turns()? {
            // SAFETY: `val` may be called once the solver has said "satisfiable".
            SATISFIABLE => Ok(Some(
                (0..)
                    .zip(&self.is_named)
                    .map(|(variable, &is_named)| {
                        is_named && unsafe { (self.interface.val)(self.solver, variable) } > 0
                    })
                    .collect(),
            )),
            UNSATISFIABLE => Ok(None),
            _ => Err(self
                .meter
                .budget
                .poll()
                .err()
                .unwrap_or(Stop::Declined("the IPASIR solver gave up".into()))),
        }
    }

    fn can_assume(&self) -> bool {
        self.interface.assume.is_some()
    }

    fn assume(&mut self, lit: Option<Lit>) {
        self.assumption = lit;
    }

    fn counts(&self) -> Vec<(&'static str, u64)> {
        vec![("clauses", self.clauses)]
    }
}
