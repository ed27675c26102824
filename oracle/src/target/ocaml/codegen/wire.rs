//! Trees as bytes. The Rust half of `ocaml/driver/small21_wire.ml`.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::ops::Range;

use small21_interp::limits::deeper;
use small21_interp::term::{self, Con, Sink, Term, TermKind};
use small21_interp::{Name, Program};

use crate::target::{Grammar, Reshaping};

const INT: u16 = 0;
const STRING: u16 = 1;
const FLOAT: u16 = 2;
const CHAR: u16 = 3;
const LIST: u16 = 4;
const TUPLE: u16 = 5;
/// No decoder accepts it.
const ABSENT: u16 = 6;
const FIRST_CONSTRUCTOR: u16 = 7;

/// Stands before a number that does not fit in one byte.
const LONG: u8 = 255;

/// A number for each name and arity in a file's types. The decoder of the expected type tells
/// namesakes apart, and refuses what does not belong.
pub struct Tags {
    constructors: Vec<(Name, usize)>,
    numbers: HashMap<(Name, usize), u16>,
    /// Indexed by `Con`.
    published: Vec<u16>,
}

impl Tags {
    /// OCaml's `bool` takes either spelling.
    pub const TRUTHS: [&str; 4] = ["true", "false", "True", "False"];

    pub fn new(grammar: &Grammar) -> Tags {
        let builtin = Tags::TRUTHS.map(|name| (name, 0)).into_iter().chain([("None", 0), ("Some", 1)]);
        let declared = grammar.types.iter().flat_map(|definition| definition.constructors());
        let all = builtin.chain(declared.map(|each| (each.name.as_str(), each.fields.operands.len())));
        let constructors: Vec<_> = all.map(|(name, arity)| (Name::from(name), arity)).collect();
        let numbers = constructors.iter().copied().zip(FIRST_CONSTRUCTOR..u16::MAX).collect();
        let mut tags = Tags { constructors, numbers, published: Vec::new() };
        let tag =
            |&con: &Con| if grammar.has(con) { tags.of(con.name(), con.operands().len()) } else { ABSENT };
        tags.published = Con::ALL.iter().map(tag).collect();
        tags
    }

    pub fn of(&self, name: impl Into<Name>, arity: usize) -> u16 {
        self.numbers.get(&(name.into(), arity)).copied().unwrap_or(ABSENT)
    }

    /// Reads one value from the front of `bytes`.
    pub fn decode(&self, bytes: &mut &[u8]) -> Option<Term> {
        let size = |bytes: &mut &[u8]| usize::try_from(number(bytes)?).ok();
        let several = |count: usize, bytes: &mut &[u8]| -> Option<Vec<Term>> {
            deeper(|| (0..count).map(|_| self.decode(bytes)).collect())
        };
        let kind = match u16::try_from(number(bytes)?).ok()? {
            INT => TermKind::Int(number(bytes)?),
            FLOAT => TermKind::Float(f64::from_le_bytes(take(bytes)?)),
            CHAR => TermKind::Char(number(bytes)?.try_into().ok()?),
            STRING => {
                let length = size(bytes)?;
                TermKind::String(Name::from(String::from_utf8_lossy(bytes.split_off(..length)?).as_ref()))
            }
            LIST => TermKind::List(several(size(bytes)?, bytes)?),
            TUPLE => TermKind::Tuple(several(size(bytes)?, bytes)?),
            tag => {
                let &(name, arity) =
                    self.constructors.get(usize::from(tag.checked_sub(FIRST_CONSTRUCTOR)?))?;
                TermKind::Con(name, several(arity, bytes)?)
            }
        };
        Some(kind.into())
    }
}

fn number(bytes: &mut &[u8]) -> Option<i64> {
    match take(bytes)? {
        [LONG] => take(bytes).map(i64::from_le_bytes),
        [byte] => Some(byte.into()),
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// Encoded programs, each behind its length. The buffers are reused from batch to batch.
#[derive(Default)]
pub struct EncodedBatch {
    bytes: Vec<u8>,
    programs: Vec<Range<usize>>,
}

impl EncodedBatch {
    pub fn fill<P: Borrow<Program>>(
        &mut self,
        programs: impl Iterator<Item = P>,
        reshaping: &Reshaping,
        tags: &Tags,
    ) {
        self.bytes.clear();
        self.programs.clear();
        for program in programs {
            let start = self.bytes.len();
            self.bytes.extend_from_slice(&[0; 4]);
            let mut encoder = Encoder { tags, bytes: &mut self.bytes };
            if reshaping.is_empty() {
                term::lower(program.borrow(), reshaping.dialect(), &mut encoder);
            } else {
                reshaping.lower(program.borrow()).nodes().for_each(|node| encoder.node(node));
            }
            let length = (self.bytes.len() - start - 4) as u32;
            self.bytes[start..start + 4].copy_from_slice(&length.to_le_bytes());
            self.programs.push(start..self.bytes.len());
        }
    }

    pub fn count(&self) -> usize {
        self.programs.len()
    }

    /// The bytes of a run of programs, which must not be empty.
    pub fn part(&self, run: Range<usize>) -> &[u8] {
        &self.bytes[self.programs[run.start].start..self.programs[run.end - 1].end]
    }
}

struct Encoder<'a> {
    tags: &'a Tags,
    bytes: &'a mut Vec<u8>,
}

impl Encoder<'_> {
    /// Without its parts.
    fn node(&mut self, term: &Term) {
        match term.kind {
            TermKind::Con(name, _) | TermKind::Hole(name, _) => self.unknown(name, term.parts().len()),
            TermKind::Int(number) => self.int(number),
            TermKind::String(text) => self.string(text),
            TermKind::Float(number) => self.float(number),
            TermKind::Char(byte) => self.char(byte),
            TermKind::List(_) => self.list(term.parts().len()),
            TermKind::Tuple(_) => self.tuple(term.parts().len()),
        }
    }

    #[inline]
    fn number(&mut self, number: impl Into<i64>) {
        let number = number.into();
        match u8::try_from(number) {
            Ok(byte) if byte != LONG => self.bytes.push(byte),
            _ => {
                self.bytes.push(LONG);
                self.bytes.extend_from_slice(&number.to_le_bytes());
            }
        }
    }

    #[inline]
    fn tagged(&mut self, tag: u16, number: i64) {
        self.number(tag);
        self.number(number);
    }
}

impl Sink for Encoder<'_> {
    #[inline]
    fn known(&mut self, con: Con) {
        self.number(self.tags.published[con as usize]);
    }

    fn unknown(&mut self, name: Name, arity: usize) {
        self.number(self.tags.of(name, arity));
    }

    fn int(&mut self, number: i64) {
        self.tagged(INT, number);
    }

    #[inline]
    fn string(&mut self, text: Name) {
        self.tagged(STRING, text.len() as i64);
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn float(&mut self, number: f64) {
        self.number(FLOAT);
        self.bytes.extend_from_slice(&number.to_le_bytes());
    }

    fn char(&mut self, byte: u8) {
        self.tagged(CHAR, byte.into());
    }

    fn list(&mut self, length: usize) {
        self.tagged(LIST, length as i64);
    }

    fn tuple(&mut self, length: usize) {
        self.tagged(TUPLE, length as i64);
    }
}
