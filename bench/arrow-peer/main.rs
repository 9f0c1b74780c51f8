//! Prints the file `dump` as JSON Lines with arrow-avro and arrow-json. Usage: arrow-peer SCHEMA_FILE SCHEMA_ID
use arrow_avro::reader::ReaderBuilder;
use arrow_avro::schema::{AvroSchema, Fingerprint, FingerprintAlgorithm, SchemaStore};
use arrow_json::LineDelimitedWriter;
use std::{env, error::Error, fs, io};

const ROWS_PER_BATCH: usize = 4096;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args().skip(1);
    let schema = fs::read_to_string(arguments.next().ok_or("Name the schema's file.")?)?;
    let id = arguments.next().ok_or("Give the schema's id.")?.parse()?;
    let mut schemas = SchemaStore::new_with_type(FingerprintAlgorithm::Id);
    schemas.set(Fingerprint::Id(id), AvroSchema::new(schema))?;
    let builder = ReaderBuilder::new().with_batch_size(ROWS_PER_BATCH);
    let mut decoder = builder.with_writer_schema_store(schemas).build_decoder()?;
    let mut lines = LineDelimitedWriter::new(io::BufWriter::with_capacity(1 << 20, io::stdout().lock()));

    let dump = fs::read("dump")?;
    let mut unread = dump.as_slice();
    while let Some((length, rest)) = unread.split_first_chunk() {
        let (message, rest) = rest.split_at(u32::from_be_bytes(*length) as usize);
        unread = rest;
        // The decoder takes the first message's prefix in a call of its own.
        let mut taken = 0;
        while taken < message.len() {
            taken += decoder.decode(&message[taken..])?;
        }
        if decoder.batch_is_full() || unread.is_empty() {
            lines.write(&decoder.flush()?.ok_or("A batch is empty.")?)?;
        }
    }
    Ok(lines.finish()?)
}
