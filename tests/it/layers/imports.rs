//! Which modules of a crate use which. A name counts for the module that defines it, however often it
//! was exported again on the way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Ident, Item, ItemMod, UseTree};

/// More exports in a row than any name has. It ends the search through globs that import each other.
const LONGEST_CHAIN: usize = 8;

type Names = Vec<String>;

pub struct Import {
    pub from: Names,
    pub to: Names,
    /// `FILE:LINE`
    pub place: String,
}

#[derive(Default)]
struct Module {
    defined: BTreeSet<String>,
    imported: BTreeMap<String, Names>,
    globs: Vec<Names>,
    /// Every path that it spells, with its place.
    paths: Vec<(Names, String)>,
}

/// `root` is the crate's first file, as a path from `folder`. Unit tests are left out.
pub fn imports(folder: &Path, root: &str) -> Vec<Import> {
    let mut reader = Reader {
        folder,
        file: PathBuf::new(),
        module: Vec::new(),
        source: Path::new(root).with_file_name(""),
        modules: BTreeMap::new(),
    };
    reader.read(root.into());
    let modules = Modules(reader.modules);
    let mut imports = Vec::new();
    for (from, module) in &modules.0 {
        let mut seen = BTreeSet::from([from.clone()]);
        for (path, place) in &module.paths {
            let to = modules.resolve(from, path, 0).filter(|to| seen.insert(to.clone()));
            imports.extend(to.map(|to| Import { from: from.clone(), to, place: place.clone() }));
        }
    }
    imports
}

struct Modules(BTreeMap<Names, Module>);

impl Modules {
    /// The module that `path` names or leads into, if it is one of this crate.
    fn resolve(&self, within: &[String], path: &[String], depth: usize) -> Option<Names> {
        let Some((name, rest)) = path.split_first() else { return Some(within.to_vec()) };
        let module = self.0.get(within).filter(|_| depth < LONGEST_CHAIN)?;
        let child = [within, std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => self.resolve(&[], rest, depth),
            "super" => self.resolve(within.split_last()?.1, rest, depth),
            "self" => self.resolve(within, rest, depth),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest, depth),
            _ if module.defined.contains(name) => Some(within.to_vec()),
            _ => {
                match module.imported.get(name) {
                    Some(source) => self.resolve(within, &[source, rest].concat(), depth + 1),
                    // A glob's own first name cannot come through itself.
                    None => module.globs.iter().filter(|glob| glob[0] != *name).find_map(|glob| {
                        let source = self
                            .resolve(within, glob, depth + 1)
                            .filter(|source| source != within && names_a_module(glob))?;
                        self.resolve(&source, path, depth + 1)
                    }),
                }
            }
        }
    }
}

/// Rather than an enum, whose glob brings in only its variants.
fn names_a_module(path: &[String]) -> bool {
    path.last().is_some_and(|name| name.starts_with(char::is_lowercase))
}

struct Reader<'f> {
    folder: &'f Path,
    /// The folder of the crate's first file.
    source: PathBuf,
    file: PathBuf,
    module: Names,
    modules: BTreeMap<Names, Module>,
}

impl Reader<'_> {
    fn read(&mut self, file: PathBuf) {
        let text = std::fs::read_to_string(self.folder.join(&file));
        let parsed = syn::parse_file(&text.unwrap_or_else(|error| panic!("{}: {error}", file.display())));
        let outer = std::mem::replace(&mut self.file, file);
        self.current();
        self.visit_file(&parsed.unwrap());
        self.file = outer;
    }

    fn current(&mut self) -> &mut Module {
        self.modules.entry(self.module.clone()).or_default()
    }

    fn note(&mut self, path: Names, at: Span) {
        let place = format!("{}:{}", self.file.display(), at.start().line);
        self.current().paths.push((path, place));
    }

    fn note_use(&mut self, mut path: Names, tree: &UseTree) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                return self.note_use([path, vec![step.ident.to_string()]].concat(), &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.note_use(path.clone(), tree));
            }
            UseTree::Glob(glob) => {
                self.note(path.clone(), glob.star_token.spans[0]);
                return self.current().globs.push(path);
            }
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        path.extend((name != "self").then(|| name.to_string()));
        self.current().imported.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        self.note(path, name.span());
    }

    /// A macro's arguments have no grammar, so a path is any run of names joined by `::`.
    fn note_tokens(&mut self, tokens: TokenStream) {
        let (mut run, mut colons) = (Vec::<Ident>::new(), 0);
        for token in tokens.into_iter().map(Some).chain([None]) {
            if matches!(&token, Some(TokenTree::Punct(sign)) if sign.as_char() == ':') {
                colons += 1;
                continue;
            }
            if std::mem::take(&mut colons) != 2 || !matches!(token, Some(TokenTree::Ident(_))) {
                self.note_path(&Vec::from_iter(&std::mem::take(&mut run)));
            }
            match token {
                Some(TokenTree::Ident(name)) => run.push(name),
                Some(TokenTree::Group(group)) => self.note_tokens(group.stream()),
                _ => {}
            }
        }
    }

    /// One name in lower case is most likely a variable, even if a module has that name too.
    fn note_path(&mut self, names: &[&Ident]) {
        let path: Names = names.iter().map(ToString::to_string).collect();
        if path.len() > 1 || path.first().is_some_and(|name| name.starts_with(char::is_uppercase)) {
            self.note(path, names[0].span());
        }
    }
}

impl<'a> Visit<'a> for Reader<'_> {
    fn visit_item(&mut self, item: &'a Item) {
        let name = match item {
            Item::Const(item) => Some(&item.ident),
            Item::Enum(item) => Some(&item.ident),
            Item::Fn(item) => Some(&item.sig.ident),
            Item::Macro(item) => item.ident.as_ref(),
            Item::Static(item) => Some(&item.ident),
            Item::Struct(item) => Some(&item.ident),
            Item::Trait(item) => Some(&item.ident),
            Item::Type(item) => Some(&item.ident),
            _ => None,
        };
        self.current().defined.extend(name.map(Ident::to_string));
        visit::visit_item(self, item);
    }

    fn visit_item_mod(&mut self, item: &'a ItemMod) {
        let is_test =
            |attribute: &syn::Attribute| attribute.parse_args::<Ident>().is_ok_and(|word| word == "test");
        // A module with a `path` is another crate's, and is read there.
        if item.attrs.iter().any(|attribute| is_test(attribute) || attribute.path().is_ident("path")) {
            return;
        }
        self.module.push(item.ident.to_string());
        if item.content.is_some() {
            self.current();
            visit::visit_item_mod(self, item);
        } else {
            let stem = self.source.join(self.module.join("/"));
            let alone = stem.with_extension("rs");
            self.read(if self.folder.join(&alone).exists() { alone } else { stem.join("mod.rs") });
        }
        self.module.pop();
    }

    fn visit_item_use(&mut self, item: &'a syn::ItemUse) {
        self.note_use(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &'a syn::Path) {
        self.note_path(&Vec::from_iter(path.segments.iter().map(|segment| &segment.ident)));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &'a syn::Macro) {
        self.note_tokens(call.tokens.clone());
        visit::visit_macro(self, call);
    }
}
