//! Internal to `small21`, with no stable interface: programs from bytes.
