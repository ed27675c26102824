//! The points at which a planned error takes the place of a sound construct.

use enumset::EnumSet;
use small21_interp::tree::{BinOp, Block, Command, Decl, Expr, Span, Stmt, StmtKind, Type};
use small21_interp::{Error, Extension};

use crate::Choices;
use crate::builder::{Builder, Defects, Emit, FrameKind, Plan, Planter, Site, Sort};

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

    /// `e - e`, `e + 0` and the like, which fail as `e` does unless an interpreter simplifies them.
    fn under_an_operator(&mut self, failing: Expr) -> Expr {
        let (op, literal) = match self.below(6) {
            0 | 1 if self.dialect.has(Extension::Nat) => return Expr::cast(Type::INT, failing),
            2 | 3 if self.dialect.is_small20() => return Expr::negate(failing),
            0 | 2 => (BinOp::Or, Expr::boolean(self.one_in(2))),
            _ => (self.one_of(&[BinOp::Plus, BinOp::Minus, BinOp::Equal]), Expr::number(0)),
        };
        match self.below(3) {
            0 => Expr::binary(op, failing, literal),
            1 => Expr::binary(op, literal, failing),
            _ => Expr::binary(op, failing.clone(), failing),
        }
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
            Site::Expr(_) if self.dialect.is_small20() => StmtKind::Eval(self.planted_expr()?).into(),
            // It fails, so its type does not matter.
            Site::Expr(_) => Stmt::when(self.planted_expr()?, Stmt::default()),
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
