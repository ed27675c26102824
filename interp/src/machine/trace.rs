//! The course's trace, byte for byte.

use std::fmt::{self, Display, Write};
use std::ops::{ControlFlow, Range};

use super::stack::{Head, Meaning};
use super::value::Ty;
use super::{Observer, State};
use crate::limits;
use crate::outcome::StoreText;
use crate::tree::{Proc, Stmt};

/// Records the trace. A run whose trace passes the size limit ends in `limit`.
#[derive(Debug, Default)]
pub struct Trace {
    pub text: String,
    /// Filled only by [`Trace::with_steps`].
    pub steps: Vec<TracedStep>,
    /// Whether it stops short, at the last state that fitted the size limit.
    pub is_cut: bool,
    keeps_steps: bool,
}

/// Refuses to grow past the size limit, which one state alone could do many times over.
struct Bounded<'t>(&'t mut String);

impl Write for Bounded<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = limits::TRACE_BYTES.saturating_sub(self.0.len());
        if text.len() > room {
            return Err(fmt::Error);
        }
        // Doubling a long trace would hold it twice, and could overshoot the limit.
        if self.0.len() > limits::TRACE_BYTES / 16 {
            self.0.reserve_exact(room);
        }
        self.0.write_str(text)
    }
}

#[derive(Clone, Debug)]
pub struct TracedStep {
    /// Where the state stands in the trace's text.
    pub state: Range<usize>,
    /// The statement whose step ended in it. There is none after the declarations.
    pub statement: Option<String>,
}

impl Trace {
    /// Also keeps which statement led to each state.
    pub fn with_steps() -> Trace {
        Trace { keeps_steps: true, ..Trace::default() }
    }
}

impl Observer for Trace {
    fn step(&mut self, state: State<'_>, stmt: Option<&Stmt>) -> ControlFlow<()> {
        if state.dialect.is_small20() {
            return ControlFlow::Continue(());
        }
        let start = self.text.len();
        if write!(Bounded(&mut self.text), "{state}").is_err() {
            self.text.truncate(start);
            self.is_cut = true;
            return ControlFlow::Break(());
        }
        if self.keeps_steps {
            self.steps
                .push(TracedStep { state: start..self.text.len(), statement: stmt.map(Stmt::to_string) });
        }
        ControlFlow::Continue(())
    }

    fn finished(&mut self, state: State<'_>) {
        if !state.dialect.is_small20() {
            return self.text.push_str("\nSUCCESSFUL_TERMINATION\n");
        }
        let _ = write!(self.text, "{}", Small20State(state));
        if self.keeps_steps {
            self.steps.push(TracedStep { state: 0..self.text.len(), statement: None });
        }
    }
}

impl Display for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\nStack:\n>")?;
        for (position, frame) in self.stack.frames().iter().enumerate().rev() {
            write!(f, "{{{},{},[", head_text(frame.head), position - frame.enclosing)?;
            for (count, (name, meaning)) in self.stack.bindings(position).enumerate() {
                write!(f, "{}{name}/({})", if count == 0 { "" } else { ";\n " }, MeaningText(meaning))?;
            }
            match frame.result {
                None => f.write_str("],:cmdNext:,[N]}\n")?,
                Some(result) if result.ty == Ty::VOID => f.write_str("],:cmdNext:,Null}\n")?,
                Some(result) => writeln!(f, "],:cmdNext:,{}}}", result.cell())?,
            }
        }
        write!(f, "]\nStore:\n{}\n\n", StoreText(self.store))
    }
}

fn head_text(head: Head<'_>) -> &'static str {
    match head {
        Head::Starting | Head::Loop | Head::LoopBlock | Head::Scope => "[N]",
        Head::Block => "[IB]",
        Head::Program(name) | Head::Proc(&Proc { name, .. }) => name.as_str(),
    }
}

struct MeaningText<'p>(Meaning<'p>);

impl Display for MeaningText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Meaning::Constant(value) => write!(f, "{},{}", value.ty, value.cell()),
            Meaning::Variable { loc, ty } => write!(f, "M{ty},L{loc}"),
            Meaning::Array(array) => write!(f, ":M{}[{}],L{}", array.element, array.length, array.first),
            Meaning::Label(_) => f.write_str("lab,:cmd:"),
            Meaning::LoopIndex(loc) => write!(f, "index,L{loc}"),
            Meaning::Region(region) => write!(f, ":cells:,L{}", region.first),
            Meaning::Type(_) => f.write_str(":type:"),
            Meaning::Thunk { .. } => f.write_str(":exp:"),
            Meaning::Proc { proc, frame } => {
                let formals: Vec<_> = proc.formals.iter().map(|formal| formal.ty.to_string()).collect();
                let whole = format!("[{}::{}]", proc.result, formals.join(","));
                let again = if formals.is_empty() { &proc.result.to_string() } else { &whole };
                write!(f, "{whole},${},{again},:fpar:,:cmd:,{}$", proc.name, frame.wrapping_add(1))
            }
        }
    }
}

/// Small20 shows only its final state.
struct Small20State<'m>(State<'m>);

impl Display for Small20State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let State { stack, store, .. } = self.0;
        let bindings = stack.bindings(0).map(|(name, meaning)| match meaning {
            Meaning::Constant(value) => format!("{name}/({}, {})", value.ty, value.cell()),
            Meaning::Variable { loc, ty } => format!("{name}/({ty},L{loc})"),
            Meaning::Array(array) => format!("{name}/({}[{}],L{})", array.element, array.length, array.first),
            other => format!("{name}/({})", MeaningText(other)),
        });
        writeln!(f, "===== Traccia del Programma {} =====", head_text(stack.frames()[0].head))?;
        writeln!(f, "Stack: [{}]", bindings.collect::<Vec<_>>().join("; "))?;
        writeln!(f, "Store: {}", StoreText(store))?;
        writeln!(f, "===== Traccia: Fine =====")
    }
}
