//! Results that were just computed, in a temporary folder.

use std::path::PathBuf;
use std::sync::Arc;

use tempfile::TempDir;

use crate::error::{Result, writing};
use crate::folder::{self, FIGURES, Manifest, Places, Tables};
use crate::pipeline;
use crate::plan::Plan;
use crate::store::Store;
use crate::work::Terminal;

const TABLES: &str = "tables";

/// The folder goes when this does.
pub struct Scratch {
    folder: TempDir,
    pub manifest: Manifest,
}

impl Scratch {
    /// `experiment` is the name under which the experiment is saved.
    pub fn of(plan: &Arc<Plan>, experiment: &str) -> Result<Self> {
        let terminal = Terminal::new(&plan.experiment.name);
        let (study, _) = pipeline::run(plan, Store::temporary()?, &terminal)?;
        let folder = TempDir::with_prefix("asynag-").map_err(writing(&std::env::temp_dir()))?;
        let places = Places {
            tables: &folder.path().join(TABLES),
            figures: &folder.path().join(FIGURES),
            experiment,
        };
        for place in [places.tables, places.figures] {
            std::fs::create_dir(place).map_err(writing(place))?;
        }
        let manifest = folder::write(&study, &Tables::of(&study)?, &places)?;
        Ok(Self { folder, manifest })
    }

    /// The results folder.
    pub fn tables(&self) -> PathBuf {
        self.folder.path().join(TABLES)
    }
}
