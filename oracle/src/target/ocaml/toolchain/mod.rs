//! Finds the OCaml on the `PATH`, and says what a sandbox must allow for it to work.

mod cache;
mod compile;
mod reader;

pub use cache::{Artifact, Caching, cache_folder};
pub use compile::{SUBMISSION, cause};
pub use reader::Reader;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, SystemTime};
use std::{env, io};

use crate::process::{Captured, ChildRole, Ending, Launch, Limits, Sandbox};
use crate::target::NoOcaml;

/// How often a process that is killed from outside is started, before the machine is given up.
pub const ATTEMPTS: usize = 8;
pub const KEEPS_BEING_KILLED: &str = "something else on it keeps killing OCaml's processes";

const OLDEST: (u32, u32) = (4, 13);
/// Variables that some toolchains need to find their own parts. The rest are withheld.
const KEPT_VARIABLES: [&str; 6] =
    ["CAML_LD_LIBRARY_PATH", "CONDA_PREFIX", "CONDA_OCAML_", "DEVELOPER_DIR", "SDKROOT", "NIX_"];

const COMPILER_LIMITS: Limits = Limits {
    cpu_seconds: Some(30),
    memory_bytes: 1 << 30,
    stack_bytes: Some(64 << 20),
    role: ChildRole::Compiler,
};

#[derive(Debug)]
pub struct Toolchain {
    pub compiler: PathBuf,
    /// `ocamlopt`, rather than `ocamlc`.
    pub is_native: bool,
    pub version: String,
    pub library: PathBuf,
    installed: Option<SystemTime>,
    /// The assembler, the linker and what calls them, wherever they are installed.
    helpers: Vec<PathBuf>,
}

impl Toolchain {
    /// Looks once, and remembers.
    pub fn find() -> Result<&'static Toolchain, NoOcaml> {
        static FOUND: OnceLock<Result<Toolchain, NoOcaml>> = OnceLock::new();
        let search = || {
            examine("ocamlopt".as_ref(), true).or_else(|native| {
                log::debug!("there will be no native code: {native}");
                examine("ocamlc".as_ref(), false)
                    .map_err(|bytecode| if native == NoOcaml::NotFound { bytecode } else { native })
            })
        };
        FOUND.get_or_init(search).as_ref().map_err(NoOcaml::clone)
    }

    /// The `ocamlc` of the same installation. Its code behaves as the toplevel's does.
    pub(crate) fn bytecode() -> Result<&'static Toolchain, NoOcaml> {
        static FOUND: OnceLock<Result<Toolchain, NoOcaml>> = OnceLock::new();
        let usual = Toolchain::find()?;
        let search = || examine(&usual.tool("ocamlc"), false);
        FOUND.get_or_init(search).as_ref().map_err(NoOcaml::clone)
    }

    /// Another program of this installation, or else its bare name.
    fn tool(&self, name: &str) -> PathBuf {
        let real = self.compiler.canonicalize().ok();
        let mut beside = real.iter().chain([&self.compiler]).map(|compiler| compiler.with_file_name(name));
        beside.find(|tool| tool.exists()).unwrap_or_else(|| name.into())
    }

    fn is_at_least(&self, version: (u32, u32)) -> bool {
        let mut numbers = self.version.split(['.', '+', '~']).map(|part| part.parse().unwrap_or(0));
        (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0)) >= version
    }

    /// Changes whenever what it compiles might.
    fn identity(&self) -> String {
        let Toolchain { compiler, version, library, installed, .. } = self;
        format!("{compiler:?} {version} {library:?} {installed:?} {} {}", env::consts::OS, env::consts::ARCH)
    }

    pub(crate) fn sandbox<'a>(&self, scratch: &'a Path, program: &Path, limits: Limits) -> Sandbox<'a> {
        let helpers = self.helpers.iter().filter(|_| program == self.compiler);
        let mut readable: Vec<_> =
            helpers.chain([&self.compiler]).flat_map(|tool| installation(tool)).collect();
        readable.extend([self.library.clone(), program.to_owned()]);
        let is_kept =
            |name: &OsString| KEPT_VARIABLES.iter().any(|kept| name.to_string_lossy().starts_with(kept));
        let mut environment: Vec<_> = env::vars_os().filter(|(name, _)| is_kept(name)).collect();
        environment.push(("PATH".into(), env::var_os("PATH").unwrap_or_default()));
        environment.push(("OCAMLLIB".into(), self.library.clone().into()));
        // Bytecode and OCaml 5 keep a stack of their own, measured in words.
        let words = limits.stack_bytes.map(|bytes| format!("l={}", bytes / 8));
        environment.extend(words.map(|setting| ("OCAMLRUNPARAM".into(), setting.into())));
        Sandbox { scratch, readable, environment }
    }
}

/// A tool, and the named parts of its prefix. Not the whole prefix, which may be the home folder itself.
fn installation(tool: &Path) -> Vec<PathBuf> {
    let real = tool.canonicalize().unwrap_or_else(|_| tool.to_owned());
    let is_part = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        matches!(&*name, "bin" | "lib" | "lib64" | "libexec") || name.ends_with("-linux-gnu")
    };
    let beside = real.ancestors().nth(2).and_then(|prefix| prefix.read_dir().ok());
    let parts = beside.into_iter().flatten().flatten().map(|entry| entry.path()).filter(is_part);
    parts.chain([real.clone()]).collect()
}

/// The first run that is not killed from outside.
fn until_not_killed(run: impl Fn() -> io::Result<Captured>) -> io::Result<Captured> {
    for _ in 0..ATTEMPTS {
        match run()? {
            Captured { ending, .. } if ending.is_from_outside() => {
                log::debug!("an OCaml tool {ending}, so it starts again")
            }
            captured => return Ok(captured),
        }
    }
    Err(io::Error::other(KEEPS_BEING_KILLED))
}

fn examine(name: &Path, is_native: bool) -> Result<Toolchain, NoOcaml> {
    let compiler = which::which(name).map_err(|_| NoOcaml::NotFound)?;
    let broken = |cause: String| NoOcaml::Broken { compiler: compiler.clone(), cause };
    let config = configuration(&compiler).map_err(broken)?;
    let setting = |key: &str| {
        config.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": ")).unwrap_or_default().trim()
    };
    let needed = ["asm", "c_compiler"].map(|key| setting(key).split(' ').next().unwrap_or_default());
    if let Some(helper) = needed.iter().find(|helper| is_native && which::which(helper).is_err()) {
        return Err(broken(format!("it needs `{helper}`")));
    }
    // The C compiler finds the linker on the PATH, and a wrapper such as conda's finds the rest there.
    let helpers = needed.into_iter().chain(["as", "ld", "cc", "gcc"]).filter(|_| is_native);
    let helpers = helpers.filter_map(|helper| which::which(helper).ok()).collect();
    // A relocated toolchain, such as conda's, does not know where its own library is.
    let beside = compiler.ancestors().nth(2).map(|prefix| prefix.join("lib/ocaml"));
    let mut libraries = [PathBuf::from(setting("standard_library"))].into_iter().chain(beside);
    let library = libraries
        .find(|library| library.join("compiler-libs/parse.cmi").exists())
        .ok_or_else(|| broken("its library, with `compiler-libs`, is not installed".to_owned()))?;
    let installed = compiler.metadata().and_then(|metadata| metadata.modified()).ok();
    let toolchain = Toolchain {
        compiler,
        is_native,
        version: setting("version").to_owned(),
        library,
        installed,
        helpers,
    };
    if toolchain.is_at_least(OLDEST) { Ok(toolchain) } else { Err(NoOcaml::TooOld(toolchain.version)) }
}

fn configuration(compiler: &Path) -> Result<String, String> {
    let launch = || Launch {
        program: compiler,
        arguments: vec!["-config".into()],
        limits: COMPILER_LIMITS,
        sandbox: None,
    };
    let captured = until_not_killed(|| launch().capture(Duration::from_secs(30), 1 << 20))
        .map_err(|error| error.to_string())?;
    match captured.ending {
        Ending::Exited(0) => Ok(String::from_utf8_lossy(&captured.output).into_owned()),
        ending => Err(format!("it {ending}")),
    }
}
