//! Collects the programs in a student's tests, by evaluating them and nothing else.

use small21_interp::term::Term;

use super::codegen::Assembly;
use super::output::{Inbox, Message};
use super::run::RUN_LIMITS;
use super::source::{InlineProgram, Items, ValueRole};
use super::submission::Submission;
use crate::process::{Ending, Limits, scratch_folder};
use crate::target::{Shape, SourceLine, Unusable};

/// The encoder is defined after the student's module, so programs wait in a queue until then.
/// Standard error tells which item is being evaluated.
const HEAD: &str = "let small21_samples = Queue.create ()
let small21_sample name build = try Queue.add (name, Obj.repr (build ())) small21_samples with _ -> ()
let small21_loading item = Printf.eprintf \"\\nloading %d\\n%!\" item
module Student = struct\n";
const TAIL: &str = "let () = Queue.iter (fun (name, program) ->
  Small21_wire.export name (fun () -> write_0 (Obj.obj program))) small21_samples\n";

/// How many items that raise, exit or loop are left out before giving up.
const MOST_RETRIES: usize = 8;

/// A program among a file's tests.
pub struct TestProgram {
    /// Its variable's name, or else its line.
    pub name: String,
    pub line: SourceLine,
    pub term: Term,
}

/// A program to collect, and the item that it stands in.
struct Sample<'f> {
    number: usize,
    item: usize,
    form: TestSource<'f>,
    needs: Items,
}

enum TestSource<'f> {
    Named(&'f str),
    Inline(&'f InlineProgram),
}

impl Submission {
    /// Each once, in the order of the text.
    pub fn test_programs(&self) -> Result<Vec<TestProgram>, Unusable> {
        let (samples, file, mut inbox) = (self.samples(), &self.analysis.file, Inbox::default());
        let label = |sample: &Sample| match sample.form {
            TestSource::Named(name) => {
                (name.to_owned(), file.source.origin_at(file.item(sample.item).span.start))
            }
            TestSource::Inline(inline) => {
                let line = file.source.origin_at(inline.span.start);
                (line.to_string(), line)
            }
        };
        let labels: Vec<_> = samples.iter().map(label).collect();
        inbox.push(&self.export(samples)?);
        let mut programs: Vec<TestProgram> = Vec::new();
        while let Some(reply) = inbox.next() {
            let Message::Data(data) = reply.message else { continue };
            let (number, rest) = data.split_at(memchr::memchr(0, data).unwrap_or(0));
            let label =
                String::from_utf8_lossy(number).parse().ok().and_then(|number: usize| labels.get(number));
            let term = self.analysis.tags.decode(&mut rest.get(1..).unwrap_or_default());
            if let Some(((name, line), term)) = label.zip(term)
                && programs.iter().all(|other| other.term != term)
            {
                programs.push(TestProgram { name: name.clone(), line: *line, term });
            }
        }
        Ok(programs)
    }

    /// The exporter's output, without the samples that need an item that kills it.
    fn export(&self, mut samples: Vec<Sample>) -> Result<Vec<u8>, Unusable> {
        let toolchain = self.quick_toolchain();
        let limits = Limits { cpu_seconds: Some(2), ..RUN_LIMITS };
        for _ in 0..=MOST_RETRIES {
            if samples.is_empty() {
                break;
            }
            let exporter = toolchain.exporter(&self.exporter(&samples), self.analysis.caching)?;
            let captured = toolchain.capture(&exporter.path, &[], scratch_folder()?.path(), limits)?;
            let loading =
                captured.errors.lines().rev().find_map(|line| line.strip_prefix("loading ")?.parse().ok());
            let Some(culprit) =
                loading.filter(|_| captured.ending != Ending::Exited(0) || captured.output.is_empty())
            else {
                return Ok(captured.output);
            };
            samples.retain(|sample| sample.item != culprit && !sample.needs.contains(&culprit));
        }
        Ok(Vec::new())
    }

    fn samples(&self) -> Vec<Sample<'_>> {
        let (file, program) =
            (&self.analysis.file, ValueRole::Program(Shape::Named(self.analysis.slice.run.program)));
        let mut samples = Vec::new();
        for (index, item) in file.outline.items.iter().enumerate() {
            let named = item.values.iter().filter(|value| value.role == program);
            let named = named.map(|value| (TestSource::Named(&value.name), file.closure([index])));
            let inline = item.programs.iter().filter(|inline| inline.role == program);
            let inline = inline
                .map(|inline| (TestSource::Inline(inline), file.closure(file.resolve(&inline.uses, index))));
            let usable =
                named.chain(inline).filter(|(_, needs)| file.compiles(needs) && !file.reaches_entry(needs));
            samples.extend(usable.map(|(form, needs)| Sample { number: 0, item: index, form, needs }));
        }
        samples.retain(|sample| !self.analysis.slice.items.contains(&sample.item));
        samples.into_iter().enumerate().map(|(number, sample)| Sample { number, ..sample }).collect()
    }

    fn exporter(&self, samples: &[Sample]) -> Vec<u8> {
        let file = &self.analysis.file;
        let last = samples.iter().map(|sample| sample.item).max().unwrap_or(0);
        let needs = samples.iter().flat_map(|sample| &sample.needs).copied();
        let items = file.with_declarations(needs.collect(), last);
        let mut assembly = Assembly::new(file, HEAD);
        for (index, item) in file.outline.items.iter().enumerate().take(last + 1) {
            let here = || samples.iter().filter(move |sample| sample.item == index);
            assembly.write(&format!("let _ = small21_loading {index}\n"));
            let is_named = here().any(|sample| matches!(sample.form, TestSource::Named(_)));
            for sample in here().filter(|_| !is_named) {
                self.collect(&mut assembly, sample);
            }
            if items.contains(&index) {
                assembly.item(item, Vec::new());
            }
            for sample in here().filter(|sample| matches!(sample.form, TestSource::Named(_))) {
                self.collect(&mut assembly, sample);
            }
        }
        let encoder = assembly.close(&self.analysis.grammar, &self.analysis.tags).encoder();
        assembly.write(&encoder);
        assembly.write(TAIL);
        assembly.finish()
    }

    fn collect(&self, assembly: &mut Assembly, Sample { number, form, .. }: &Sample) {
        match form {
            TestSource::Named(name) => {
                assembly.write(&format!("let _ = small21_sample \"{number}\" (fun _ -> {name})\n"))
            }
            TestSource::Inline(inline) => {
                assembly.write(&format!("let _ = small21_sample \"{number}\" (fun _ ->"));
                for definition in &inline.definitions {
                    assembly.copy(definition.clone(), Vec::new());
                    assembly.write("in");
                }
                assembly.copy(inline.span.clone(), Vec::new());
                assembly.write(")\n");
            }
        }
    }
}
