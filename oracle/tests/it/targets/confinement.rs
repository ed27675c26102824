//! What a student's code cannot reach, tried on a scratch home and on listeners of our own.

use std::net::{TcpListener, UdpSocket};
use std::os::unix::net::UnixDatagram;
use std::path::PathBuf;

use small21_oracle::process::confinement;
use small21_oracle::target::ocaml::Toolchain;
use small21_testbed::require_ocaml;

use super::{answer, assert_passes_alone, is_alone, open, toy};

/// Whether each OCaml expression ends without raising, when an interpreter evaluates it.
fn successes(attempts: &[String]) -> String {
    let cell = |(number, attempt)| {
        format!("Printf.sprintf \"L{number}<-%b\" (try ignore ({attempt}); true with _ -> false)")
    };
    let cells: Vec<_> = attempts.iter().enumerate().map(cell).collect();
    answer(
        &open(toy(
            "",
            &format!("Printf.printf \"Store: [%s]\" (String.concat \",\" [{}])", cells.join("; ")),
        )),
        "",
    )
}

fn can_confine() -> bool {
    let confinement = confinement();
    assert!(confinement.is_full() || std::env::var_os("CI").is_none(), "{confinement}");
    confinement.is_full()
}

#[test]
fn the_home_folder_and_the_environment_are_out_of_reach() {
    require_ocaml!();
    if !can_confine() {
        return;
    }
    if !is_alone() {
        let home = tempfile::tempdir().unwrap();
        std::fs::write(home.path().join("notes"), "private").unwrap();
        assert_passes_alone(&[("HOME", home.path().as_ref()), ("PRIVATE", "1".as_ref())]);
        assert_eq!(std::fs::read_to_string(home.path().join("notes")).unwrap(), "private");
        return assert!(!home.path().join("new").exists());
    }
    let home = PathBuf::from(std::env::var_os("HOME").unwrap());
    let (notes, new) = (home.join("notes"), home.join("new"));
    let attempts = [
        "open_out \"own-log\"".to_owned(),
        format!("open_in {notes:?}"),
        format!("open_out {new:?}"),
        format!("Sys.readdir {home:?}"),
        format!("Sys.remove {notes:?}"),
        format!("Unix.chmod {notes:?} 0o777"),
        "Sys.getenv \"PRIVATE\"".to_owned(),
        format!("Unix.truncate {notes:?} 0"),
        format!("Unix.openfile {notes:?} [O_RDONLY; O_TRUNC] 0"),
        format!("Unix.symlink {notes:?} \"link\""),
        "Unix.kill (Unix.getpid ()) Sys.sigkill".to_owned(),
        "assert (Sys.command \"true\" = 0)".to_owned(),
    ];
    let refused: String = (1..attempts.len()).map(|number| format!(",L{number}<-false")).collect();
    assert_eq!(successes(&attempts), format!("ok [L0<-true{refused}]"));
}

#[test]
fn the_network_is_out_of_reach() {
    require_ocaml!();
    if !can_confine() {
        return;
    }
    let (tcp, udp) = (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let folder = tempfile::tempdir().unwrap();
    let name = folder.path().join("socket");
    let _named = UnixDatagram::bind(&name).unwrap();
    let connect = |kind: &str, port: u16| {
        format!("Unix.(connect (socket PF_INET {kind} 0) (ADDR_INET (inet_addr_loopback, {port})))")
    };
    let attempts = [
        "Unix.getpid ()".to_owned(),
        connect("SOCK_STREAM", tcp.local_addr().unwrap().port()),
        connect("SOCK_DGRAM", udp.local_addr().unwrap().port()),
        format!(
            "Unix.(sendto_substring (fst (socketpair PF_UNIX SOCK_DGRAM 0)) \"x\" 0 1 [] (ADDR_UNIX {name:?}))"
        ),
    ];
    assert_eq!(successes(&attempts), "ok [L0<-true,L1<-false,L2<-false,L3<-false]");
}

#[test]
fn an_interpreter_cannot_fill_the_disk() {
    require_ocaml!();
    // Only a program of three statements sets it off, so that the file can be opened.
    let flood = |action: &str| {
        let action = format!(
            "(match body with Block (_, SeqC (_, SeqC _)) -> {action}; while true do () done | _ -> ());
            print_string \"Store: []\""
        );
        answer(&open(toy("", &action).replace("(name, _)", "(_, body)")), "; ; ;")
    };
    let large = "let file = Unix.openfile (string_of_int n) [O_CREAT; O_WRONLY] 0o600 in Unix.ftruncate file 50_000_000";
    for action in [
        "for n = 1 to 1100 do close_out (open_out (string_of_int n)) done".to_owned(),
        format!("for n = 1 to 3 do {large} done"),
        format!("for n = 1 to 3 do {large}; Sys.remove (string_of_int n) done"),
    ] {
        assert_eq!(flood(&action), "crash: filled its scratch folder with files", "{action}");
    }
}

#[test]
fn an_interpreter_can_still_abort() {
    require_ocaml!();
    let action =
        "(match body with Block (_, SeqC (_, SeqC _)) -> abort () | _ -> ()); print_string \"Store: []\"";
    let file = toy("external abort : unit -> unit = \"abort\"", action).replace("(name, _)", "(_, body)");
    // Only native code can call the C library by name.
    if Toolchain::find().unwrap().is_native {
        assert_eq!(answer(&open(file), "; ; ;"), "crash: ran out of memory or aborted");
    }
}
