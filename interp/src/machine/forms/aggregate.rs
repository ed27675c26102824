//! Arrays and records inside each other, laid out in adjacent cells.

use std::ops::Range;

use super::{form, refusal};
use crate::errors::Site;
use crate::form::Form;
use crate::machine::stack::Meaning;
use crate::machine::value::{Place, Region, Ty, Value};
use crate::machine::{Machine, Observer, Step, Stop, require};
use crate::tree::{BaseType, Expr, Name, Operand, Span, Type, Unknown};
use crate::{Cell, Error};

/// The machine keeps each layout once, so two types are the same if their numbers are.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Layout {
    Cell(Ty),
    Row {
        length: usize,
        item: usize,
    },
    /// `identity` tells a record from others with the same fields.
    Fields {
        fields: Vec<(Name, usize)>,
        identity: Option<usize>,
    },
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    fn number_of(&mut self, layout: Layout) -> usize {
        if let Some(known) = self.layouts.iter().position(|(other, _)| *other == layout) {
            return known;
        }
        let size = match &layout {
            Layout::Cell(_) => 1,
            Layout::Row { length, item } => length.saturating_mul(self.size(*item)),
            Layout::Fields { fields, .. } => {
                fields.iter().fold(0usize, |size, (_, field)| size.saturating_add(self.size(*field)))
            }
        };
        self.layouts.push((layout, size));
        self.layouts.len() - 1
    }

    fn size(&self, layout: usize) -> usize {
        self.layouts[layout].1
    }

    fn cells(&self, region: Region) -> Range<usize> {
        region.first..region.first + self.size(region.layout)
    }

    pub(super) fn layout_of(&mut self, ty: &'p Type, at: Span) -> Step<usize> {
        self.burn(self.layouts.len() / 8)?;
        let mut layout = match &ty.base {
            BaseType::Void => return Err(refusal(at)),
            BaseType::Unknown(unknown) => self.nested(1, |machine| machine.layout_of_form(unknown, at))?,
            _ => self.number_of(Layout::Cell(Ty::from(ty).element())),
        };
        for &length in ty.lengths.iter().rev() {
            require(length > 0, Error::ArrayLength, at)?;
            layout = self.number_of(Layout::Row { length: length as usize, item: layout });
        }
        Ok(layout)
    }

    fn layout_of_form(&mut self, unknown: &'p Unknown, at: Span) -> Step<usize> {
        match form(unknown, at)? {
            (Form::Named, [Operand::Text(name)]) => match self.lookup(*name, Site::Plain, at)? {
                Meaning::Type(layout) => Ok(layout),
                _ => Err(refusal(at)),
            },
            (Form::Record, [Operand::List(declared), Operand::Int(is_distinct)]) => {
                let mut fields: Vec<(Name, usize)> = Vec::new();
                for field in declared {
                    let Operand::Tuple(parts) = field else { continue };
                    let [Operand::Text(name), Operand::Type(ty)] = &parts[..] else { continue };
                    require(fields.iter().all(|(other, _)| other != name), Error::Refused, at)?;
                    fields.push((*name, self.layout_of(ty, at)?));
                }
                let identity = (*is_distinct != 0).then_some(std::ptr::from_ref(unknown).addr());
                Ok(self.number_of(Layout::Fields { fields, identity }))
            }
            (other, _) => Err(super::stop(other, at)),
        }
    }

    pub(super) fn new_region(&mut self, ty: &'p Type, at: Span) -> Step<Region> {
        let layout = self.layout_of(ty, at)?;
        Ok(Region { first: self.allocate(self.size(layout), None, at)?, layout, is_read_only: false })
    }

    pub(in crate::machine) fn region(&mut self, place: &'p Expr) -> Step<Region> {
        let meaning = self.nested(1, |machine| machine.denote(place))?;
        self.region_of(meaning, place.span)
    }

    pub(super) fn region_of(&mut self, meaning: Meaning<'p>, at: Span) -> Step<Region> {
        let (first, layout) = match meaning {
            Meaning::Region(region) => return Ok(region),
            Meaning::Variable { loc, ty } => (loc, Layout::Cell(ty)),
            Meaning::Array(array) => {
                let item = self.number_of(Layout::Cell(array.element));
                (array.first, Layout::Row { length: array.length, item })
            }
            _ => return Err(refusal(at)),
        };
        Ok(Region { first, layout: self.number_of(layout), is_read_only: false })
    }

    /// A whole record may be a value or a place in ways that only its own constructs describe.
    fn cell_type(&self, region: Region, at: Span) -> Step<Ty> {
        match self.layouts[region.layout].0 {
            Layout::Cell(ty) => Ok(ty),
            Layout::Row { .. } => Err(refusal(at)),
            Layout::Fields { .. } => Err(Stop::Unspecified(at)),
        }
    }

    #[cold]
    pub(in crate::machine) fn read_region(&mut self, region: Region, at: Span) -> Step<Value> {
        self.read(region.first, self.cell_type(region, at)?, at)
    }

    /// The cell of a place that the core's rules do not know.
    #[cold]
    pub(in crate::machine) fn place_in_region(&mut self, place: &'p Expr) -> Step<Place> {
        let region = self.region(place)?;
        let ty = self.cell_type(region, place.span)?;
        require(!region.is_read_only, Error::Refused, place.span)?;
        Ok(Place::Cell { loc: region.first, ty })
    }

    /// `a[e]`, where `a` is no array of the core.
    #[cold]
    pub(in crate::machine) fn cell_in(
        &mut self,
        whole: Region,
        index: &'p Expr,
        is_written: bool,
        at: Span,
    ) -> Step<(usize, Ty)> {
        let element = self.element_of(whole, index, at)?;
        require(!(is_written && whole.is_read_only), Error::Refused, at)?;
        Ok((element.first, self.cell_type(element, at)?))
    }

    fn index(&mut self, index: &'p Expr, at: Span) -> Step<i64> {
        let index = self.eval(index)?;
        require(index.ty.is_number(), Error::Refused, at).map(|()| index.bits)
    }

    pub(super) fn element_of(&mut self, whole: Region, index: &'p Expr, at: Span) -> Step<Region> {
        let Layout::Row { length, item } = self.layouts[whole.layout].0 else { return Err(refusal(at)) };
        let index = usize::try_from(self.index(index, at)?).ok().filter(|index| *index < length);
        Ok(Region { first: whole.first + index.ok_or(refusal(at))? * self.size(item), layout: item, ..whole })
    }

    pub(super) fn part(&mut self, whole: &'p Expr, selector: &'p Operand, at: Span) -> Step<Region> {
        let whole = self.region(whole)?;
        match (selector, &self.layouts[whole.layout].0) {
            (Operand::Expr(index), _) => self.element_of(whole, index, at),
            (Operand::Text(name), Layout::Fields { fields, .. }) => {
                let position = fields.iter().position(|(field, _)| field == name).ok_or(refusal(at))?;
                let before: usize = fields[..position].iter().map(|(_, field)| self.size(*field)).sum();
                Ok(Region { first: whole.first + before, layout: fields[position].1, ..whole })
            }
            _ => Err(refusal(at)),
        }
    }

    pub(super) fn by_offset(
        &mut self,
        whole: &'p Expr,
        indices: &'p [Expr],
        is_by_columns: bool,
        at: Span,
    ) -> Step<Region> {
        let whole = self.region(whole)?;
        let (mut layout, mut steps) = (whole.layout, Vec::new());
        for index in indices {
            let Layout::Row { length, item } = self.layouts[layout].0 else { return Err(refusal(at)) };
            steps.push((length as i64, self.index(index, at)?));
            layout = item;
        }
        if is_by_columns {
            steps.reverse();
        }
        let offset = steps
            .into_iter()
            .try_fold(0i64, |offset, (length, index)| offset.checked_mul(length)?.checked_add(index));
        let offset = offset.and_then(|offset| usize::try_from(offset).ok()?.checked_mul(self.size(layout)));
        let offset = offset.filter(|offset| *offset < self.size(whole.layout)).ok_or(refusal(at))?;
        Ok(Region { first: whole.first + offset, layout, ..whole })
    }

    pub(super) fn copy(&mut self, target: &'p Expr, source: &'p Expr, at: Span) -> Step {
        let (source, target) = (self.region(source)?, self.region(target)?);
        require(source.layout == target.layout && !target.is_read_only, Error::Refused, at)?;
        let cells = self.cells(source);
        self.burn(cells.len())?;
        self.store.copy_within(cells, target.first);
        Ok(())
    }

    pub(super) fn is_defined(&mut self, place: &'p Expr) -> Step<bool> {
        let region = self.region(place)?;
        Ok(!self.store[self.cells(region)].contains(&Cell::Undef))
    }
}
