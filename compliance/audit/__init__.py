"""What an auditor needs: evidence files, the records as they stood, and proof that nothing was altered."""
