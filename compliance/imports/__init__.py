"""Spreadsheets in and out, for any kind of record that declares a table."""
