- id: schemas-check-compat
  name: schemas check-compat
  description: Refuses a commit that breaks an Avro, Protobuf or JSON Schema.
  language: node
  entry: schemas check-compat --staged
  # The command knows best which files matter: a config can make a schema of any file, and a deleted import breaks others.
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, manual]
  minimum_pre_commit_version: "3.2.0"
