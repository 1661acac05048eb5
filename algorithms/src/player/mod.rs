//! What a variant sees in an update: its own [`Player`] and its [`Mail`].
//! It answers with a [`Move`], and describes itself with an [`About`].

mod about;
mod mail;
mod slots;
mod view;

pub use about::About;
pub(crate) use mail::Postage;
pub use mail::{Mail, Message};
pub(crate) use slots::Slots;
pub use view::{Move, Player, World};
