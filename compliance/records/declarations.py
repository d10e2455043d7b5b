from compliance.records import menu

menu.link("Audit", "History", "history")
menu.link("Organization", "Background work", "jobs")
