//! Pieces of MiniZinc text.

use std::fmt::Display;

/// `items` with commas between them.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A two-dimensional array with this many `columns`, a row to a line.
pub fn table(columns: usize, rows: impl IntoIterator<Item = Vec<i64>>) -> String {
    let rows: Vec<String> = rows.into_iter().map(list).collect();
    if rows.is_empty() {
        return format!("array2d(1..0, 1..{columns}, [])");
    }
    format!("[| {} |]", rows.join("\n     | "))
}

/// The numbers of some constraints, counted from 1, as the end of an identifier.
pub fn tag(members: &[usize]) -> String {
    members.iter().map(|member| format!("_{}", member + 1)).collect()
}
