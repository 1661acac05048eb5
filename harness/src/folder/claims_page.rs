//! Reads the verdicts back from `claims.md`.

/// A claim as `claims.md` states it.
pub struct Stated {
    pub claim: String,
    pub verdict: String,
}

/// Each claim of a `claims.md`.
pub fn verdicts(page: &str) -> Vec<Stated> {
    page.split("\n## ").skip(1).filter_map(stated_in).collect()
}

fn stated_in(section: &str) -> Option<Stated> {
    let (_, rest) = section.split_once("**Verdict: ")?;
    Some(Stated {
        claim: section.lines().next()?.into(),
        verdict: rest.split('.').next()?.into(),
    })
}
