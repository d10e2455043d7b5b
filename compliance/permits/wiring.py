"""What this app adds to the shared pages, calendar, verdicts and jobs."""


def wire() -> None:
    pass
