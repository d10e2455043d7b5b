"""The inspections of subpart G that §63.1314 and §63.1330 bring to an averaged point, §63.1332(m)."""
