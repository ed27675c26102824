//! The interpreter without its tests, as a file for the toplevel.
//!
//! The student's own file will not do: `#use` stops at the first test that raises, and loads nothing
//! if one is ill-formed.

use crate::target::ocaml::source::{File, Slice};

/// Messages name the student's own files and lines. `main` is the name of the first.
pub fn script(file: &File, slice: &Slice, main: &str) -> Vec<u8> {
    let mut text = b"#warnings \"-a\";;\n".to_vec();
    for (module, library) in [("Str", "str"), ("Unix", "unix")] {
        let mentions =
            |item| ["{}.", "open {}"].iter().any(|form| file.mentions(item, &form.replace("{}", module)));
        if file.items(&slice.items).any(mentions) {
            text.extend(format!("#directory \"+{library}\";;\n#load \"{library}.cma\";;\n").bytes());
        }
    }
    for &index in &slice.items {
        let span = file.item(index).span.clone();
        let line = file.source.origin_at(span.start);
        let name = line.file.as_deref().unwrap_or(main).replace(|c: char| c == '"' || c.is_control(), "_");
        let (before, after) = if slice.effects.contains(&index) {
            ("try let module Effect = struct ;;", ";; end in Stdlib.ignore 0 with _ -> Stdlib.ignore 0")
        } else {
            ("", "")
        };
        text.extend(format!("{before}\n# {} \"{name}\"\n", line.number).bytes());
        text.extend(file.source.text(span));
        text.extend(format!("\n{after};;\n").bytes());
    }
    text
}
