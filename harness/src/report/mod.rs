//! Tables and pages for people to read: the summary, the leaderboard, the claims and the warnings.

mod advice;
pub mod claims;
pub mod cost;
pub mod digits;
pub mod escape;
pub mod html;
pub mod latex;
pub mod leaderboard;
pub mod stop_gap;
pub mod summary;
mod text_table;
mod warnings;

pub use warnings::warnings;

#[cfg(test)]
mod tests;
