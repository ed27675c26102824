//! Internal to `small21`, with no stable interface: the language.
