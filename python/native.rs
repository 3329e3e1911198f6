//! The native part of the Python package. It moves text across, and the package's Python does the rest.

use std::ffi::OsString;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pidcert::{Error, Spec, binding};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

// A row of an audit makes hundreds of small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;
const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

pyo3::import_exception!(pidcert._errors, SpecError);

type Pause<'a> = &'a (dyn Fn() + Sync);

fn refusal(error: Error) -> PyErr {
    SpecError::new_err((
        error.message().to_owned(),
        error.line(),
        error.column(),
        error.help().map(str::to_owned),
    ))
}

/// Works on another thread, without the interpreter's lock. After Ctrl-C it returns at once, and the work ends at its
/// next pause.
fn interruptibly<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Pause) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let is_stopped = Arc::new(AtomicBool::new(false));
    let seen_by_the_work = is_stopped.clone();
    let pause = move || {
        if seen_by_the_work.load(Ordering::Relaxed) {
            resume_unwind(Box::new(()));
        }
    };
    let (sender, receiver) = channel();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work(&pause))))?;
    let receiver = Mutex::new(receiver);
    loop {
        let wait = || {
            receiver.lock().map_or(Err(RecvTimeoutError::Disconnected), |it| it.recv_timeout(BETWEEN_CHECKS))
        };
        match py.detach(wait) {
            Ok(outcome) => return outcome.map_err(refusal),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("pidcert failed, which is a bug in it"));
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| is_stopped.store(true, Ordering::Relaxed))?
            }
        }
    }
}

#[pyclass(frozen)]
struct Report(Arc<pidcert::Report>);

#[pymethods]
impl Report {
    fn json(&self) -> String {
        self.0.to_json()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn certificate(&self) -> String {
        self.0.certificate()
    }

    fn page(&self, py: Python) -> PyResult<String> {
        let report = self.0.clone();
        interruptibly(py, move |_| binding::page(&report))
    }
}

#[pyfunction]
fn run(py: Python, spec: Vec<u8>, values: Vec<(String, String)>) -> PyResult<Report> {
    interruptibly(py, move |pause| {
        let mut spec = Spec::from_bytes(&spec)?;
        for (name, value) in &values {
            spec = spec.set(name, value);
        }
        Ok(Report(Arc::new(binding::run(&spec, pause)?)))
    })
}

/// Each input's name, and whether it has a default.
#[pyfunction]
fn inputs(py: Python, spec: Vec<u8>) -> PyResult<Vec<(String, bool)>> {
    interruptibly(py, move |_| Ok(binding::inputs(&Spec::from_bytes(&spec)?)))
}

/// The verdict and the JSON of each row.
#[pyfunction]
fn audit(py: Python, spec: Vec<u8>, rows: Vec<Vec<Option<String>>>) -> PyResult<Vec<(&'static str, String)>> {
    interruptibly(py, move |pause| {
        Ok(binding::audit(&binding::Rows::new(Spec::from_bytes(&spec)?, &rows)?, &rows, pause))
    })
}

/// Whether it holds, its verdict, its flaws, and all that as text.
#[pyfunction]
fn verify(py: Python, certificate: Vec<u8>) -> PyResult<(bool, Option<String>, Vec<String>, String)> {
    interruptibly(py, move |_| {
        let found = pidcert::verify(&certificate)?;
        Ok((
            found.holds(),
            found.verdict().map(|it| binding::word(it).to_owned()),
            found.flaws().to_vec(),
            found.to_string(),
        ))
    })
}

/// The JSON, the spec and the page.
#[pyfunction]
fn fit(py: Python, rows: Vec<[f64; 3]>, model: Option<String>, is_in_seconds: bool) -> PyResult<[String; 3]> {
    interruptibly(py, move |_| binding::fit(&rows, model.as_deref(), is_in_seconds.then_some("sec")))
}

#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| binding::command_line(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Report>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(inputs, module)?)?;
    module.add_function(wrap_pyfunction!(audit, module)?)?;
    module.add_function(wrap_pyfunction!(verify, module)?)?;
    module.add_function(wrap_pyfunction!(fit, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
