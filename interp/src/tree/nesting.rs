//! The notation of the `// nesting:` header: `0:left 3:(x(x-))`.
//!
//! Lists are numbered from 0 in the order in which they start in the text, empty ones too. In a
//! shape `x` is an item, `-` is `ED` or `ES`, and `m` is an item written as an `Mvar` of one name.

use std::collections::BTreeMap;

use super::{Fold, FoldStep, Node, NodeMut, Program, Walk};

impl Program {
    /// The folds that are not to the right, or nothing if all are.
    pub fn nesting(&self) -> Option<String> {
        let folds = self.gather(|node| if let Node::Fold(fold, _) = node { Some(fold) } else { None });
        let entry = |(list, fold): (usize, &Fold)| match fold {
            Fold::Right => None,
            Fold::Left => Some(format!("{list}:left")),
            Fold::Shape(steps) => Some(format!("{list}:{}", shape_text(steps))),
        };
        let entries: Vec<_> = folds.into_iter().enumerate().filter_map(entry).collect();
        (!entries.is_empty()).then(|| entries.join(" "))
    }

    /// Folds the lists as `notation` says, and all others to the right.
    pub fn set_nesting(&mut self, notation: &str) -> Result<(), String> {
        let entries = notation.split_whitespace().map(|entry| {
            parse_entry(&entry.to_lowercase())
                .ok_or_else(|| format!("{entry:?} should look like `0:left` or `1:(x(x-))`"))
        });
        let mut folds: BTreeMap<usize, Fold> = entries.collect::<Result<_, _>>()?;
        let mut lists = 0;
        self.edit(|node| {
            if let NodeMut::Fold(fold, _) = node {
                *fold = folds.remove(&lists).unwrap_or_default();
                lists += 1;
            }
        });
        match folds.keys().next() {
            Some(list) => Err(format!("there is no list {list}: the program has {lists}")),
            None => Ok(()),
        }
    }
}

fn shape_text(steps: &[FoldStep]) -> String {
    let mut text = String::new();
    let mut children_missing = Vec::new();
    for step in steps {
        text.push(match step {
            FoldStep::Pair => '(',
            FoldStep::Item => 'x',
            FoldStep::OneName => 'm',
            FoldStep::Empty => '-',
        });
        if *step == FoldStep::Pair {
            children_missing.push(2);
            continue;
        }
        while children_missing.pop_if(|missing| *missing == 1).is_some() {
            text.push(')');
        }
        if let Some(missing) = children_missing.last_mut() {
            *missing = 1;
        }
    }
    text
}

fn parse_entry(entry: &str) -> Option<(usize, Fold)> {
    let (list, shape) = entry.split_once(':')?;
    let fold = match shape {
        "right" => Fold::Right,
        "left" => Fold::Left,
        _ => Fold::Shape(parse_shape(shape)?),
    };
    Some((list.parse().ok()?, fold))
}

fn parse_shape(text: &str) -> Option<Box<[FoldStep]>> {
    let mut steps = Vec::new();
    let mut subtrees_missing = 1usize;
    for sign in text.chars().filter(|sign| *sign != ')') {
        let step = match sign {
            '(' => FoldStep::Pair,
            'x' => FoldStep::Item,
            'm' => FoldStep::OneName,
            '-' => FoldStep::Empty,
            _ => return None,
        };
        subtrees_missing = subtrees_missing.checked_sub(1)? + if step == FoldStep::Pair { 2 } else { 0 };
        steps.push(step);
    }
    (subtrees_missing == 0 && shape_text(&steps) == text).then(|| steps.into())
}
