from compliance.records import menu

menu.link("Audit", "History", "history", "Everything that was done, by whom, when and why.")
menu.link(
    "Organization",
    "Background work",
    "jobs",
    "Recalculations, reports and mail that are waiting or have failed.",
)
