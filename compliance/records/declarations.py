from compliance.records import menu

menu.link("Organization", "History", "history")
menu.link("Organization", "Background work", "jobs")
