use small21_interp::decode;

const TEXT: &str = "// perché\nProgram p {\n}\n";

#[test]
fn utf16_in_either_order_with_or_without_a_mark() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["", "\u{feff}"] {
            let windows = format!("{mark}{}", TEXT.replace('\n', "\r\n"));
            assert_eq!(decode(&windows.encode_utf16().flat_map(order).collect::<Vec<_>>()), TEXT);
        }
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
fn latin1_alone_or_among_utf8() {
    assert_eq!(decode(b"perch\xe9"), "perché");
    assert_eq!(decode(b"\xe8 \xc3\xa8 \xa0"), "è è \u{a0}");
}

#[test]
fn short_and_cut_files() {
    assert_eq!(decode(b""), "");
    assert_eq!(decode(b"x"), "x");
    assert_eq!(decode(b"\xff\xfea\0b"), "a");
}

#[test]
fn the_punctuation_of_windows() {
    assert_eq!(decode(b"l\x92et\xe0 \x96 \x93x\x94 \x80\x85\x9f"), "l’età – “x” €…Ÿ");
}
