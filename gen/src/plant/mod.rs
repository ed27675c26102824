//! Plants one error in a program that is otherwise well-typed.
//!
//! A planter makes one construct, and lists that construct's checks in their order. The planned
//! error's check fails, those before it pass, and those after it may fail too. So the prediction
//! holds, and an interpreter that checks in another order gives itself away.

mod calls;
mod decl;
mod expr;
mod parts;
mod second_call;
mod stmt;

use arbitrary::Unstructured;
use enumset::EnumSet;
use small21_interp::tree::{Block, Command, Decl, Expr, Span, Stmt, StmtKind};
use small21_interp::{Error, Needs};

use crate::Choices;
use crate::rules::{Builder, FrameKind, Sort, Tables, Unit};

pub(crate) const UNITS: [&Unit; 5] =
    [&decl::UNIT, &expr::UNIT, &stmt::UNIT, &calls::UNIT, &second_call::UNIT];

/// Makes the faulty construct, or gives up if it cannot stand at this point.
type Emit<Node> = fn(&mut Builder, &mut Defects) -> Option<Node>;

#[derive(Clone, Copy)]
pub(crate) enum Site {
    Decl(Emit<Decl>),
    Stmt(Emit<Stmt>),
    Expr(Emit<Expr>),
    Place(Emit<Expr>),
    /// It marks the failing statement itself.
    Segment(Emit<Vec<Command>>),
}

pub(crate) struct Planter {
    pub needs: Needs,
    pub checks: &'static [Error],
    site: Site,
    /// It calls [`Defects::operand`] for something that is evaluated before any of its checks.
    evaluates_first: bool,
}

impl Planter {
    pub const fn new(checks: &'static [Error], site: Site) -> Planter {
        Planter { needs: Needs::Nothing, checks, site, evaluates_first: false }
    }

    pub const fn only(self, needs: Needs) -> Planter {
        Planter { needs, ..self }
    }

    pub const fn evaluating_first(self) -> Planter {
        Planter { evaluates_first: true, ..self }
    }
}

/// What is to be wrong with one construct.
pub(crate) struct Defects {
    /// The first check that fails.
    pub first: Error,
    all: EnumSet<Error>,
    /// A failing operand, which then comes before every check.
    failing_operand: Option<Expr>,
}

impl Defects {
    pub fn has(&self, error: Error) -> bool {
        self.all.contains(error)
    }

    pub fn has_failing_operand(&self) -> bool {
        self.failing_operand.is_some()
    }

    /// The operand that the construct evaluates before its checks.
    pub fn operand(&mut self, sound: impl FnOnce() -> Expr) -> Expr {
        self.failing_operand.take().unwrap_or_else(sound)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    error: Error,
    planter: &'static Planter,
    /// Another faulty construct, around the planted expression, whose checks never get their turn.
    decoy: Option<&'static Planter>,
    /// How many suitable spots to pass first.
    wait: usize,
}

impl Plan {
    pub fn new(error: Error, tables: &Tables, bytes: &mut Unstructured<'_>) -> Option<Plan> {
        let planter = choose(tables, bytes, |planter| planter.checks.contains(&error))?;
        let wants_decoy = matches!(planter.site, Site::Expr(_)) && bytes.one_in(2);
        let decoy = wants_decoy.then(|| choose(tables, bytes, |planter| planter.evaluates_first)).flatten();
        let spots = match decoy.unwrap_or(planter).site {
            Site::Expr(_) => 32,
            Site::Stmt(_) => 9,
            Site::Decl(_) | Site::Place(_) => 6,
            Site::Segment(_) => 3,
        };
        Some(Plan { error, planter, decoy, wait: bytes.below(spots) })
    }

    fn site(&self) -> Site {
        self.decoy.unwrap_or(self.planter).site
    }
}

fn choose(
    tables: &Tables,
    bytes: &mut impl Choices,
    suits: impl Fn(&Planter) -> bool,
) -> Option<&'static Planter> {
    let mut suitable = tables.planters.iter().filter(|planter| suits(planter));
    suitable.nth(bytes.below(suitable.clone().count())).copied()
}

impl Builder<'_, '_> {
    #[inline]
    pub fn planted_expr(&mut self) -> Option<Expr> {
        let Site::Expr(emit) = self.plan.as_ref()?.site() else { return None };
        let failing = self.plant(emit)?;
        let expr = if self.one_in(4) { self.under_an_operator(failing) } else { failing };
        Some(Expr { span: Span::MARK, ..expr })
    }

    pub fn planted_place(&mut self) -> Option<Expr> {
        let Site::Place(emit) = self.plan.as_ref()?.site() else { return None };
        self.plant(emit).map(|place| Expr { span: Span::MARK, ..place })
    }

    pub fn planted_stmt(&mut self) -> Option<Stmt> {
        let Site::Stmt(emit) = self.plan.as_ref()?.site() else { return None };
        self.plant(emit).map(|stmt| Stmt { span: Span::MARK, ..stmt })
    }

    pub fn planted_decl(&mut self) -> Option<Decl> {
        let Site::Decl(emit) = self.plan.as_ref()?.site() else { return None };
        self.plant(emit).map(|decl| Decl { span: Span::MARK, ..decl })
    }

    pub fn planted_segment(&mut self) -> Option<Vec<Command>> {
        let Site::Segment(emit) = self.plan.as_ref()?.site() else { return None };
        self.plant(emit)
    }

    fn plant<Node>(&mut self, emit: Emit<Node>) -> Option<Node> {
        let waiting = self.plan.as_mut()?;
        if waiting.wait > 0 {
            waiting.wait -= 1;
            return None;
        }
        // With the plan taken, the construct's other parts come out well-typed.
        let plan = self.plan.take()?;
        let node = self.perhaps(|builder| {
            builder.with_levels(1, |builder| {
                let mut defects = builder.defects(plan.planter, plan.error);
                if let (Some(decoy), Site::Expr(emit_operand)) = (plan.decoy, plan.planter.site) {
                    let failing_operand = Some(emit_operand(builder, &mut defects)?);
                    let error = builder.reachable_check(decoy)?;
                    defects = Defects { failing_operand, ..builder.defects(decoy, error) };
                }
                emit(builder, &mut defects)
            })
        });
        self.plan = node.is_none().then_some(plan);
        if node.is_some() {
            // What follows runs only on a faulty interpreter, and a little of it shows that.
            self.size_left = self.size_left.min(2);
        }
        node
    }

    fn reachable_check(&mut self, planter: &Planter) -> Option<Error> {
        let (start, dialect) = (self.below(planter.checks.len()), self.dialect);
        let mut checks = planter.checks[start..].iter().chain(planter.checks);
        checks.find(|error| error.is_reachable_in(dialect)).copied()
    }

    fn defects(&mut self, planter: &Planter, first: Error) -> Defects {
        let later = planter.checks.iter().skip_while(|&&check| check != first).skip(1);
        let also: EnumSet<Error> =
            later.filter(|check| check.is_reachable_in(self.dialect) && self.one_in(2)).copied().collect();
        Defects { first, all: also | first, failing_operand: None }
    }

    /// Plants the error after the last command, if the program had no spot for it.
    pub fn plant_at_last(&mut self) -> Vec<Command> {
        let Some(error) = self.plan.map(|plan| plan.error) else { return Vec::new() };
        let planned = self.plan.map(|plan| Plan { wait: 0, ..plan });
        let planters = self.tables.planters.iter().filter(|planter| planter.checks.contains(&error));
        let others = planters.map(|&planter| Plan { error, planter, decoy: None, wait: 0 });
        let planted = planned.into_iter().chain(others).find_map(|plan| {
            self.plan = Some(plan);
            self.plant_as_commands(plan.site())
        });
        planted.unwrap_or_default()
    }

    fn plant_as_commands(&mut self, site: Site) -> Option<Vec<Command>> {
        let stmt = match site {
            Site::Segment(_) => return self.planted_segment(),
            Site::Stmt(_) => self.planted_stmt()?,
            Site::Expr(_) => self.planted_expr().map(|expr| self.evaluation(expr))?,
            Site::Place(_) => {
                let (place, value) = (self.planted_place()?, self.leaf(Sort::INT));
                self.assignment(place, value)
            }
            Site::Decl(_) if self.dialect.is_small20() => {
                StmtKind::Declare(Box::new(self.planted_decl()?)).into()
            }
            Site::Decl(_) => {
                self.scope.push(FrameKind::Block);
                let planted = self.planted_decl();
                let mut decls = self.scope.pop();
                decls.push(planted?);
                Block { decls: decls.into(), ..Block::default() }.into()
            }
        };
        Some(vec![stmt.into()])
    }
}
