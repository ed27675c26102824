//! The summary as JSON.

use std::io;

use small21_oracle::summary::Summary;

use super::text;

/// JSON lets some characters through that a terminal acts on. Escaping them changes no value.
pub fn render(summary: &Summary) -> io::Result<String> {
    let json = serde_json::to_string_pretty(summary)?;
    let mut safe = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        if c != '\n' && text::is_active(c) {
            safe += &format!("\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    Ok(safe + "\n")
}
