//! Flat lists, and how each is folded into the course's binary `SeqD`, `SeqS` or `SeqC`.

use std::ops::{Deref, DerefMut, Range};

#[derive(Clone, Debug, PartialEq)]
pub struct Seq<T> {
    pub items: Vec<T>,
    pub fold: Fold,
}

/// The shape never changes what a program means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Fold {
    #[default]
    Right,
    Left,
    /// A whole binary tree in prefix order. It need not have as many items as its list.
    Shape(Box<[FoldStep]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldStep {
    Pair,
    /// The list's next item.
    Item,
    /// The list's next item, as an `Mvar` of one name where it can be one.
    OneName,
    /// `ED` or `ES`.
    Empty,
}

impl FoldStep {
    fn is_item(self) -> bool {
        matches!(self, FoldStep::Item | FoldStep::OneName)
    }
}

impl Fold {
    /// Gives, in prefix order, a binary tree with exactly `count` items.
    pub fn walk(&self, count: usize, mut emit: impl FnMut(FoldStep)) {
        match self {
            Fold::Shape(steps) => {
                let places = steps.iter().filter(|step| step.is_item()).count();
                if count > places {
                    emit(FoldStep::Pair);
                }
                let mut left = count;
                for &step in steps {
                    emit(if step.is_item() && left == 0 { FoldStep::Empty } else { step });
                    left = left.saturating_sub(usize::from(step.is_item()));
                }
                if count > places {
                    fold_right(count - places, emit);
                }
            }
            _ if count == 0 => emit(FoldStep::Empty),
            Fold::Right => fold_right(count, emit),
            Fold::Left => {
                (1..count).for_each(|_| emit(FoldStep::Pair));
                (0..count).for_each(|_| emit(FoldStep::Item));
            }
        }
    }

    /// The tree that `walk` gives.
    pub fn steps(&self, count: usize) -> Vec<FoldStep> {
        let mut steps = Vec::new();
        self.walk(count, |step| steps.push(step));
        steps
    }

    /// Cuts the leaf at `position` out of a shape, together with the pair that holds it.
    pub fn without_leaf(steps: &[FoldStep], position: usize) -> Fold {
        let mut parents_to_fill = Vec::new();
        for (at, step) in steps[..position].iter().enumerate() {
            parents_to_fill.pop();
            if *step == FoldStep::Pair {
                parents_to_fill.extend([at, at]);
            }
        }
        let Some(&parent) = parents_to_fill.last() else { return Fold::Right };
        let kept = steps.iter().enumerate().filter(|(at, _)| *at != parent && *at != position);
        Fold::Shape(kept.map(|(_, step)| *step).collect())
    }
}

fn fold_right(count: usize, mut emit: impl FnMut(FoldStep)) {
    for _ in 1..count {
        emit(FoldStep::Pair);
        emit(FoldStep::Item);
    }
    emit(FoldStep::Item);
}

impl<T> Seq<T> {
    /// Removes items and their leaves, so that the others keep their places in the shape.
    pub fn cut(&mut self, range: Range<usize>) {
        for index in range.clone().rev() {
            let Fold::Shape(steps) = &self.fold else { break };
            let mut leaves = (0..steps.len()).filter(|&at| steps[at].is_item());
            if let Some(position) = leaves.nth(index) {
                self.fold = Fold::without_leaf(steps, position);
            }
        }
        self.items.drain(range);
    }
}

impl<T> Default for Seq<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Seq<T> {
    fn from(items: Vec<T>) -> Self {
        Seq { items, fold: Fold::Right }
    }
}

impl<T> Deref for Seq<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T> DerefMut for Seq<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}
