//! Keeps the documented JSON Schema in step with the result type.

use std::{env, fs, path::Path};

use schemars::generate::SchemaSettings;

use super::Report;

#[test]
fn the_documented_schema_is_that_of_the_result_type() {
    let schema = SchemaSettings::draft07().for_serialize().into_generator().into_root_schema_for::<Report>();
    let text = serde_json::to_string_pretty(&schema).unwrap() + "\n";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/report.schema.json");
    if env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        fs::write(&path, &text).unwrap();
    }
    assert!(
        fs::read_to_string(&path).unwrap() == text,
        "docs/report.schema.json is stale. Fields may be added but never changed; \
         if that holds, run `INSTA_UPDATE=always cargo test --lib schema`"
    );
}
