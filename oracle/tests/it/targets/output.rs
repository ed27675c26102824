//! Reading what a target printed.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use small21_interp::Base;
use small21_oracle::target::Answer;
use small21_oracle::target::ocaml::read_output;

fn read(printed: &str) -> Answer {
    read_output(printed.as_bytes(), Base::Small21).remove(0).0
}

fn reply(kind: u8, payload: &str) -> Vec<u8> {
    [b"\0\xffS21", &[kind][..], &(payload.len() as u32).to_be_bytes(), payload.as_bytes()].concat()
}

#[test]
fn the_last_store_is_found_among_spacing_and_debugging_prints() {
    let outputs = [
        "Store:\n[L0<-9]\n\nStore:\n[L0<--1,L1<-true,L2<-Undef,L3<-L0]\nSUCCESSFUL_TERMINATION\n",
        "Store : [ L0 <- -1 ; L1 <- True ;\r\n L2 <- Undef ; L3 <- L0 ]",
        "Store:\n[debug] reading\n[L0<--1,L1<-true,L2<-Undef,L3<-L0]\ngetStore: []\nStore: done",
        "Store:\n[get 0\nL0<--1,get 1\nL1<-true get 2\n,L2<-Undef,L3<-L0]",
        "Memoria:\n[L0<--1,L1<-true,L2<-Undef,L3<-L0] []",
    ];
    for printed in outputs {
        assert_eq!(read(printed).to_string(), "ok [L0<--1,L1<-true,L2<-Undef,L3<-L0]", "{printed}");
    }
    assert_eq!(read("Store: [L0<-1]\nStore:\n[]\n").to_string(), "ok []");
}

#[test]
fn an_unknown_value_is_kept_as_it_was_printed() {
    for value in [
        "1.5",
        "'x'",
        "{a=1,b=[2,3]}",
        "\"a], b\"",
        "']'",
        "'['",
        "trueish",
        "Left 3",
        "99999999999999999999",
    ] {
        let store = format!("[L0<-{value},L1<-2,L2<-{value}]");
        assert_eq!(read(&format!("Store:\n{store}\n\n[done]\n")).to_string(), format!("ok {store}"));
    }
}

#[test]
fn a_missing_or_misnumbered_store_never_passes_for_a_good_one() {
    for printed in ["", "SUCCESSFUL_TERMINATION", "Store: [L0<-1"] {
        assert_eq!(read(printed).to_string(), "crash: ended without printing its store");
    }
    assert_eq!(read("Store: [L0<-1,L2<-2]").to_string(), "ok [L0<-1,L1<-2 (shown as L2)]");
}

#[test]
fn frames_are_counted_in_the_last_state_alone() {
    let state = |frames: &str| format!("Stack:\n>{frames}\n]\nStore:\n[]\n");
    let outer = "{p,0,[r/(M{a:int,b:int},L0)],:cmdNext:,[N]}";
    let (one, two) = (state(outer), state(&format!("{{ [IB] , 1 , [],:cmdNext:,[N]}}\n{outer}")));
    assert!(matches!(read(&format!("{two}{one}")), Answer::Ended { frames: Some(1), .. }));
    assert!(matches!(read(&format!("{one}{two}")), Answer::Ended { frames: Some(2), .. }));
}

#[test]
fn in_small20_the_cause_is_the_last_code_of_the_chain() {
    let raised = reply(b'E', "TypeErrorS\0\0\0E36: E34/35: E34/35: E32: E4: dclSem E9");
    assert_eq!(read_output(&raised, Base::Small20)[0].0.to_string(), "error E4");
    assert_eq!(read_output(&raised, Base::Small21)[0].0.to_string(), "error E36");
}

#[test]
fn the_store_survives_any_amount_of_output_before_it() {
    let output = [&vec![b'.'; 12 << 20][..], b"Store: [L0<-1]", &reply(b'K', ""), &reply(b'U', "")].concat();
    let answers = read_output(&output, Base::Small21);
    assert_eq!([answers[0].0.to_string(), answers[1].0.to_string()], ["ok [L0<-1]", "unbuildable"]);
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn noise_never_panics_or_spills_into_the_next_answer(
        noise in r"(Store:|Stack:|L[01]<-|\{p,0,\[|x/\(|[\[\](){},;\n é1-]|true){0,40}",
    ) {
        let output = [noise.as_bytes(), &reply(b'K', ""), b"Store: [L0<-5]"].concat();
        let answers = read_output(&output, Base::Small21);
        prop_assert_eq!(answers[1].0.to_string(), "ok [L0<-5]");
    }
}
