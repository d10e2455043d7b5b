"""The pages and the workbook that show the ledger."""
