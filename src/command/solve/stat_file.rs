//! The statistics file: one line of JSON a run. `docs/formats.md` defines it.

use super::summary::{Summary, big_number, seconds};
use serde_json::json;
use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

const VERSION: u32 = 1;

pub fn append(path: &Path, inputs: &[String], summary: &Summary) -> io::Result<()> {
    let ended = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let record = json!({
        "Version": VERSION,
        "Ended": ended.as_secs(),
        "Input": inputs,
        "Result": summary.verdict(),
        "Models": big_number(&summary.models()),
        "Complete": summary.is_complete,
        "Costs": summary.best().map(|(_, costs)| costs),
        "Seconds": seconds(summary.times.end.as_secs_f64()),
        "Stats": summary.statistics_object(),
    });
    // One write in append mode: the system keeps the lines of concurrent runs apart.
    let mut file = OpenOptions::new().create(true).append(true).open(path)?;
    file.write_all(format!("{record}\n").as_bytes())
}
