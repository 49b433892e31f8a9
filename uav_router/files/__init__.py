"""Reading users' files as they are saved: encodings, tables, documents and size limits."""
