//! Which of a layout's parts holds which operand of a textbook construct.

use itertools::Itertools;
use small21_interp::catalogue::{List, Role, Sort};
use small21_interp::tree::{Block, Expr, ExprKind, Operand, Stmt, StmtKind};

use super::layout::{Layout, Leaf, Part, data, opened};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Source {
    Absent,
    /// The number of the slot.
    Leaf(usize, Leaf),
    /// The same, and the sources in each layout of an item that can hold one.
    Items(usize, Vec<Option<Vec<Source>>>),
    /// A fixed number of items, among the parts of what holds the list.
    SideBySide(Vec<Vec<Source>>),
}

/// Every way to give each slot one role, those that keep the order of the text first.
pub(super) fn assignments(roles: &[Role], layout: &Layout, keeps_order: bool) -> Vec<Vec<Source>> {
    let slots = layout.slots();
    let all = assign(roles, &slots, &[]).into_iter().filter(|(_, used)| used.len() == slots.len());
    let disorder = |used: &[usize]| {
        used.iter()
            .tuple_combinations()
            .filter(|&(&one, &other)| one > other && slots[one] == slots[other])
            .count()
    };
    let kept = all.filter(|(_, used)| !keeps_order || disorder(used) == 0);
    kept.sorted_by_key(|(_, used)| disorder(used)).map(|(sources, _)| sources).collect()
}

/// Each with the slots that are taken by then.
fn assign(roles: &[Role], slots: &[&Layout], used: &[usize]) -> Vec<(Vec<Source>, Vec<usize>)> {
    let Some((role, others)) = roles.split_first() else { return vec![(Vec::new(), used.to_vec())] };
    let mut firsts = Vec::new();
    for (number, slot) in slots.iter().enumerate().filter(|(number, _)| !used.contains(number)) {
        let sources = match (&role.sort, slot) {
            (Sort::List(list), Layout::Many(items, _)) => of_items(list, items, number),
            (sort, Layout::Leaf(leaf)) if holds(*leaf, sort) => vec![Source::Leaf(number, *leaf)],
            _ => Vec::new(),
        };
        firsts.extend(sources.into_iter().map(|source| (source, [used, &[number]].concat())));
    }
    if let Sort::List(list) = &role.sort {
        firsts.extend(list.fixed_lengths.iter().flat_map(|&length| side_by_side(list, length, slots, used)));
    }
    firsts.extend(role.is_optional.then(|| (Source::Absent, used.to_vec())));
    let extend = |(first, used): (Source, Vec<usize>)| {
        assign(others, slots, &used)
            .into_iter()
            .map(move |(rest, used)| ([vec![first.clone()], rest].concat(), used))
    };
    firsts.into_iter().flat_map(extend).collect()
}

fn of_items(list: &List, items: &[Layout], slot: usize) -> Vec<Source> {
    let of_each = items.iter().map(|item| match assignments(&list.roles, item, false) {
        none if none.is_empty() => vec![None],
        all => all.into_iter().map(Some).collect(),
    });
    let usable = of_each.multi_cartesian_product().filter(|each| each.iter().any(Option::is_some));
    usable.map(|each| Source::Items(slot, each)).collect()
}

/// Items keep their order.
fn side_by_side(list: &List, length: usize, slots: &[&Layout], used: &[usize]) -> Vec<(Source, Vec<usize>)> {
    let roles = list.roles.iter().cycle().take(length * list.roles.len()).cloned().collect_vec();
    let is_ordered = |taken: &[usize]| {
        length < 2
            || taken.iter().zip(&taken[list.roles.len().min(taken.len())..]).all(|(one, next)| one < next)
    };
    let ordered = assign(&roles, slots, used).into_iter().filter(|(_, all)| is_ordered(&all[used.len()..]));
    ordered
        .map(|(sources, used)| {
            (Source::SideBySide(sources.chunks(list.roles.len()).map(<[_]>::to_vec).collect()), used)
        })
        .collect()
}

fn holds(leaf: Leaf, sort: &Sort) -> bool {
    match leaf {
        Leaf::Expr => !matches!(sort, Sort::Stmt | Sort::Type | Sort::Decls | Sort::List(_)),
        Leaf::Text => matches!(sort, Sort::Name | Sort::Place | Sort::Label),
        Leaf::Int => matches!(sort, Sort::Length | Sort::Number | Sort::Label),
        Leaf::Stmt | Leaf::Stmts | Leaf::Body => matches!(sort, Sort::Stmt),
        Leaf::Type => matches!(sort, Sort::Type),
        Leaf::Decls => matches!(sort, Sort::Decls),
    }
}

/// The parts of one layout, as they are filled.
pub(super) struct Filling {
    parts: Vec<(usize, Part)>,
    /// How many operands had to be dropped or replaced.
    pub losses: usize,
}

impl Filling {
    /// Nothing, if the layout needs an operand that is absent.
    pub fn of(roles: &[Role], sources: &[Source], operands: &[Operand]) -> Option<Filling> {
        let mut filling = Filling { parts: Vec::new(), losses: 0 };
        filling.add(roles, sources, operands).map(|()| filling)
    }

    pub fn into_parts(self) -> Vec<Part> {
        self.parts.into_iter().sorted_by_key(|(slot, _)| *slot).map(|(_, part)| part).collect()
    }

    fn add(&mut self, roles: &[Role], sources: &[Source], operands: &[Operand]) -> Option<()> {
        (roles.len() == operands.len()).then_some(())?;
        for ((role, source), operand) in roles.iter().zip(sources).zip(operands) {
            match (source, &role.sort, operand) {
                (Source::Absent, ..) => self.losses += usize::from(!operand.is_absent()),
                (Source::Leaf(slot, leaf), sort, _) => {
                    let exact = to_leaf(operand, sort, *leaf);
                    self.losses += usize::from(exact.is_none());
                    self.parts.push((*slot, Part::One(exact.or_else(|| stand_in(operand, *leaf))?)));
                }
                (Source::SideBySide(each), Sort::List(list), Operand::List(items)) => {
                    self.losses += items.len().checked_sub(each.len())?;
                    each.iter().zip(items).try_for_each(|(sources, item)| {
                        self.add(&list.roles, sources, unwrapped(list, item))
                    })?;
                }
                (Source::Items(slot, each), Sort::List(list), Operand::List(items)) => {
                    let items = items.iter().filter_map(|item| self.item(list, each, item)).collect();
                    self.parts.push((*slot, Part::Items(items)));
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn item(
        &mut self,
        list: &List,
        each: &[Option<Vec<Source>>],
        item: &Operand,
    ) -> Option<(usize, Vec<Part>)> {
        let filled = |(number, sources): (usize, &Option<Vec<Source>>)| {
            Some((number, Filling::of(&list.roles, sources.as_ref()?, unwrapped(list, item))?))
        };
        let best = each.iter().enumerate().filter_map(filled).min_by_key(|(_, filling)| filling.losses);
        self.losses += best.as_ref().map_or(1, |(_, filling)| filling.losses);
        best.map(|(number, filling)| (number, filling.into_parts()))
    }
}

fn unwrapped<'o>(list: &List, item: &'o Operand) -> &'o [Operand] {
    match item {
        Operand::Tuple(parts) if list.roles.len() > 1 => parts,
        _ => std::slice::from_ref(item),
    }
}

/// The construct's operands, from the parts of a value.
pub(super) fn operands_from(roles: &[Role], sources: &[Source], parts: &[Part]) -> Option<Vec<Operand>> {
    let item = |list: &List, sources: &[Source], parts: &[Part]| {
        let mut operands = operands_from(&list.roles, sources, parts)?;
        if operands.len() == 1 { operands.pop() } else { Some(Operand::Tuple(operands)) }
    };
    let operand = |(role, source): (&Role, &Source)| match (source, &role.sort) {
        (Source::Absent, _) => Some(Operand::ABSENT),
        (Source::Leaf(slot, _), sort) if let Part::One(value) = &parts[*slot] => from_leaf(value, sort),
        (Source::SideBySide(each), Sort::List(list)) => {
            each.iter().map(|sources| item(list, sources, parts)).collect::<Option<_>>().map(Operand::List)
        }
        (Source::Items(slot, each), Sort::List(list)) if let Part::Items(items) = &parts[*slot] => {
            let items = items.iter().map(|(number, parts)| item(list, each[*number].as_ref()?, parts));
            items.collect::<Option<_>>().map(Operand::List)
        }
        _ => None,
    };
    roles.iter().zip(sources).map(operand).collect()
}

fn to_leaf(operand: &Operand, sort: &Sort, leaf: Leaf) -> Option<Operand> {
    let numbered = |label: &str| label.strip_prefix('e')?.parse().ok();
    Some(match (operand, leaf) {
        (Operand::Text(label), Leaf::Int) => Operand::Int(numbered(label)?),
        (Operand::Text(label), Leaf::Expr) if matches!(sort, Sort::Label) => {
            Expr::number(numbered(label)?).into()
        }
        (Operand::Text(name), Leaf::Expr) => Expr::name(*name).into(),
        (Operand::Int(number), Leaf::Expr) => Expr::number(*number).into(),
        (Operand::Expr(expr), Leaf::Text | Leaf::Int) => match (&expr.kind, leaf) {
            (ExprKind::Name(name), Leaf::Text) => Operand::Text(*name),
            (ExprKind::Number(number), Leaf::Int) => Operand::Int(*number),
            _ => return None,
        },
        (Operand::Stmt(stmt), Leaf::Stmts) => Operand::List(match &stmt.kind {
            StmtKind::Sequence(stmts) => stmts.iter().cloned().map(Operand::Stmt).collect(),
            _ => vec![operand.clone()],
        }),
        (Operand::Stmt(stmt), Leaf::Body) => match &stmt.kind {
            StmtKind::Block(block) => Operand::Body((**block).clone()),
            _ => return None,
        },
        _ if operand.is_absent() => matches!(sort, Sort::Initialiser).then(|| data("EE", Vec::new()))?,
        _ => operand.clone(),
    })
}

/// For an operand that the leaf cannot hold. The library has an `x`.
fn stand_in(operand: &Operand, leaf: Leaf) -> Option<Operand> {
    let stmt = if let Operand::Stmt(stmt) = operand { stmt.clone() } else { Stmt::default() };
    match (operand, leaf) {
        (Operand::Expr(_), Leaf::Text) => Some(Operand::Text("x".into())),
        (Operand::Expr(_), Leaf::Int) => Some(Operand::Int(1)),
        (_, Leaf::Body) => Some(Operand::Body(Block::of(vec![stmt]))),
        (_, Leaf::Stmts) => Some(Operand::List(vec![stmt.into()])),
        (_, Leaf::Stmt) => Some(stmt.into()),
        _ => None,
    }
}

fn from_leaf(value: &Operand, sort: &Sort) -> Option<Operand> {
    let label = |number: &i64| Operand::Text(format!("e{number}").as_str().into());
    Some(match (value, sort) {
        (_, Sort::Initialiser) if opened(value).is_some_and(|it| it.name == "EE") => Operand::ABSENT,
        (Operand::Int(number), Sort::Label) => label(number),
        (Operand::Int(number), Sort::Number) => Expr::number(*number).into(),
        (Operand::Text(name), Sort::Place) => Expr::name(*name).into(),
        (Operand::Expr(expr), Sort::Name | Sort::Label | Sort::Length) => match (&expr.kind, sort) {
            (ExprKind::Name(name), Sort::Name) => Operand::Text(*name),
            (ExprKind::Number(number), Sort::Label) => label(number),
            (ExprKind::Number(number), Sort::Length) => Operand::Int(*number),
            _ => return None,
        },
        (Operand::Body(block), _) => Stmt::from(block.clone()).into(),
        (Operand::List(items), _) => {
            let stmt =
                |item: &Operand| if let Operand::Stmt(stmt) = item { Some(stmt.clone()) } else { None };
            Stmt::sequence(items.iter().map(stmt).collect::<Option<_>>()?).into()
        }
        _ => value.clone(),
    })
}
