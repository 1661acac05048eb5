//! What a plug-in's host has seen its code do that its key does not cover.

use std::sync::Arc;

use asynag_algorithms::driver::{PlugIn, Trust};

/// What each plug-in's host has seen in this process.
pub fn doubts_here(plug_ins: &[Arc<PlugIn>]) -> Vec<Option<String>> {
    plug_ins.iter().map(|one| one.host.doubt()).collect()
}

/// Lowers the trust in each plug-in that has a doubt. `doubts` are in the order of `plug_ins`.
pub fn note_doubts(plug_ins: &[Arc<PlugIn>], doubts: Vec<Option<String>>) {
    for (plug_in, doubt) in plug_ins.iter().zip(doubts) {
        if let Some(why) = doubt {
            plug_in.distrust(Trust::Unstorable(format!(
                "runs of `{}` are not stored, as an edit might go unseen: {why}",
                plug_in.name
            )));
        }
    }
}
