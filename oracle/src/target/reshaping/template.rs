//! An OCaml value with numbered gaps. The same template builds a value from operands, and takes one apart.

use std::borrow::Cow;

use itertools::Itertools;
use small21_interp::Name;
use small21_interp::term::{Con, Sort, Term, TermKind};
use small21_interp::tree::INT_MIN;

/// A procedure has most: its type, name, formals, declarations and statements.
const MOST_OPERANDS: usize = 5;

pub(super) type Operands<T> = [Option<T>; MOST_OPERANDS];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Template {
    Operand(usize),
    /// One less than the operand, which is an array's length.
    LastIndex(usize),
    Int(i64),
    EmptyText,
    /// A string that nothing else in the program has.
    FreshName,
    Con(Name, Vec<Template>),
    Tuple(Vec<Template>),
    List(Vec<Template>),
    Parameters(Box<Parameters>),
}

/// How a file holds formals or arguments.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Parameters {
    pub operand: usize,
    pub course: CourseParameters,
    /// Its gaps are the operands of one `FP` or `AP`. In a chain, one more gap holds the later items.
    pub item: Template,
    /// What ends the chain. Nothing, in an OCaml list.
    pub end: Option<Template>,
}

/// How the course holds them: one `item` or `end`, or with `multiparam` a chain of `link`s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CourseParameters {
    pub item: Con,
    pub end: Con,
    pub link: Option<Con>,
}

pub(super) fn node(con: Con, parts: Vec<Term>) -> Term {
    TermKind::Con(con.name().into(), parts).into()
}

impl CourseParameters {
    pub fn of(sort: Sort) -> Option<CourseParameters> {
        let (item, end, link) = match sort {
            Sort::Fpars => (Con::Fp, Con::Efp, None),
            Sort::Apars => (Con::Ap, Con::Eap, None),
            Sort::SeqFpars => (Con::Fp, Con::Esfp, Some(Con::Sfp)),
            Sort::SeqApars => (Con::Ap, Con::Esap, Some(Con::Sap)),
            _ => return None,
        };
        Some(CourseParameters { item, end, link })
    }

    pub fn constructors(self) -> impl Iterator<Item = Con> {
        [self.item, self.end].into_iter().chain(self.link)
    }

    /// The gap that holds the later items of a chain.
    pub fn rest(self) -> usize {
        self.item.operands().len()
    }

    fn split(self, mut whole: &Term) -> Vec<&[Term]> {
        if self.link.is_none() {
            return Some(whole.parts()).filter(|parts| !parts.is_empty()).into_iter().collect();
        }
        let mut items = Vec::new();
        while let [first, rest] = whole.parts() {
            items.push(first.parts());
            whole = rest;
        }
        items
    }

    /// Nothing, if the dialect has no room for so many.
    fn join(self, items: Vec<Vec<Term>>) -> Option<Term> {
        let (mut items, end) =
            (items.into_iter().map(|parts| node(self.item, parts)), node(self.end, vec![]));
        match self.link {
            Some(link) => Some(items.rfold(end, |rest, item| node(link, vec![item, rest]))),
            None => (items.len() <= 1).then(|| items.next().unwrap_or(end)),
        }
    }
}

impl Template {
    pub fn constant(name: &str) -> Template {
        Template::Con(name.into(), Vec::new())
    }

    pub fn parts(&self) -> &[Template] {
        match self {
            Template::Con(_, parts) | Template::Tuple(parts) | Template::List(parts) => parts,
            _ => &[],
        }
    }

    /// This template and all inside it, in prefix order.
    pub fn nodes(&self) -> Vec<&Template> {
        let inner = match self {
            Template::Parameters(it) => [&it.item].into_iter().chain(&it.end).collect(),
            _ => self.parts().iter().collect::<Vec<_>>(),
        };
        [self].into_iter().chain(inner.into_iter().flat_map(Template::nodes)).collect()
    }

    pub fn constructors(&self) -> impl Iterator<Item = Name> {
        self.nodes()
            .into_iter()
            .filter_map(|it| if let Template::Con(name, _) = it { Some(*name) } else { None })
    }

    /// What stands in the gaps, if the term has this template. A marked node has none.
    pub fn take_apart<'t>(&self, term: &'t Term) -> Option<Operands<Cow<'t, Term>>> {
        let mut operands = Operands::default();
        self.matches(term, &mut operands).then_some(operands)
    }

    fn matches<'t>(&self, term: &'t Term, operands: &mut Operands<Cow<'t, Term>>) -> bool {
        let mut all = |templates: &[Template], terms: &'t [Term]| {
            templates.len() == terms.len()
                && templates.iter().zip(terms).all(|(template, term)| template.matches(term, operands))
        };
        let (gap, value) = match (self, &term.kind) {
            (Template::Operand(gap), _) => (gap, Cow::Borrowed(term)),
            (Template::LastIndex(gap), TermKind::Int(last)) => {
                (gap, Cow::Owned(TermKind::Int(last + 1).into()))
            }
            (Template::Parameters(parameters), _) => match parameters.take_apart(term) {
                Some(whole) => (&parameters.operand, Cow::Owned(whole)),
                None => return false,
            },
            (Template::Con(own, templates), TermKind::Con(name, terms)) => {
                // OCaml's own truth values are read in either spelling.
                let is_same = own == name
                    || (templates.is_empty()
                        && matches!(own.as_str(), "true" | "false")
                        && own.eq_ignore_ascii_case(name));
                return is_same && !term.span.is_mark() && all(templates, terms);
            }
            (Template::Tuple(templates), TermKind::Tuple(terms))
            | (Template::List(templates), TermKind::List(terms)) => {
                return all(templates, terms);
            }
            (Template::Int(own), TermKind::Int(number)) => return own == number,
            (Template::EmptyText, TermKind::String(text)) => return text.is_empty(),
            _ => return false,
        };
        operands[*gap] = Some(value);
        true
    }

    /// `names` counts the fresh names that the program has so far.
    pub fn build(&self, operands: &mut Operands<Term>, names: &mut usize) -> Term {
        let mut take =
            |gap: usize| operands[gap].take().expect("both templates of a mapping have each gap once");
        Term::from(match self {
            Template::Operand(gap) => return take(*gap),
            Template::Parameters(parameters) => return parameters.build(&take(parameters.operand), names),
            Template::LastIndex(gap) => match take(*gap).kind {
                TermKind::Int(length) => TermKind::Int((length - 1).max(INT_MIN)),
                ref other => other.clone(),
            },
            Template::Int(number) => TermKind::Int(*number),
            Template::EmptyText => TermKind::String("".into()),
            Template::FreshName => {
                *names += 1;
                TermKind::String(format!("name{names}_").as_str().into())
            }
            Template::Con(_, templates) | Template::Tuple(templates) | Template::List(templates) => {
                let parts = templates.iter().map(|template| template.build(operands, names)).collect();
                match self {
                    Template::Con(name, _) => TermKind::Con(*name, parts),
                    Template::Tuple(_) => TermKind::Tuple(parts),
                    _ => TermKind::List(parts),
                }
            }
        })
    }

    /// As OCaml would write it, with a word for each gap.
    pub fn show(&self, words: &[String]) -> String {
        let all = |separator| self.parts().iter().map(|part| part.show(words)).join(separator);
        match self {
            Template::Operand(gap) => words[*gap].clone(),
            Template::LastIndex(gap) => format!("{} - 1", words[*gap]),
            Template::Int(number) => number.to_string(),
            Template::EmptyText => "\"\"".to_owned(),
            Template::FreshName => "\"name1_\"".to_owned(),
            Template::Con(name, parts) if parts.is_empty() => name.to_string(),
            Template::Con(name, _) => match all(", ") {
                only if !only.contains(' ') => format!("{name} {only}"),
                several => format!("{name} ({several})"),
            },
            Template::Tuple(_) => format!("({})", all(", ")),
            Template::List(_) => format!("[{}]", all("; ")),
            Template::Parameters(parameters) => {
                let mut words = words_for(parameters.course.item.operands());
                words.push("…".to_owned());
                let item = parameters.item.show(&words);
                if parameters.end.is_some() { item } else { format!("[{item}; …]") }
            }
        }
    }
}

impl Parameters {
    /// The same items, as the course holds them.
    fn take_apart(&self, mut term: &Term) -> Option<Term> {
        let own = |parts: Operands<Cow<Term>>| {
            parts.into_iter().take(self.course.rest()).flatten().map(Cow::into_owned).collect()
        };
        let mut items = Vec::new();
        match (&self.end, &term.kind) {
            (None, TermKind::List(list)) => {
                items = list.iter().map(|item| self.item.take_apart(item).map(own)).collect::<Option<_>>()?;
            }
            (None, _) => return None,
            (Some(end), _) => {
                while end.take_apart(term).is_none() {
                    let mut parts = self.item.take_apart(term)?;
                    let rest = parts[self.course.rest()].take();
                    items.push(own(parts));
                    let Some(Cow::Borrowed(rest)) = rest else { break };
                    term = rest;
                }
            }
        }
        self.course.join(items)
    }

    fn build(&self, whole: &Term, names: &mut usize) -> Term {
        let items = self.course.split(whole).into_iter();
        let items =
            items.map(|parts| -> Operands<Term> { std::array::from_fn(|gap| parts.get(gap).cloned()) });
        let Some(end) = &self.end else {
            return TermKind::List(items.map(|mut parts| self.item.build(&mut parts, names)).collect())
                .into();
        };
        let end = end.build(&mut Operands::default(), names);
        items.rfold(end, |rest, mut parts| {
            parts[self.course.rest()] = Some(rest);
            self.item.build(&mut parts, names)
        })
    }
}

/// A word for each operand, numbered where two have one sort.
pub(super) fn words_for(sorts: &[Sort]) -> Vec<String> {
    let word = |(position, sort): (usize, &Sort)| {
        let word = match sort {
            Sort::Ide => "x",
            Sort::Num => "n",
            Sort::Bool => "b",
            Sort::Tye => "t",
            Sort::Dcl => "d",
            Sort::Ppf => "mode",
            Sort::Fpars | Sort::SeqFpars => "formals",
            Sort::Apars | Sort::SeqApars => "arguments",
            Sort::Exp => "e",
            Sort::Stm => "s",
            Sort::Cmd => "c",
            _ => "body",
        };
        let count = |sorts: &[Sort]| sorts.iter().filter(|other| *other == sort).count();
        if count(sorts) == 1 { word.to_owned() } else { format!("{word}{}", count(&sorts[..=position])) }
    };
    sorts.iter().enumerate().map(word).collect()
}
