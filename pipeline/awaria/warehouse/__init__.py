"""The only code that opens the database: migrations, loading, publishing, queries."""
