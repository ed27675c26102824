use small21_interp::{Case, decode};

const TEXT: &str = "// perché\nProgram p {\n}\n";

#[test]
fn utf16_in_either_order() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let windows = format!("\u{feff}{}", TEXT.replace('\n', "\r\n"));
        assert_eq!(decode(&windows.encode_utf16().flat_map(order).collect::<Vec<_>>()), TEXT);
    }
}

#[test]
fn marks_and_line_endings() {
    for saved in
        [TEXT.to_owned(), format!("\u{feff}{TEXT}"), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r")]
    {
        assert_eq!(decode(saved.as_bytes()), TEXT);
    }
}

#[test]
fn latin1_in_a_comment_changes_nothing() {
    assert_eq!(Case::parse(&decode(b"// perch\xe9\nProgram p { }")).unwrap(), Case::parse(TEXT).unwrap());
}

#[test]
fn other_encodings_are_refused_by_name_where_they_could_change_a_program() {
    let unmarked =
        [u16::to_le_bytes, u16::to_be_bytes].map(|order| TEXT.encode_utf16().flat_map(order).collect());
    let latin1: [&[u8]; 2] = [b"Program p { int\xa0x; }", b"Prog (\"citt\xe0\", Block (ED, UnL ES))"];
    for saved in latin1.map(Vec::from).into_iter().chain(unmarked) {
        let error = Case::parse_any(&decode(&saved), None).unwrap_err();
        assert!(error.message.ends_with("save the file as UTF-8"), "{saved:?}: {error}");
    }
}
