//! Every decision is read from an `Unstructured`, so a seed, libFuzzer and proptest drive the same code.

use arbitrary::Unstructured;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use small21_interp::Program;
use small21_interp::tree::{Node, NodeMut, Walk};

/// Enough for the largest programs, retries included.
pub(crate) const BYTES_PER_CASE: usize = 4096;

/// Gives `consume` the bytes of case `case` under `seed`. They are the same on every platform.
pub fn with_seeded_bytes<T>(seed: u64, case: u64, consume: impl FnOnce(&mut Unstructured<'_>) -> T) -> T {
    // Hashing the seed first keeps neighbouring seeds from sharing cases.
    let stream = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
    let mut bytes = [0; BYTES_PER_CASE];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(stream ^ case);
    bytes.as_chunks_mut().0.iter_mut().for_each(|word| *word = random.next_u64().to_le_bytes());
    consume(&mut Unstructured::new(&bytes))
}

/// When the bytes run out every number is 0 and every chance fails, so the plainest choice comes first.
pub trait Choices {
    fn byte(&mut self) -> u8;

    /// A number in `0..bound`, or 0 if there is none.
    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        if bound <= 64 {
            return (usize::from(self.byte()) * bound) >> 8;
        }
        let fraction = u64::from_be_bytes([0, 0, 0, 0, 0, self.byte(), self.byte(), self.byte()]);
        ((fraction * bound as u64) >> 24) as usize
    }

    /// A number in `low..=high`.
    #[inline]
    fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    #[inline]
    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    #[inline]
    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// One of the nodes that match, if there is any.
    fn node_of<'p>(
        &mut self,
        program: &'p mut Program,
        matches: impl Fn(Node<'_>) -> bool,
    ) -> Option<NodeMut<'p>> {
        let position = self.below(program.count(&matches));
        program.nth_mut(position, matches)
    }
}

impl Choices for Unstructured<'_> {
    #[inline]
    fn byte(&mut self) -> u8 {
        self.bytes(1).map_or(0, |bytes| bytes[0])
    }
}
